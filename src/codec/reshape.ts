import { isForOtherSide, type JsonSchema } from '../schema/json-schema.js'
import { isRecord } from '../tags/tag-value.js'
import { setOwn } from './run.js'

interface Context {
  readonly direction: 'input' | 'output'
  readonly fillsDefaults: boolean
  readonly $defs: Readonly<Record<string, JsonSchema>>
  readonly compile: (schema: JsonSchema) => (value: unknown) => boolean
}

/**
 * Does for a TypeBox field what tags do for a DTO, on a copy. A request loses its readOnly properties
 * and gains defaults; a response loses its writeOnly properties and those that are not declared.
 */
export function reshape(
  root: JsonSchema,
  { direction, fillsDefaults, $defs, compile }: Context,
): (value: unknown) => unknown {
  const validators = new Map<JsonSchema, (value: unknown) => boolean>()
  const patterns = new Map<string, RegExp>()
  const isInput = direction === 'input'

  function matches(pattern: string, key: string): boolean {
    if (!patterns.has(pattern)) patterns.set(pattern, new RegExp(pattern, 'u'))
    return patterns.get(pattern)?.test(key) === true
  }

  function fits(branch: JsonSchema, value: unknown): boolean {
    if (!validators.has(branch)) validators.set(branch, compile(branch))
    return validators.get(branch)?.(value) === true
  }

  /** Every schema that speaks of this value: through references, `allOf`, and the branches that it fits. */
  function applying(schema: unknown, value: unknown): JsonSchema[] {
    if (!isRecord(schema)) return []
    const { $ref, allOf = [], anyOf, oneOf } = schema as JsonSchema
    const branches: JsonSchema[] = anyOf ?? oneOf ?? []
    const fitting = branches.filter((branch) => fits(branch, value))
    // A value may fit only once its defaults are filled or its private properties are gone.
    const chosen = fitting.length > 0 ? fitting : branches.filter((branch) => couldFit(branch, value)).slice(0, 1)
    return [
      schema,
      ...[$ref && $defs[$ref.split('/').pop()], ...allOf, ...chosen].flatMap((part) => applying(part, value)),
    ]
  }

  /** Tries only the value's own level, so that nested unions do not multiply the work. */
  function couldFit(branch: JsonSchema, value: unknown): boolean {
    if (!isRecord(value)) return branch.type === 'array'
    const properties = applying(branch, value).flatMap((schema) => Object.entries<JsonSchema>(schema.properties ?? {}))
    return (
      properties.length > 0 &&
      properties.every(([key, property]) => !('const' in property) || property.const === value[key])
    )
  }

  function visit(candidates: readonly unknown[], value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value
    const schemas = candidates.flatMap((schema) => applying(schema, value))
    if (schemas.length === 0) return value
    if (Array.isArray(value)) {
      return value.map((item, index) =>
        visit(
          schemas.map((schema) => schema.prefixItems?.[index] ?? schema.items),
          item,
        ),
      )
    }
    return visitObject(schemas, value as Record<string, unknown>)
  }

  function visitObject(schemas: readonly JsonSchema[], value: Record<string, unknown>): unknown {
    const copy: Record<string, unknown> = {}
    const keepsUndeclared =
      isInput || !schemas.some(({ properties, patternProperties }) => properties ?? patternProperties)
    for (const [key, entry] of Object.entries(value)) {
      const declared = schemas.flatMap((schema) => schemasOfProperty(schema, key))
      const isOtherSide = declared.some((property) => isForOtherSide(property, direction))
      if (!isOtherSide && (keepsUndeclared || declared.length > 0)) setOwn(copy, key, visit(declared, entry))
    }
    for (const [key, property] of fillsDefaults
      ? schemas.flatMap(({ properties = {} }) => Object.entries<JsonSchema>(properties))
      : []) {
      if (property.default === undefined || isForOtherSide(property, direction) || Object.hasOwn(copy, key)) continue
      setOwn(copy, key, visit([property], structuredClone(property.default)))
    }
    return copy
  }

  function schemasOfProperty(
    { properties = {}, patternProperties = {}, additionalProperties }: JsonSchema,
    key: string,
  ): JsonSchema[] {
    const found = Object.keys(patternProperties)
      .filter((pattern) => matches(pattern, key))
      .map((pattern) => patternProperties[pattern])
    if (Object.hasOwn(properties, key)) found.push(properties[key])
    return found.length === 0 && additionalProperties ? [additionalProperties] : found
  }

  const isNeeded = !isInput || /"(?:default|readOnly)":/.test(JSON.stringify([root, $defs]))
  return isNeeded ? (value) => visit([root], value) : (value) => value
}
