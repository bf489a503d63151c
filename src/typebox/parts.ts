// What a schema says of every value that it describes, whichever branches and conditions the value meets.
import { Definitions } from '../schema/draft-2020.js'
import { IN_PLACE, mapSubschemas, subschemasOf, type JsonSchema } from '../schema/json-schema.js'
import { isBarredFrom, type Direction } from '../schema/references.js'
import { isRecord, mapValues } from '../util/records.js'
import { remember } from '../util/remember.js'

const SCALARS = ['string', 'number', 'integer', 'boolean', 'null']

/** In a union such as "a user or null", every object or array belongs to one branch. */
export function soleContainer(branches: readonly JsonSchema[] = []): JsonSchema | undefined {
  const containers = branches.filter((branch) => !SCALARS.includes(branch.type))
  return containers.length === 1 ? containers[0] : undefined
}

export class Parts {
  readonly #parts = new Map<JsonSchema, JsonSchema[]>()
  readonly #patterns = new Map<string, RegExp>()
  readonly #private = new Map<JsonSchema, boolean>()

  constructor(
    readonly definitions: Definitions,
    readonly direction: Direction,
  ) {}

  /** The schemas that hold for an object or array whenever this one does. */
  of(schema: JsonSchema | undefined): JsonSchema[] {
    if (!isRecord(schema)) return []
    return remember(this.#parts, schema, () => {
      const { $ref, allOf = [], anyOf, oneOf } = schema as JsonSchema
      const inner = [this.definitions.target($ref), ...allOf, soleContainer(anyOf), soleContainer(oneOf)]
      return [...new Set([schema, ...inner.flatMap((part) => this.of(part))])]
    })
  }

  /** The schemas that one schema's own keywords give the key. */
  declared({ properties, patternProperties, additionalProperties }: JsonSchema, key: string): JsonSchema[] {
    const found: JsonSchema[] = []
    for (const pattern in patternProperties) {
      if (remember(this.#patterns, pattern, () => new RegExp(pattern, 'u')).test(key)) {
        found.push(patternProperties[pattern])
      }
    }
    if (properties && Object.hasOwn(properties, key)) found.push(properties[key])
    if (found.length === 0 && additionalProperties) found.push(additionalProperties)
    return found
  }

  /** Whether a property is readOnly in a request, or writeOnly in a response. */
  isPrivate(property: JsonSchema): boolean {
    return (
      this.#private.get(property) ??
      remember(this.#private, property, () => isBarredFrom(property, this.direction, this.definitions.scope))
    )
  }

  /** Of the keys that a schema names, those that are private. */
  privateKeys(schema: JsonSchema): string[] {
    const parts = this.of(schema)
    return parts
      .flatMap(({ properties = {}, required = [] }) => [...Object.keys(properties), ...required])
      .filter((key) => parts.some((part) => this.declared(part, key).some((property) => this.isPrivate(property))))
  }
}

/** A schema and its definitions, rewritten to require no private key. In an `allOf`, one part may mark what another requires. */
export function withPrivateOptional(root: JsonSchema, parts: Parts): { root: JsonSchema; definitions: Definitions } {
  const definitions = new Definitions(parts.definitions.prefix)

  function rewrite(schema: JsonSchema, inherited: readonly string[]): JsonSchema {
    const optional = [...new Set([...inherited, ...parts.privateKeys(schema)])].sort()
    const copy = mapSubschemas(schema, (inner, keyword) => rewrite(inner, IN_PLACE.includes(keyword) ? optional : []))
    const target = parts.definitions.target(schema.$ref)
    if (target) {
      copy.$ref = definitions.refer(JSON.stringify([schema.$ref, optional]), schema.$ref, () =>
        rewrite(target, optional),
      )
    }

    const stillRequired = (keys: unknown): unknown =>
      Array.isArray(keys) ? keys.filter((key) => !optional.includes(key)) : keys
    if (copy.required) copy.required = stillRequired(copy.required)
    if (copy.dependentRequired) copy.dependentRequired = mapValues(copy.dependentRequired, stillRequired)
    if (copy.dependencies) copy.dependencies = mapValues(copy.dependencies, stillRequired)

    // `oneOf: [{ required: ['name'] }, { required: ['pin'] }]` would fit every name twice, once `pin` is optional.
    const losesKey = (branch: JsonSchema): boolean =>
      parts
        .of(branch)
        .flatMap((part) => part.required ?? [])
        .some((key) => optional.includes(key) && !parts.privateKeys(branch).includes(key))
    if (subschemasOf(schema, ['oneOf']).some(losesKey)) {
      const exact = mapSubschemas({ oneOf: schema.oneOf }, (branch) => rewrite(branch, []))
      copy.allOf = [...(copy.allOf ?? []), { anyOf: copy.oneOf }, { if: { anyOf: exact.oneOf }, then: exact }]
      delete copy.oneOf
    }
    return copy
  }

  return { root: rewrite(root, []), definitions }
}
