// Checks at start-up the values that a descriptor gives: defaults and examples.
import { bare, isPrimitive } from '../model/type.js'
import { partsOf, type SchemaBuilder } from '../schema/schema-builder.js'
import { getTagMetadata } from '../tags/built-in.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { plannedRules } from '../tags/validate-tag.js'
import { fits } from '../tags/value-tags.js'
import { isRecord } from '../util/records.js'
import type { Decoders } from './decode/decoder.js'
import { DEFAULT_LIMITS, Decoding, toEntry, type ErrorEntry } from './decoding.js'

function firstError(node: Node, value: unknown, decoders: Decoders): ErrorEntry | undefined {
  const decoding = new Decoding({ ...DEFAULT_LIMITS, maxErrors: 1 }, undefined, false)
  decoding.hasClock = false
  decoders.node(node, 'json')(value, decoding, 1)
  const [issue] = decoding.issues
  return issue && toEntry('body', issue.path, issue)
}

/** A request's unknown keys are dropped. In a default they are a mistake, mostly a field name for a wire name. */
function refuseUnknownKeys(value: unknown, node: Node, schemas: SchemaBuilder): void {
  if (typeof value !== 'object' || value === null) return
  const { item, object, candidates } = partsOf(schemas, { node, layout: 'json' }, value)
  if (item) return Object.values(value).forEach((each) => refuseUnknownKeys(each, item, schemas))
  if (!object || candidates || !isRecord(value)) return
  const { members } = object
  for (const [key, entry] of Object.entries(value)) {
    const member = members.find(({ wire }) => wire === key)
    if (member) refuseUnknownKeys(entry, member.node, schemas)
    else if (!object.node.additionalProperties) {
      throw new Error(
        `the default has the key "${key}", which is no wire name; they are ${members.map(({ wire }) => wire).join(', ')}`,
      )
    }
  }
}

function hasTransform({ metadata, context }: ParsedField): boolean {
  for (const name of metadata.keys()) if (context.vocabulary.tags.get(name)?.transform) return true
  return false
}

/** Whether the field has no default, or a plain one that passes its rules. Then start-up need not build its schema. */
function isPlainlyGood(field: ParsedField): boolean {
  const { dataType } = field
  const value = getTagMetadata(field, 'default')?.value
  if (!isPrimitive(dataType)) return value === undefined && !getTagMetadata(field, 'openapi')?.examples
  if (value === undefined) return true
  const steps = plannedRules(field)?.steps ?? []
  return (
    value !== null &&
    !hasTransform(field) &&
    fits(value, dataType) &&
    steps.every(({ test, reads, readsClock, omits }) => omits ?? (!reads && (readsClock || test(value as never, {}))))
  )
}

export function checkGivenValues(field: ParsedField, decoders: Decoders, isBuilt: boolean): void {
  if ((!isBuilt || field.name === '_') && isPlainlyGood(field)) return
  const node = decoders.policy.schemas.field(field)
  const type = bare(extrasOf(node).type)
  const describe = ({ path, message }: ErrorEntry): string => `${path && ` at ${path}`} ${message}`

  if (node.default !== undefined && field.name !== '_') {
    field.blaming('default', () => {
      refuseUnknownKeys(node.default, node, decoders.policy.schemas)
      const error = firstError(node, node.default, decoders)
      if (error?.rule === 'maxDepth') throw new Error('the default contains itself, or is nested too deep')
      if (error) throw new Error(`the default${describe(error)} (rule ${error.rule})`)
    })
  }
  // The parser has read a primitive example as its type already.
  if (type.is === 'foreign' || (type.is === 'scalar' && (type.scalar.unquoted ?? type.scalar).inline)) return
  for (const example of node.examples ?? []) {
    const error = firstError(node, example, decoders)
    if (error?.rule === 'type') throw field.error('openapi', `an example${describe(error)}`)
  }
}
