import type { JsonSchema } from '../../schema/json-schema.js'
import { isRecord } from '../../util/records.js'
import { remember } from '../../util/remember.js'
import { dependentSchemasOf, type Properties } from './properties.js'
import type { Validators } from './validators.js'

/** What a schema has a say in. Each role includes those before it. */
export const Role = {
  /** Which properties are private. For a schema that only might be the value's own. */
  guards: 0,
  /** Also which are declared, and their defaults. For a `then` that adds to an object without describing it. */
  extends: 1,
  /** Also that the others are undeclared. */
  describes: 2,
} as const

export type Roles = Map<JsonSchema, number>

/** Whether the schema gained a say. Inside a `then`, one with a type is a whole description again. */
export function give(roles: Roles, schema: unknown, offered: number): boolean {
  if (!isRecord(schema)) return false
  const role = offered === Role.extends && schema.type ? Role.describes : offered
  if ((roles.get(schema) ?? -1) >= role) return false
  roles.set(schema, role)
  return true
}

/** Finds every schema that speaks of a value: through references, `allOf`, and the branches and conditions that it meets. */
export class Applying {
  readonly #constants = new Map<JsonSchema, [key: string, property: JsonSchema][]>()
  readonly #parts = new Map<JsonSchema, JsonSchema[]>()

  constructor(
    readonly properties: Properties,
    readonly validators: Validators,
  ) {}

  to(value: unknown, candidates: Iterable<[JsonSchema, number]>, withConditions = true): Roles {
    const found: Roles = new Map()
    const add = (schema: JsonSchema | undefined, role: number): void => {
      if (!schema || !give(found, schema, role)) return
      if (schema.$ref) add(this.properties.definitions.target(schema.$ref), role)
      if (schema.allOf) for (const part of schema.allOf) add(part, role)
      if (schema.anyOf) addBranches(schema.anyOf, role)
      if (schema.oneOf) addBranches(schema.oneOf, role)
      if (withConditions) addConditional(schema, role)
    }
    const addBranches = (branches: JsonSchema[], role: number): void => {
      const fitting = branches.filter((branch) => this.validators.fits(branch, value))
      for (const branch of fitting) add(branch, role)
      if (fitting.length > 0) return
      // A value may fit only once its private and undeclared properties are gone.
      const possible = branches.filter((branch) => this.#couldFit(branch, value))
      add(
        possible.find((branch) => this.#hasShapeOf(branch, value)),
        role,
      )
      for (const branch of possible) add(branch, Role.guards)
    }
    const addConditional = (schema: JsonSchema, role: number): void => {
      const extend = (branch: JsonSchema | undefined): void => add(branch, Math.min(role, Role.extends))
      if (schema.if !== undefined) {
        const holds = this.validators.fits(schema.if, value)
        if (holds) add(schema.if, Role.guards)
        extend(holds ? schema.then : schema.else)
      }
      if (!schema.dependentSchemas && !schema.dependencies) return
      for (const [key, branch] of dependentSchemasOf(schema)) if (Object.hasOwn(value as object, key)) extend(branch)
    }
    for (const [schema, role] of candidates) add(schema, role)
    return found
  }

  /** Tries only the value's own level. */
  #couldFit(branch: JsonSchema, value: unknown): boolean {
    if (!isRecord(value)) return true
    const isOptional = (key: string): boolean => !this.#partsOf(branch).some((part) => part.required?.includes(key))
    return this.#constantsOf(branch).every(([key, property]) =>
      Object.hasOwn(value, key) ? this.validators.fits(property, value[key]) : isOptional(key),
    )
  }

  /** An array for an array. For an object, a branch that declares properties, and no constant that the value lacks. */
  #hasShapeOf(branch: JsonSchema, value: unknown): boolean {
    const isChosen = (inner: JsonSchema): boolean => this.#couldFit(inner, value) && this.#hasShapeOf(inner, value)
    const hasShape = (part: JsonSchema): boolean =>
      Array.isArray(value)
        ? part.type === 'array'
        : Object.keys(part.properties ?? part.patternProperties ?? {}).length > 0
    return (
      this.#constantsOf(branch).every(
        ([key, property]) => property.const === undefined || Object.hasOwn(value as object, key),
      ) && this.#partsOf(branch).some((part) => hasShape(part) || (part.anyOf ?? part.oneOf)?.some(isChosen))
    )
  }

  /** The properties that tell branches apart. */
  #constantsOf(branch: JsonSchema): [key: string, property: JsonSchema][] {
    return remember(this.#constants, branch, () =>
      this.#partsOf(branch)
        .flatMap((part) => Object.entries<JsonSchema>(part.properties ?? {}))
        .filter(([, property]) => !this.properties.isPrivate(property))
        .filter(([, property]) => this.#partsOf(property).some((part) => 'const' in part || 'enum' in part)),
    )
  }

  /** The schemas that hold whenever this one does. */
  #partsOf(schema: JsonSchema | undefined): JsonSchema[] {
    if (!isRecord(schema)) return []
    const { $ref, allOf = [] } = schema as JsonSchema
    return remember(this.#parts, schema, () => [
      ...new Set([
        schema,
        ...[this.properties.definitions.target($ref), ...allOf].flatMap((part) => this.#partsOf(part)),
      ]),
    ])
  }
}
