// Judges values by an OpenAPI document alone, as a client or a gateway would. It uses nothing from src/.
import { Ajv2020 } from 'ajv/dist/2020.js'
import addFormats from 'ajv-formats'

/** A judge sees few values, so compiling is nearly all its cost. */
export const QUICK_TO_COMPILE = { code: { optimize: false }, inlineRefs: false }

const mapValues = (record, change) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]))

function fromOpenApi30(schema) {
  if (schema.$ref) return { $ref: schema.$ref }
  const { nullable, exclusiveMinimum, exclusiveMaximum, minimum, maximum, ...rest } = schema
  return {
    ...rest,
    type: nullable && rest.type ? [rest.type, 'null'] : rest.type,
    [exclusiveMinimum ? 'exclusiveMinimum' : 'minimum']: minimum,
    [exclusiveMaximum ? 'exclusiveMaximum' : 'maximum']: maximum,
  }
}

/** A request is not held to readOnly properties, and a response must not have writeOnly ones. */
function onSide(schema, side) {
  if (!side) return schema
  const flag = side === 'request' ? 'readOnly' : 'writeOnly'
  const foreign = Object.keys(schema.properties ?? {}).filter((key) => schema.properties[key][flag])
  if (foreign.length === 0) return schema
  return {
    ...schema,
    properties: { ...schema.properties, ...Object.fromEntries(foreign.map((key) => [key, side === 'request'])) },
    required: schema.required?.filter((key) => !foreign.includes(key)),
  }
}

function toJsonSchema(given, is30, side) {
  if (typeof given === 'boolean') return given
  const convert = (inner) => toJsonSchema(inner, is30, side)
  // The schema of a place inside the value, which a test may excuse.
  const place = (inner) => (typeof inner === 'boolean' ? inner : { if: { isExcused: true }, else: convert(inner) })
  const { discriminator, nullable, ...schema } = onSide(is30 ? fromOpenApi30(given) : given, side)
  for (const [keyword, value] of Object.entries(schema)) {
    if (['properties', 'patternProperties'].includes(keyword)) schema[keyword] = mapValues(value, place)
    if (['items', 'additionalProperties'].includes(keyword)) schema[keyword] = place(value)
    if (keyword === 'prefixItems') schema[keyword] = value.map(place)
    if (['allOf', 'anyOf', 'oneOf'].includes(keyword)) schema[keyword] = value.map(convert)
    if (['propertyNames', 'not'].includes(keyword)) schema[keyword] = convert(value)
  }
  return schema.$ref ? { ...schema, $ref: schema.$ref.replace('#/components/schemas/', 'component:') } : schema
}

/** `side` is 'request' or 'response'. Without one, readOnly and writeOnly mean nothing, as in plain JSON Schema. */
export function judgeOf(document, side = undefined) {
  const convert = (schema) => toJsonSchema(schema, document.openapi.startsWith('3.0'), side)
  const components = document.components.schemas
  const ajv = new Ajv2020({
    strict: false,
    meta: false,
    validateSchema: false,
    ownProperties: true,
    logger: false,
    ...QUICK_TO_COMPILE,
  })
  addFormats(ajv)
  let excused = []
  ajv.addKeyword({
    keyword: 'isExcused',
    schema: false,
    errors: false,
    validate: (_, { instancePath }) => excused.includes(instancePath),
  })
  for (const [name, schema] of Object.entries(components)) ajv.addSchema(convert(schema), `component:${name}`)

  const withBranches = (schema) => {
    if (typeof schema !== 'object') return []
    const { $ref, allOf = [], anyOf = [], oneOf = [] } = schema
    return [schema, ...[components[$ref?.split('/').pop()], ...allOf, ...anyOf, ...oneOf].flatMap(withBranches)]
  }
  const inside = ({ properties = {}, items, additionalProperties }, key) =>
    Object.hasOwn(properties, key) ? properties[key] : (items ?? additionalProperties)

  // Many places of a document have the same schema.
  const compiled = new Map()
  return (schema) => {
    const key = JSON.stringify(schema)
    if (!compiled.has(key)) compiled.set(key, ajv.compile(convert(schema)))
    const validate = compiled.get(key)
    return {
      /** Why the document forbids the value; undefined when it allows it. What is at these JSON pointers may be anything. */
      objection(value, pointers = []) {
        excused = pointers
        if (pointers.includes('') || validate(value)) return undefined
        return ajv.errorsText(validate.errors.filter(({ keyword }) => keyword !== 'if'))
      },
      /** Every schema that speaks of the place at these keys. */
      schemasAt: (keys) =>
        keys.reduce((found, key) => found.flatMap((each) => withBranches(inside(each, key))), withBranches(schema)),
    }
  }
}

/** Every schema inside this one, also behind references. Throws on a reference that leads nowhere. */
export function schemasUnder(document, root) {
  const found = new Set([root])
  for (const schema of found) {
    const { $ref, discriminator, properties = {}, patternProperties = {} } = schema
    const targets = [$ref ?? [], Object.values(discriminator?.mapping ?? {})].flat().map((pointer) => {
      const target = document.components?.schemas?.[pointer.replace('#/components/schemas/', '')]
      if (!target) throw new Error(`${pointer} leads nowhere`)
      return target
    })
    const inner = ['items', 'prefixItems', 'additionalProperties', 'propertyNames', 'allOf', 'anyOf', 'oneOf', 'not']
      .flatMap((keyword) => schema[keyword] ?? [])
      .concat(Object.values(properties), Object.values(patternProperties), targets)
    for (const each of inner) if (typeof each === 'object') found.add(each)
  }
  return [...found]
}
