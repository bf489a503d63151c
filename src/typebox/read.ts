// Takes in a user's TypeBox schema, and refuses what it asks for and would not get.
import { Descriptor } from '../descriptor/descriptors.js'
import { FROM_V1, TRANSFORM } from '../descriptor/typebox-v1.js'
import { IN_PLACE, eachSchema, subschemasOf, type JsonSchema } from '../schema/json-schema.js'
import { BARRED_BY, isBarredFrom } from '../schema/one-sided.js'
import { place, reachableFrom, referenceOf, targetOf, type Placed } from '../schema/references.js'
import { withoutV1 } from './from-v1.js'
import { soleContainer } from './parts.js'

/** The keywords whose schemas hold only for some values. */
const CONDITIONS = [
  'if',
  'then',
  'else',
  'not',
  'dependentSchemas',
  'dependencies',
  'contains',
  'unevaluatedProperties',
  'unevaluatedItems',
]
const JSON_TYPES = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null']

export function readTypeBox(given: object): object {
  const typebox: JsonSchema = withoutV1(given)
  eachSchema(typebox, (schema) => {
    if (schema instanceof Descriptor) {
      throw new Error('a DTO cannot stand inside a TypeBox schema; use slice(), map(), ptr() or union()')
    }
    const stray = [schema.type ?? []].flat().find((type: string) => !JSON_TYPES.includes(type))
    if (stray !== undefined) throw new Error(`the TypeBox type ${stray} is not JSON`)
  })
  const ending = new Set<JsonSchema>()
  const unmarked = new Set<JsonSchema>()
  for (const placed of reachableFrom(typebox)) {
    const reference = referenceOf(placed.schema)
    if (reference !== undefined && !targetOf(placed)) {
      throw new Error(`the reference to ${reference} leaves the TypeBox schema; put that schema in its place`)
    }
    if (TRANSFORM in placed.schema) {
      const name = FROM_V1 in placed.schema ? 'Codec' : 'Transform'
      throw new Error(`a TypeBox ${name} would not be run; use defineType with decode and encode`)
    }
    refuseLoop(placed, [], ending)
    refuseUncertainMarks(placed, unmarked)
  }
  return typebox
}

/** Whether a property is private must not depend on the value: one that fitted another branch would give it away. */
function refuseUncertainMarks({ schema, scope }: Placed, unmarked: Set<JsonSchema>): void {
  for (const keyword of ['anyOf', 'oneOf', ...CONDITIONS]) {
    const isUnion = !CONDITIONS.includes(keyword)
    for (const inner of subschemasOf(schema, [keyword])) {
      const isMarked = isBarredFrom(inner, 'input', scope) || isBarredFrom(inner, 'output', scope)
      if (isUnion && !isMarked && inner === soleContainer(schema[keyword])) continue
      const mark = markInside(place(inner, scope), unmarked)
      if (!mark) continue
      throw new Error(
        isUnion
          ? `${mark} cannot stand in one branch of a TypeBox union; put it on the whole union, or use union() with a DTO for each branch`
          : `${mark} cannot stand under "${keyword}" in a TypeBox schema; put it on the property in the object's own properties`,
      )
    }
  }
}

function markInside(placed: Placed | undefined, seen: Set<JsonSchema>): string | undefined {
  if (!placed || seen.has(placed.schema)) return undefined
  seen.add(placed.schema)
  const { $defs: _defs, definitions: _definitions, ...used } = placed.schema
  let mark: string | undefined = Object.values(BARRED_BY).find((each) => used[each] === true)
  for (const inner of subschemasOf(used)) mark ??= markInside(place(inner, placed.scope), seen)
  return mark ?? markInside(targetOf(placed), seen)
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
