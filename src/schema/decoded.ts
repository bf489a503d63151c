// A JSON Schema of what a decoder gives, as `JSON.stringify` would write it.
import { bare, compositeOf } from '../model/type.js'
import { zeroOf } from '../model/zero.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { withoutUndefined } from '../util/records.js'
import { mapSubschemas, type JsonSchema } from './json-schema.js'

/** JSON cannot write a bigint, so a program must turn it into one or the other. */
const JSON_TYPES: Readonly<Record<string, unknown>> = { bigint: ['integer', 'string'] }

/** What holds of a value whatever its form. */
export function wordsOf({ title, description, deprecated }: JsonSchema): JsonSchema {
  return withoutUndefined({ title, description, deprecated })
}

export function withoutRules({ readOnly: _readOnly, ...node }: Node): Node {
  const schema = mapSubschemas(node, (inner) => (EXTRAS in inner ? withoutRules(inner as Node) : inner))
  return { ...schema, [EXTRAS]: { ...node[EXTRAS], required: false, steps: [] } } as unknown as Node
}

export function asDecoded(given: JsonSchema, node: Node, isUnsent = false): JsonSchema {
  const { type: declared, steps, reading } = extrasOf(node)
  const type = bare(declared)
  // A validator would refuse some of what the rules let through under a format, such as josé@example.com.
  const { default: _default, examples: _examples, format: _format, ...schema } = given
  const [words, zero] = [wordsOf(schema), zeroOf(type)]
  if (type.kind === 'time') return { ...words, type: 'string', format: 'date-time' }
  if (type.kind === 'bytes' || type.kind === 'file') return { ...words, type: 'object' }
  if (type.is === 'scalar' && (type.scalar.unquoted ?? type.scalar.spelling)) {
    return { ...words, type: JSON_TYPES[typeof zero] ?? typeof zero }
  }
  if (isUnsent && (type.kind === 'struct' || type.kind === 'any')) return words
  const skipsRules = isUnsent || steps.some(({ omits, use }) => omits && use.name !== 'omitnil')
  const mayBeZero = skipsRules || (reading.byGo && type.is === 'foreign')
  if (!mayBeZero || compositeOf(type)) return schema
  const { items, additionalProperties }: JsonSchema = extrasOf(node).item ? schema : {}
  const choices = schema.enum && [...new Set([...schema.enum, zero])]
  return withoutUndefined({ ...words, type: schema.type, enum: choices, items, additionalProperties })
}
