// Does for a TypeBox field what tags do for a DTO. A request loses its readOnly properties and gains defaults.
// A response loses its writeOnly properties, and those that are not declared.
import { bytesOfDefault } from '../codec/allowance.js'
import type { Decoding } from '../codec/decoding.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { cloneHere, isRecord, setOwn } from '../util/records.js'
import { remember } from '../util/remember.js'
import type { Parts } from './parts.js'
import type { Validators } from './validators.js'

/** A default is cloned, visited and checked, and each of those allocates. */
const COPIES = 4

type Entries = Record<string, unknown>

/** The schemas of one value, each with whether it lists all the keys. A `then` without a `type` only adds some. */
type Schemas = Map<JsonSchema, boolean>

/** Whether that changed anything. */
function add(schemas: Schemas, schema: unknown, isWhole: boolean): boolean {
  if (!isRecord(schema)) return false
  isWhole ||= schema.type !== undefined
  if (schemas.get(schema) === true || schemas.get(schema) === isWhole) return false
  schemas.set(schema, isWhole)
  return true
}

/** Copies only what it changes. */
export class Reshaper {
  readonly #constants = new Map<JsonSchema, [key: string, property: JsonSchema][]>()
  readonly #weights = new Map<unknown, number>()

  constructor(
    readonly parts: Parts,
    readonly validators: Validators,
    readonly fillsDefaults: boolean,
  ) {}

  visit(given: Schemas, value: unknown, decoding: Decoding | undefined): unknown {
    if (typeof value !== 'object' || value === null || given.size === 0) return value
    if (Array.isArray(value)) return this.#array(this.#applying(given, value), value, decoding)
    const object = value as Entries
    return this.#object(this.#applying(given, object, true), object, decoding)
  }

  #array(schemas: Schemas, array: readonly unknown[], decoding: Decoding | undefined): unknown {
    const copy = array.map((item, index) => {
      if (typeof item !== 'object') return item
      const own = (schema: JsonSchema): JsonSchema[] => [schema.prefixItems?.[index] ?? schema.items ?? []].flat()
      return this.visit(this.#inside(schemas, own, 'unevaluatedItems') ?? new Map(), item, decoding)
    })
    return copy.every((item, index) => item === array[index]) ? array : copy
  }

  #object(schemas: Schemas, object: Entries, decoding: Decoding | undefined): Entries {
    const dropsUndeclared =
      this.parts.direction === 'output' &&
      [...schemas].some(([schema, isWhole]) => isWhole && (schema.properties ?? schema.patternProperties))
    const copy: Entries = {}
    let isChanged = false
    for (const key of Object.keys(object)) {
      const inner = this.#inside(schemas, (schema) => this.parts.declared(schema, key), 'unevaluatedProperties')
      if (inner ? this.#isPrivate(inner) : dropsUndeclared) isChanged = true
      else {
        const entry = object[key]
        const visited = inner ? this.visit(inner, entry, decoding) : entry
        isChanged ||= visited !== entry
        setOwn(copy, key, visited)
      }
    }
    for (const [key, property] of this.#defaults(schemas)) {
      if (Object.hasOwn(copy, key)) continue
      const given: unknown = property.default
      if (decoding?.mayFill(remember(this.#weights, given, () => COPIES * bytesOfDefault(given))) === false) break
      setOwn(
        copy,
        key,
        typeof given === 'object' ? this.visit(new Map([[property, true]]), cloneHere(given), decoding) : given,
      )
      isChanged = true
    }
    return isChanged ? copy : object
  }

  #isPrivate(schemas: Schemas): boolean {
    for (const schema of schemas.keys()) if (this.parts.isPrivate(schema)) return true
    return false
  }

  #defaults(schemas: Schemas): [key: string, property: JsonSchema][] {
    const found: [string, JsonSchema][] = []
    for (const { properties } of this.fillsDefaults ? schemas.keys() : []) {
      for (const key in properties) {
        const property: JsonSchema = properties[key]
        if (property.default !== undefined && !this.parts.isPrivate(property)) found.push([key, property])
      }
    }
    return found
  }

  /** The schemas of one property or item. Undefined if nothing declares it. */
  #inside(schemas: Schemas, own: (schema: JsonSchema) => JsonSchema[], unevaluated: string): Schemas | undefined {
    let inner: Schemas | undefined
    for (const [schema, isWhole] of schemas) for (const each of own(schema)) add((inner ??= new Map()), each, isWhole)
    if (inner) return inner
    for (const [schema, isWhole] of schemas) {
      if (isRecord(schema[unevaluated])) add((inner ??= new Map()), schema[unevaluated], isWhole)
    }
    return inner
  }

  /** Follows references and `allOf`, and the branches and conditions that the value meets. */
  #applying(given: Schemas, value: object, isObject = false): Schemas {
    const found: Schemas = new Map()
    const conditional: JsonSchema[] = []
    const follow = (schema: JsonSchema | undefined, isWhole: boolean): void => {
      for (const part of this.parts.of(schema)) {
        if (!add(found, part, isWhole)) continue
        if (part.anyOf) for (const branch of this.#chosen(part.anyOf, value)) follow(branch, isWhole)
        if (part.oneOf) for (const branch of this.#chosen(part.oneOf, value)) follow(branch, isWhole)
        if (part.if !== undefined || part.dependentSchemas || part.dependencies) conditional.push(part)
      }
    }
    for (const [schema, isWhole] of given) follow(schema, isWhole)
    for (const schema of conditional) {
      const seen = isObject && this.parts.direction !== 'output' ? this.#asHandlerSees(found, value) : value
      if (schema.if !== undefined) follow(this.validators.fits(schema.if, seen) ? schema.then : schema.else, false)
      for (const [key, branch] of [schema.dependentSchemas ?? {}, schema.dependencies ?? {}].flatMap(Object.entries)) {
        if (Object.hasOwn(seen, key)) follow(branch, false)
      }
    }
    return found
  }

  /** A condition is tested on the object with its defaults, and without what is readOnly. */
  #asHandlerSees(schemas: Schemas, object: object): object {
    const isKept = ([key]: [string, unknown]): boolean =>
      ![...schemas.keys()].some((schema) => this.parts.declared(schema, key).some((each) => this.parts.isPrivate(each)))
    const defaults = this.#defaults(schemas).map(([key, property]) => [key, property.default])
    return Object.fromEntries([...defaults.reverse(), ...Object.entries(object).filter(isKept)])
  }

  /** A value may fit a branch only once it has its defaults, or has lost its undeclared keys. */
  #chosen(branches: JsonSchema[], value: object): JsonSchema[] {
    const fitting = branches.filter((branch) => this.validators.fits(branch, value))
    return fitting.length > 0 ? fitting : branches.filter((branch) => this.#resembles(branch, value)).slice(0, 1)
  }

  /** An array for an array. For an object, a branch that declares properties, and whose constants the value has. */
  #resembles(branch: JsonSchema, value: object): boolean {
    const parts = this.parts.of(branch)
    const hasShape = (part: JsonSchema): boolean =>
      Array.isArray(value)
        ? part.type === 'array'
        : Object.keys(part.properties ?? part.patternProperties ?? {}).length > 0
    const agrees = ([key, property]: [string, JsonSchema]): boolean =>
      Object.hasOwn(value, key)
        ? this.validators.fits(property, (value as Entries)[key])
        : property.const === undefined && !parts.some((part) => part.required?.includes(key))
    const constants = remember(this.#constants, branch, () =>
      parts
        .flatMap((part) => Object.entries<JsonSchema>(part.properties ?? {}))
        .filter(([, property]) => this.parts.of(property).some((part) => 'const' in part || 'enum' in part)),
    )
    return (
      constants.every(agrees) &&
      parts.some(
        (part) =>
          hasShape(part) || (part.anyOf ?? part.oneOf)?.some((inner: JsonSchema) => this.#resembles(inner, value)),
      )
    )
  }
}
