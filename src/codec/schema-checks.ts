// Tells the keywords that types and rules enforce from those that are left to JSON Schema.
import isEqual from 'fast-deep-equal'
import { typeboxOf } from '../model/type.js'
import type { Step } from '../rules/rule-plan.js'
import { ASSERTIONS } from '../schema/json-schema.js'
import type { Policy } from '../schema/policy.js'
import type { Direction } from '../schema/references.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { TableSlot } from '../util/host.js'
import type { Decoding, PlacedIssue } from './decoding.js'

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

// The JSON Schema that no tag wrote: TypeBox fields, and what custom tags add. typebox/ checks it.

/** Gives the value as it goes on, or what is wrong with it. */
export type SchemaCheck = (
  value: unknown,
  decoding?: Decoding,
) => { value: unknown; issue?: undefined } | { issue: PlacedIssue }

/** For each format's name, whether a text has that format. */
export type Formats = Readonly<Record<string, (text: string) => boolean>>

export interface Checker {
  /** Throws on a schema that makes no sense. */
  compile(node: Node, keywords: readonly string[], direction: Direction): SchemaCheck
}

export const checkers = new TableSlot<(policy: Policy, formats: Formats) => Checker>()

export class SchemaChecks {
  #checker: Checker | undefined

  constructor(
    readonly policy: Policy,
    readonly formats: Formats,
  ) {}

  /** The check of what a node's type and rules leave unchecked, if anything. */
  of(node: Node, direction: Direction): SchemaCheck | undefined {
    const keywords = unenforcedKeywords(node)
    if (keywords.length === 0 && !typeboxOf(extrasOf(node).type)) return undefined
    this.#checker ??= checkers.neededBy('a keyword that a custom tag adds')(this.policy, this.formats)
    return this.#checker.compile(node, keywords, direction)
  }
}
