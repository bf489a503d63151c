import { Descriptor } from '../descriptor/descriptors.js'
import { IN_PLACE, eachSchema, subschemasOf, type JsonSchema } from './json-schema.js'
import { place, reachableFrom, referenceOf, targetOf, type Placed } from './references.js'

const JSON_TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null']

/** Throws on a TypeBox schema that does not describe JSON by itself. */
export function checkTypeBox(typebox: JsonSchema): void {
  eachSchema(typebox, (schema) => {
    if (schema instanceof Descriptor) {
      throw new Error('a DTO cannot stand inside a TypeBox schema; use slice(), map(), ptr() or union()')
    }
    const stray = [schema.type ?? []].flat().find((type: string) => !JSON_TYPES.includes(type))
    if (stray !== undefined) throw new Error(`the TypeBox type ${stray} is not JSON`)
  })
  const ending = new Set<JsonSchema>()
  for (const placed of reachableFrom(typebox)) {
    const reference = referenceOf(placed.schema)
    if (reference !== undefined && !targetOf(placed)) {
      throw new Error(`the reference to ${reference} leaves the TypeBox schema; put that schema in its place`)
    }
    refuseLoop(placed, [], ending)
  }
}

/** The check of a value against such a schema would never end. */
function refuseLoop(placed: Placed | undefined, path: readonly JsonSchema[], ending: Set<JsonSchema>): void {
  if (!placed || ending.has(placed.schema)) return
  const { schema, scope } = placed
  if (path.includes(schema)) throw new Error('the TypeBox schema refers to itself with no object or array between')
  const inner = subschemasOf(schema, [...IN_PLACE, 'if', 'not']).map((each) => place(each, scope))
  for (const next of [targetOf(placed), ...inner]) refuseLoop(next, [...path, schema], ending)
  ending.add(schema)
}
