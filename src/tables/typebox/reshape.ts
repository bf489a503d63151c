import isEqual from 'fast-deep-equal'
import { bytesOfDefault } from '../../codec/capacity.js'
import type { Decoding } from '../../codec/decoding.js'
import type { Definitions } from '../../schema/draft-2020.js'
import type { JsonSchema } from '../../schema/json-schema.js'
import { BARRED_BY, type Travel } from '../../schema/one-sided.js'
import { cloneHere } from '../../util/realm.js'
import { setOwn } from '../../util/records.js'
import { remember } from '../../util/remember.js'
import { Applying, Role, give, type Roles } from './applying.js'
import { Properties } from './properties.js'
import type { Validators } from './validators.js'

/** A default is cloned, visited and checked, and each of those allocates. */
const COPIES = 4

interface Context {
  readonly direction: Travel
  readonly fillsDefaults: boolean
  readonly definitions: Definitions
  /** Whether a keyword may occur anywhere in the schema. */
  readonly mentions: (keyword: string) => boolean
  readonly validators: Validators
}

type Entries = Record<string, unknown>

/**
 * Does for a TypeBox field what tags do for a DTO, copying what it changes. A request loses its readOnly
 * properties and gains defaults; a response loses its writeOnly properties and those that are not declared.
 */
export function reshape(
  root: JsonSchema,
  { direction, fillsDefaults, definitions, mentions, validators }: Context,
): ((value: unknown, decoding?: Decoding) => unknown) | undefined {
  const isInput = direction !== 'output'
  const hasPrivate = direction !== 'both' && mentions(BARRED_BY[direction])
  if (isInput && !hasPrivate && !mentions('default')) return undefined

  const hasConditions = ['if', 'dependentSchemas', 'dependencies'].some(mentions)
  const hasChoices = hasConditions || ['anyOf', 'oneOf', 'contains'].some(mentions)
  const properties = new Properties(definitions, direction)
  const applying = new Applying(properties, validators)
  const weights = new Map<unknown, number>()
  let current: Decoding | undefined

  function visit(candidates: Roles, value: unknown): unknown {
    if (typeof value !== 'object' || value === null || candidates.size === 0) return value
    if (Array.isArray(value)) return visitArray(applying.to(value, candidates), value)
    let object = value as Entries
    // A condition speaks of the object as the handler will get it: with its defaults, without what is readOnly.
    if (isInput && hasConditions) {
      object = visitObject(applying.to(object, candidates, false), object, (_, entry) => entry)
    }
    return visitObject(applying.to(object, candidates), object, visit)
  }

  function visitArray(schemas: Roles, array: readonly unknown[]): unknown {
    const itemOf = (schema: JsonSchema, index: number): unknown => schema.prefixItems?.[index] ?? schema.items
    const rests = unevaluated(schemas, 'unevaluatedItems', array)
    const copy = array.map((item, index) => {
      if (typeof item !== 'object') return item
      const candidates: Roles = new Map()
      for (const [schema, role] of schemas) {
        give(candidates, itemOf(schema, index), role)
        if (schema.contains && validators.fits(schema.contains, item)) give(candidates, schema.contains, Role.guards)
      }
      for (const { rest, role, beside } of rests) {
        if (beside.every((schema) => itemOf(schema, index) === undefined)) give(candidates, rest, role)
      }
      return visit(candidates, item)
    })
    return copy.every((item, index) => item === array[index]) ? array : copy
  }

  function visitObject(schemas: Roles, object: Entries, visitEntry: typeof visit): Entries {
    const dropsUndeclared = !isInput && isClosed(schemas)
    const rests = unevaluated(schemas, 'unevaluatedProperties', object)
    const copy: Entries = {}
    let isChanged = false
    for (const key of Object.keys(object)) {
      const candidates: Roles = new Map()
      let [isDeclared, isPrivate] = [false, false]
      const declare = (property: JsonSchema, role: number): void => {
        isDeclared ||= role > Role.guards
        isPrivate ||= hasPrivate && properties.isPrivate(property)
        give(candidates, property, role)
      }
      for (const [schema, role] of schemas) for (const each of properties.declared(schema, key)) declare(each, role)
      for (const { rest, role, beside } of rests) {
        if (beside.every((schema) => properties.declared(schema, key).length === 0)) declare(rest, role)
      }
      if ((isPrivate && !isDefault(schemas, key, object[key])) || (dropsUndeclared && !isDeclared)) isChanged = true
      else {
        const entry = object[key]
        const visited = visitEntry(candidates, entry)
        isChanged ||= visited !== entry
        setOwn(copy, key, visited)
      }
    }
    return withDefaults(schemas, isChanged ? copy : object, visitEntry)
  }

  /** Each schema under an `unevaluated…` keyword, with the schemas that come before it. */
  function unevaluated(
    schemas: Roles,
    keyword: string,
    value: unknown,
  ): { rest: JsonSchema; role: number; beside: JsonSchema[] }[] {
    const found = []
    for (const [schema, role] of schemas) {
      if (typeof schema[keyword] !== 'object') continue
      found.push({ rest: schema[keyword], role, beside: [...applying.to(value, [[schema, role]]).keys()] })
    }
    return found
  }

  function defaultOf({ properties: declared = {} }: JsonSchema, key: string): unknown {
    const given: unknown = fillsDefaults ? declared[key]?.default : undefined
    return given === undefined || properties.isPrivate(declared[key]) ? undefined : given
  }

  /** One schema's default stays where another says readOnly: the caller did not choose it. */
  function isDefault(schemas: Roles, key: string, entry: unknown): boolean {
    return (
      entry !== undefined &&
      fillsDefaults &&
      [...schemas.keys()].some((schema) => isEqual(cloneHere(defaultOf(schema, key)), entry))
    )
  }

  function withDefaults(schemas: Roles, object: Entries, visitEntry: typeof visit): Entries {
    let filled = object
    for (const [schema, role] of fillsDefaults ? schemas : []) {
      for (const key in role > Role.guards ? schema.properties : undefined) {
        const given = defaultOf(schema, key)
        if (given === undefined || Object.hasOwn(filled, key)) continue
        if (current?.mayFill(remember(weights, given, () => COPIES * bytesOfDefault(given))) === false) return filled
        if (filled === object) filled = { ...object }
        setOwn(
          filled,
          key,
          typeof given === 'object' ? visitEntry(new Map([[schema.properties[key], role]]), cloneHere(given)) : given,
        )
      }
    }
    return filled
  }

  const describing: Roles = new Map([[root, Role.describes]])
  const guarding: Roles = new Map([[root, Role.guards]])
  return (given, decoding) => {
    current = decoding
    let [before, value] = [given, visit(describing, given)]
    // A value that has changed may meet other branches, whose private properties must go too.
    while (hasPrivate && hasChoices && value !== before) [before, value] = [value, visit(guarding, value)]
    current = undefined
    return value
  }
}

function isClosed(schemas: Roles): boolean {
  for (const [{ properties, patternProperties }, role] of schemas) {
    if (role === Role.describes && (properties ?? patternProperties)) return true
  }
  return false
}
