// What the project needs to know of JSON Schema's own structure.
import { mapValues } from '../util/records.js'

// A schema holds any keyword, with a value that only the keyword gives a type to.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type JsonSchema = Record<string, any>

const ONE_OR_LIST = [
  'items',
  'prefixItems',
  'additionalItems',
  'unevaluatedItems',
  'contains',
  'additionalProperties',
  'unevaluatedProperties',
  'propertyNames',
  'not',
  'if',
  'then',
  'else',
  'allOf',
  'anyOf',
  'oneOf',
]
const BY_NAME = ['properties', 'patternProperties', 'dependentSchemas', 'dependencies', '$defs', 'definitions']

/** The keywords whose schemas describe the same value as the schema that holds them. */
export const IN_PLACE = ['allOf', 'anyOf', 'oneOf', 'then', 'else', 'dependentSchemas', 'dependencies']

/** The keywords that can refuse a value. */
export const ASSERTIONS: ReadonlySet<string> = new Set([
  ...ONE_OR_LIST,
  ...BY_NAME,
  '$ref',
  'type',
  'nullable',
  'enum',
  'const',
  'format',
  'pattern',
  'multipleOf',
  'uniqueItems',
  'required',
  'dependentRequired',
  'minimum',
  'maximum',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'minLength',
  'maxLength',
  'minItems',
  'maxItems',
  'minContains',
  'maxContains',
  'minProperties',
  'maxProperties',
])

/** A copy of the schema with each direct subschema changed. `true`, `false` and lists of keys stay as they are. */
export function mapSubschemas(
  schema: JsonSchema,
  change: (subschema: JsonSchema, keyword: string) => JsonSchema,
): JsonSchema {
  const copy = { ...schema }
  for (const [keyword, value] of Object.entries(schema)) {
    const each = (inner: unknown): unknown =>
      typeof inner === 'object' && inner !== null && !Array.isArray(inner) ? change(inner, keyword) : inner
    if (ONE_OR_LIST.includes(keyword)) copy[keyword] = Array.isArray(value) ? value.map(each) : each(value)
    else if (BY_NAME.includes(keyword)) copy[keyword] = mapValues(value, each)
  }
  return copy
}

/** The direct subschemas, or those under some keywords. */
export function subschemasOf(schema: JsonSchema, keywords?: readonly string[]): JsonSchema[] {
  const found: JsonSchema[] = []
  mapSubschemas(schema, (subschema, keyword) => {
    if (keywords?.includes(keyword) ?? true) found.push(subschema)
    return subschema
  })
  return found
}

/** Visits a schema and every schema inside it. */
export function eachSchema(schema: JsonSchema, visit: (schema: JsonSchema) => void): void {
  visit(schema)
  for (const subschema of subschemasOf(schema)) eachSchema(subschema, visit)
}

/** Splits a schema into what describes a value and what checks it. */
export function splitAnnotations(schema: JsonSchema): [annotations: JsonSchema, rest: JsonSchema] {
  const [annotations, rest]: [JsonSchema, JsonSchema] = [{}, { ...schema }]
  for (const keyword of Object.keys(schema)) {
    if (!/^(?:title|description|default|examples|deprecated|readOnly|writeOnly|xml|x-.*)$/s.test(keyword)) continue
    annotations[keyword] = schema[keyword]
    delete rest[keyword]
  }
  return [annotations, rest]
}

/** The keys in a JSON Pointer, such as `/items/0`. */
export const keysOfPointer = (pointer: string): string[] =>
  pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))

/** Adds to `x-validate`, the list of checks that no keyword states. */
export function listUnstated(schema: JsonSchema, checks: readonly string[]): void {
  if (checks.length > 0) schema['x-validate'] = [schema['x-validate'] ?? [], checks].flat()
}
