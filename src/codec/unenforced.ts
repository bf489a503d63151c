// Tells the keywords that types and rules enforce from those that are left to JSON Schema.
import isEqual from 'fast-deep-equal'
import type { Step } from '../rules/rule-plan.js'
import { ASSERTIONS } from '../schema/json-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'

/** What the decoder reads straight from a DTO's own schema. */
const READ_FROM_OBJECT = ['required', 'dependentRequired']

/** The keywords on a node that neither its type nor its rules enforce. */
export function unenforcedKeywords(node: Node): string[] {
  const { enforced } = extrasOf(node)
  // A field that refers to a DTO is a struct too, but has no properties of its own.
  const isObject = extrasOf(node).type.kind === 'struct' && enforced.properties !== undefined
  return Object.keys(node).filter(
    (keyword) =>
      node[keyword] !== enforced[keyword] &&
      ASSERTIONS.has(keyword) &&
      !isEqual(node[keyword], enforced[keyword]) &&
      !(
        isObject &&
        (READ_FROM_OBJECT.includes(keyword) ||
          (keyword === 'additionalProperties' && typeof node[keyword] === 'boolean'))
      ),
  )
}

/** A rule whose keyword a custom tag has changed gives way to that keyword, so that the document stays true. */
export function activeSteps(node: Node): Step[] {
  const { steps, enforced } = extrasOf(node)
  const isEdited = (keyword: string): boolean =>
    keyword !== 'format' && keyword in enforced && !isEqual(node[keyword], enforced[keyword])
  return steps.filter(({ use, keywords = {} }) => use.name === 'required' || !Object.keys(keywords).some(isEdited))
}
