// A readOnly property is never required in a request, nor a writeOnly one in a response. The schema that
// requires a key need not be the one that marks it, and the mark may hold only in some branch.
import { Definitions } from '../../schema/draft-2020.js'
import { IN_PLACE, mapSubschemas, subschemasOf, type JsonSchema } from '../../schema/json-schema.js'
import type { Travel } from '../../schema/one-sided.js'
import { isRecord, mapValues } from '../../util/records.js'
import { remember } from '../../util/remember.js'
import { Properties, dependentSchemasOf } from './properties.js'

/** Always, never, or for the values that fit a schema. */
type Condition = JsonSchema | boolean

/** Schemas of one value, each inside the one before. */
type Path = readonly JsonSchema[]

const KEY_LISTS = ['dependentRequired', 'dependencies']

/** A schema and its definitions, rewritten to require only what travels in a direction. */
export function requiredOnSide(
  root: JsonSchema,
  given: Definitions,
  direction: Travel,
): { root: JsonSchema; definitions: Definitions } {
  const definitions = new Definitions(given.prefix)
  const properties = new Properties(given, direction)
  const numbers = new Map<JsonSchema, number>()
  const closures = new Map<JsonSchema, JsonSchema[]>()

  /** A schema, and all that may speak of the same value from inside it. */
  function closureOf(schema: JsonSchema): JsonSchema[] {
    return remember(closures, schema, () => {
      const inner = [given.target(schema.$ref) ?? [], subschemasOf(schema, IN_PLACE)].flat()
      return [...new Set([schema, ...inner.flatMap(closureOf)])]
    })
  }

  function marks(schema: JsonSchema, key: string): boolean {
    const declared = properties.declared(schema, key)
    const { unevaluatedProperties: rest } = schema
    if (rest && closureOf(schema).every((each) => properties.declared(each, key).length === 0)) declared.push(rest)
    return declared.some((property) => properties.isPrivate(property))
  }

  /** When a schema makes the key private. The choices that `path` has made are left out. */
  function privateWhen(schema: JsonSchema | undefined, key: string, path: Path): Condition {
    if (!isRecord(schema) || !closureOf(schema).some((each) => marks(each, key))) return false
    if (marks(schema, key)) return true
    const under = (test: () => Condition, branch: JsonSchema | undefined): Condition => {
      const inside = path.includes(branch as JsonSchema) ? false : privateWhen(branch, key, path)
      return inside && { allOf: [test(), inside] }
    }
    const { allOf = [], anyOf = [], oneOf = [], if: test } = schema as JsonSchema
    const unions: JsonSchema[][] = [anyOf, oneOf].filter((branches) => !path.some((each) => branches.includes(each)))
    return either([
      ...[given.target(schema.$ref as string), ...allOf].map((part) => privateWhen(part, key, path)),
      ...unions.flat().map((branch) => under(() => referTo(branch), branch)),
      test !== undefined && under(() => referTo(test), schema.then as JsonSchema),
      test !== undefined && under(() => ({ not: referTo(test) }), schema.else as JsonSchema),
      ...dependentSchemasOf(schema).map(([trigger, branch]) => under(() => ({ required: [trigger] }), branch)),
    ])
  }

  /** Whether the schemas around this one, but for the branches beside it, free it of a key that it requires. */
  function isRelieved(schema: JsonSchema, around: Path, branches: Path = [schema]): boolean {
    const keys = closureOf(schema).flatMap(keysRequiredBy)
    const inner = new Set(branches.flatMap(closureOf))
    const outer = around.flatMap(closureOf).filter((each) => !inner.has(each))
    return keys.some((key) => outer.some((each) => marks(each, key)))
  }

  function referTo(schema: Condition, around: Path = []): Condition {
    if (typeof schema === 'boolean') return schema
    const path = isRelieved(schema, around) ? around : []
    const key = [...path, schema].map((each) => remember(numbers, each, () => numbers.size)).join()
    return { $ref: definitions.refer(key, key, () => rewrite(schema, path)) }
  }

  function rewrite(schema: JsonSchema, around: Path): JsonSchema {
    const path = [...around, schema]
    const copy = mapSubschemas(schema, (inner, keyword) => rewrite(inner, IN_PLACE.includes(keyword) ? path : []))
    const target = given.target(schema.$ref)
    if (target) Object.assign(copy, referTo(target, path))

    const added: JsonSchema[] = []
    const stillRequired = (keys: string[], alone: (key: string) => JsonSchema): string[] =>
      keys.filter((key) => {
        const condition = either(path.map((each) => privateWhen(each, key, path)))
        if (isRecord(condition)) added.push({ if: condition, else: alone(key) })
        return condition === false
      })
    if (Array.isArray(copy.required)) copy.required = stillRequired(copy.required, (key) => ({ required: [key] }))
    for (const keyword of KEY_LISTS.filter((each) => copy[each])) {
      copy[keyword] = mapValues(copy[keyword], (keys, trigger) =>
        Array.isArray(keys) ? stillRequired(keys, (key) => ({ [keyword]: { [trigger]: [key] } })) : keys,
      )
    }
    // Branches that have lost a key from outside may overlap, which is no fault of the value.
    if (subschemasOf(schema, ['oneOf']).some((branch) => isRelieved(branch, path, schema.oneOf))) {
      const exact = schema.oneOf.map((branch: Condition) => referTo(branch))
      added.push({ anyOf: copy.oneOf }, { if: { anyOf: exact }, then: { oneOf: exact } })
      delete copy.oneOf
    }
    if (added.length > 0) copy.allOf = [...(copy.allOf ?? []), ...added]
    return copy
  }

  return { root: rewrite(root, []), definitions }
}

function either(conditions: readonly Condition[]): Condition {
  const anyOf = conditions.filter((condition) => condition !== false)
  return anyOf.includes(true) || (anyOf.length > 0 && { anyOf })
}

function keysRequiredBy(schema: JsonSchema): string[] {
  const lists = [schema.required, ...KEY_LISTS.flatMap((keyword) => Object.values(schema[keyword] ?? {}))]
  return lists.filter(Array.isArray).flat()
}
