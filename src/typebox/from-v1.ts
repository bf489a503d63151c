// The package `typebox` 1.x marks a schema with hidden `~` keys, which a spread loses. `@sinclair/typebox` uses symbols.
import { FROM_V1, KIND, REFINEMENTS, TRANSFORM, isV1, type Refinement } from '../descriptor/typebox-v1.js'
import { isPlainObject, isRegExp } from '../util/realm.js'
import { remember } from '../util/remember.js'

type Schema = Record<string | symbol, unknown>

const KNOWN_MARKS = ['~kind', '~unsafe', '~optional', '~readonly', '~immutable', '~codec', '~refine']
/** The `$id` of an object that holds a `Type.This()`. A reference finds the nearest one. */
const SELF = 'Self'

const converted = new WeakMap<object, unknown>()

/** A schema with each part from 1.x written as `@sinclair/typebox` would. Throws on what cannot be honoured. */
export function withoutV1<T>(value: T): T {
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
