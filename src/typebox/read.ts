// Takes in a user's TypeBox schema, of either package, and refuses what it asks for and would not get.
import { Descriptor } from '../descriptor/descriptors.js'
import { FROM_V1, KIND, REFINEMENTS, TRANSFORM, isV1, type Refinement } from '../descriptor/typebox-v1.js'
import { IN_PLACE, eachSchema, subschemasOf, type JsonSchema } from '../schema/json-schema.js'
import {
  BARRED_BY,
  isBarredFrom,
  place,
  reachableFrom,
  referenceOf,
  targetOf,
  type Placed,
} from '../schema/references.js'
import { isPlainObject, isRegExp } from '../util/records.js'
import { remember } from '../util/remember.js'
import { soleContainer } from './parts.js'

type Schema = Record<string | symbol, unknown>

const KNOWN_MARKS = ['~kind', '~unsafe', '~optional', '~readonly', '~immutable', '~codec', '~refine']
/** The `$id` of an object that holds a `Type.This()`. A reference finds the nearest one. */
const SELF = 'Self'

const converted = new WeakMap<object, unknown>()

/** `typebox` 1.x marks a schema with hidden `~` keys, which a spread loses. This gives it the symbols of `@sinclair/typebox`. */
function withoutV1<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value
  return remember(converted, value, () => {
    if (!isV1(value) && !Array.isArray(value) && !isPlainObject(value)) return value
    const entries = Object.entries(value).map(([key, inner]) => [key, withoutV1(inner)] as const)
    if (isV1(value)) return convert(value as Schema, Object.fromEntries(entries.filter(([key]) => key[0] !== '~')))
    if (entries.every(([key, inner]) => inner === (value as Schema)[key])) return value
    return Array.isArray(value) ? entries.map(([, inner]) => inner) : { ...value, ...Object.fromEntries(entries) }
  }) as T
}

function convert(given: Schema, schema: Schema): Schema {
  const kind = given['~kind'] ?? 'Unsafe'
  const stray = Object.getOwnPropertyNames(given).find((key) => key[0] === '~' && !KNOWN_MARKS.includes(key))
  if (stray || kind === 'Base') throw new Error(`TypeBox's ${stray ?? 'Type.Base'} is not JSON Schema; use Type.Refine`)

  Object.assign(schema, { [KIND]: kind === 'Cyclic' ? 'Import' : kind, [FROM_V1]: true })
  if (given['~codec']) schema[TRANSFORM] = given['~codec']
  if (given['~refine']) {
    schema[REFINEMENTS] = refinementsOf(given['~refine'] as Refinement[])
    schema['x-validate'] = [schema['x-validate'] ?? [], 'refine'].flat()
  }
  if (isRegExp(schema.pattern)) schema.pattern = sourceOf(schema.pattern)
  // A parameter's text is read by its type.
  if (kind === 'Enum') schema.type ??= typeOfAll(schema.enum as unknown[])
  const anyKey = (schema.patternProperties as Schema | undefined)?.['^.*$']
  if (kind === 'Record' && anyKey) schema.patternProperties = { '^(.*)$': anyKey }
  // `This` is written as the root, but typed as the nearest object.
  if (kind === 'This') schema.$ref = SELF
  if (kind === 'Object' && holdsThis(schema.properties)) {
    if (schema.$id === undefined) schema.$id = SELF
    else schema.$defs = { ...(schema.$defs as Schema), [SELF]: { $id: SELF, $ref: schema.$id } }
  }
  return schema
}

function holdsThis(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  const kind = (value as Schema)[KIND]
  return kind === 'This' ? FROM_V1 in value : kind !== 'Object' && Object.values(value).some(holdsThis)
}

function refinementsOf(given: Refinement[]): Refinement[] {
  if (given.every(({ check, error }) => typeof check === 'function' && typeof error === 'function')) return given
  throw new Error('this version of typebox writes Type.Refine in a form that cannot be read; upgrade typebox')
}

function sourceOf(pattern: RegExp): string {
  if (/[^dgu]/.test(pattern.flags)) throw new Error(`JSON Schema has no flags for the pattern ${pattern}`)
  return pattern.source
}

function typeOfAll(values: unknown[]): unknown {
  const types = [...new Set(values.map((value) => (value === null ? 'null' : typeof value)))]
  return types.length > 1 ? types : types[0]
}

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
