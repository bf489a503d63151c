// Spells a draft 2020-12 schema as each version of OpenAPI, and draft 7, want it.
import { ASSERTIONS, listUnstated, mapSubschemas, splitAnnotations, type JsonSchema } from '../schema/json-schema.js'

const KEYWORDS_OF_3_0 = new Set([
  'title',
  'description',
  'default',
  'example',
  'deprecated',
  'readOnly',
  'writeOnly',
  'externalDocs',
  'xml',
  'discriminator',
  '$ref',
  'type',
  'nullable',
  'format',
  'enum',
  'allOf',
  'anyOf',
  'oneOf',
  'not',
  'multipleOf',
  'minimum',
  'maximum',
  'exclusiveMinimum',
  'exclusiveMaximum',
  'minLength',
  'maxLength',
  'pattern',
  'items',
  'minItems',
  'maxItems',
  'uniqueItems',
  'properties',
  'additionalProperties',
  'required',
  'minProperties',
  'maxProperties',
])

const AFTER_DRAFT_7 = ['unevaluatedProperties', 'unevaluatedItems', 'minContains', 'maxContains']

/** Under these, adding null to `type` would not be enough to allow it. */
const COMBINERS = ['$ref', 'allOf', 'anyOf', 'oneOf', 'not', 'if']

/** Writes "T or null" as a list of types where that means the same, as client generators read it best. */
export function toOpenApi31(given: JsonSchema): JsonSchema {
  const schema = mapSubschemas(given, toOpenApi31)
  if (schema.properties && Object.keys(schema.properties).length === 0) delete schema.properties
  if (schema.items === false && schema.maxItems <= (schema.prefixItems?.length ?? 0) && schema.prefixItems) {
    delete schema.items
  }
  if (schema.minimum <= schema.exclusiveMinimum) delete schema.minimum
  if (schema.maximum >= schema.exclusiveMaximum) delete schema.maximum

  const [annotations, { anyOf, ...others }] = splitAnnotations(schema)
  const [first, second] = anyOf?.length === 2 && Object.keys(others).length === 0 ? anyOf : []
  if (
    second?.type !== 'null' ||
    typeof first.type !== 'string' ||
    first.type === 'null' ||
    COMBINERS.some((keyword) => keyword in first)
  ) {
    return schema
  }

  const { const: only, ...merged } = { ...first, type: [first.type, 'null'], ...annotations }
  const choices = only === undefined ? merged.enum : [only]
  return choices ? { ...merged, enum: [...choices, null] } : merged
}

/** What 3.0 has no words for is listed in `x-validate`. */
export function toOpenApi30(given: JsonSchema): JsonSchema {
  const { const: only, examples, dependentRequired = {}, ...rest } = given
  const schema = mapSubschemas(withoutDraftKeywords(rest), toOpenApi30)
  if (examples?.length > 0) schema.example ??= examples[0]
  if (only !== undefined) also(schema, 'enum', [only])
  for (const [key, needed] of Object.entries(dependentRequired)) {
    // Generators take an `anyOf` beside the properties for the DTO's type.
    schema.allOf = [...(schema.allOf ?? []), { anyOf: [{ not: { required: [key] } }, { required: needed }] }]
  }
  if (schema.required?.length === 0) delete schema.required
  spellBound(schema, 'exclusiveMinimum', 'minimum', Math.max)
  spellBound(schema, 'exclusiveMaximum', 'maximum', Math.min)
  spellType(schema)
  return withLoneReference(schema)
}

export function toDraft7(given: JsonSchema): JsonSchema {
  const { prefixItems, dependentRequired, dependentSchemas, ...schema } = mapSubschemas(given, toDraft7)
  if (prefixItems) Object.assign(schema, { additionalItems: schema.items, items: prefixItems })
  for (const byKey of [dependentRequired, dependentSchemas]) if (byKey) also(schema, 'dependencies', byKey)
  const unknown = AFTER_DRAFT_7.filter((keyword) => keyword in schema)
  listUnstated(
    schema,
    unknown.map((keyword) => `${keyword}=${JSON.stringify(schema[keyword])}`),
  )
  for (const keyword of unknown) delete schema[keyword]
  return withLoneReference(schema)
}

/** Draft 7 and OpenAPI 3.0 ignore whatever stands beside a reference. */
function withLoneReference(schema: JsonSchema): JsonSchema {
  const { $ref, ...siblings } = schema
  if ($ref === undefined || Object.keys(siblings).length === 0) return schema
  return { ...siblings, allOf: [{ $ref }, ...(siblings.allOf ?? [])] }
}

function also(schema: JsonSchema, keyword: string, value: unknown): void {
  if (keyword in schema) schema.allOf = [...(schema.allOf ?? []), { [keyword]: value }]
  else schema[keyword] = value
}

function withoutDraftKeywords({ prefixItems, patternProperties, ...schema }: JsonSchema): JsonSchema {
  const unstated: JsonSchema = {}
  if (prefixItems) {
    unstated.prefixItems = prefixItems
    schema.items = schema.items === false || schema.maxItems === prefixItems.length ? { anyOf: prefixItems } : {}
  }
  if (typeof schema.items === 'boolean') schema.items = schema.items ? {} : { not: {} }
  if (patternProperties) {
    // This is how TypeBox writes a record with any key.
    const isRecord = Object.keys(patternProperties).join() === '^(.*)$'
    schema.additionalProperties = isRecord ? patternProperties['^(.*)$'] : true
    if (!isRecord) unstated.patternProperties = patternProperties
  }
  for (const keyword of Object.keys(schema).filter((key) => !KEYWORDS_OF_3_0.has(key) && !key.startsWith('x-'))) {
    if (ASSERTIONS.has(keyword)) unstated[keyword] = schema[keyword]
    delete schema[keyword]
  }
  listUnstated(
    schema,
    Object.entries(unstated).map(([keyword, value]) => `${keyword}=${JSON.stringify(value)}`),
  )
  return schema
}

/** In 3.0 a bound is one number, and a flag says that it is exclusive. */
function spellBound(
  schema: JsonSchema,
  exclusive: string,
  inclusive: string,
  tighter: (a: number, b: number) => number,
): void {
  const limit = schema[exclusive]
  if (typeof limit !== 'number') return
  schema[inclusive] = tighter(limit, schema[inclusive] ?? limit)
  if (schema[inclusive] === limit) schema[exclusive] = true
  else delete schema[exclusive]
}

/** In 3.0 a type is one name, and null is a flag that works only beside one. */
function spellType(schema: JsonSchema): void {
  if (schema.type === undefined) return
  const all: string[] = [schema.type].flat()
  const types = all.filter((type) => type !== 'null')
  const nullable = types.length < all.length ? { nullable: true } : {}
  const typed = (type: string): JsonSchema => ({
    type,
    ...nullable,
    ...(type === 'array' && { items: schema.items ?? {} }),
  })
  delete schema.type
  if (types.length === 0) Object.assign(schema, typed('object'), { enum: [null] })
  else if (types.length === 1) Object.assign(schema, typed(types[0] as string))
  else also(schema, 'anyOf', types.map(typed))
}
