// What the project needs to know of JSON Schema's own structure.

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
const BY_NAME = ['properties', 'patternProperties', 'dependentSchemas', '$defs', 'definitions']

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
  'dependencies',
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

/** A copy of the schema with each direct subschema changed. `true` and `false` stay as they are. */
export function mapSubschemas(schema: JsonSchema, change: (subschema: JsonSchema) => JsonSchema): JsonSchema {
  const each = (value: unknown): unknown => (typeof value === 'object' && value !== null ? change(value) : value)
  const copy = { ...schema }
  for (const [keyword, value] of Object.entries(schema)) {
    if (ONE_OR_LIST.includes(keyword)) copy[keyword] = Array.isArray(value) ? value.map(each) : each(value)
    else if (BY_NAME.includes(keyword)) copy[keyword] = mapValues(value, each)
  }
  return copy
}

/** Visits a schema and every schema inside it. */
export function eachSchema(schema: JsonSchema, visit: (schema: JsonSchema) => void): void {
  visit(schema)
  mapSubschemas(schema, (subschema) => {
    eachSchema(subschema, visit)
    return subschema
  })
}

export function mapValues<A, B>(
  record: Readonly<Record<string, A>>,
  change: (value: A, key: string) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]))
}

/** Splits a schema into what describes a value and what checks it. */
export function splitAnnotations(schema: JsonSchema): [annotations: JsonSchema, rest: JsonSchema] {
  const [annotations, rest]: [JsonSchema, JsonSchema] = [{}, { ...schema }]
  for (const keyword of Object.keys(schema)) {
    if (!/^(?:title|description|default|examples|deprecated|readOnly|writeOnly|x-.*)$/s.test(keyword)) continue
    annotations[keyword] = schema[keyword]
    delete rest[keyword]
  }
  return [annotations, rest]
}

/** Adds to `x-validate`, the list of checks that no keyword states. */
export function listUnstated(schema: JsonSchema, checks: readonly string[]): void {
  if (checks.length > 0) schema['x-validate'] = [schema['x-validate'] ?? [], checks].flat()
}

/** Whether a property is readOnly in a request or writeOnly in a response, also as in "a writeOnly string or null". */
export function isForOtherSide(property: JsonSchema | undefined, direction: 'input' | 'output'): boolean {
  if (!property) return false
  const branches = [property.allOf, property.anyOf, property.oneOf].flatMap((list) => list ?? []) as JsonSchema[]
  return (
    property[direction === 'input' ? 'readOnly' : 'writeOnly'] === true ||
    branches.some((branch) => isForOtherSide(branch, direction))
  )
}
