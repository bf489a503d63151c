// TypeBox writes draft 7 and refers by `$id`. Ajv 2020 and OpenAPI need draft 2020-12 and pointers.
import { eachSchema, mapSubschemas, type JsonSchema } from './json-schema.js'

/** On a TypeBox field's schema: the schema as the user gave it, within which its references resolve. */
export const SOURCE = Symbol('source')

/** Schemas that are referred to, each under a name of its own. */
export class Definitions {
  readonly schemas = new Map<string, JsonSchema>()
  readonly #names = new Map<unknown, string>()

  constructor(
    readonly prefix: string,
    readonly isReserved: (name: string) => boolean = () => false,
  ) {}

  /** The pointer to the schema that `key` stands for. It is built once, and may refer to itself. */
  refer(key: unknown, wanted: string, build: () => JsonSchema): string {
    let name = this.#names.get(key)
    if (name === undefined) {
      const stem = wanted.replace(/[^\w.-]/g, '_')
      name = stem
      for (let n = 2; this.schemas.has(name) || this.isReserved(name); n++) name = `${stem}${n}`
      this.#names.set(key, name)
      this.schemas.set(name, {})
      this.schemas.set(name, build())
    }
    return this.prefix + name
  }
}

type Targets = ReadonlyMap<string, JsonSchema>

function targetsIn(source: JsonSchema): Targets {
  const targets = new Map<string, JsonSchema>([['#', source]])
  eachSchema(source, (schema) => {
    if (schema.$id) targets.set(schema.$id, schema)
    for (const keyword of ['$defs', 'definitions']) {
      for (const [name, target] of Object.entries<JsonSchema>(schema[keyword] ?? {})) {
        targets.set(`#/${keyword}/${name}`, target)
      }
    }
  })
  return targets
}

export function toDraft2020(schema: JsonSchema, definitions: Definitions, outer: Targets = new Map()): JsonSchema {
  const source = (schema as { [SOURCE]?: JsonSchema })[SOURCE]
  const targets = source ? targetsIn(source) : outer
  const kept = Object.entries(schema).filter(
    ([keyword]) => !['$id', '$schema', '$defs', 'definitions', 'nullable'].includes(keyword),
  )
  const converted = mapSubschemas(Object.fromEntries(kept), (subschema) => toDraft2020(subschema, definitions, targets))

  const target = targets.get(schema.$ref)
  if (target) {
    const name = target.$id ?? schema.$ref.split('/').pop()
    converted.$ref = definitions.refer(target, name, () => toDraft2020(target, definitions, targets))
  }
  // As in a DTO, a property with a default need not be sent.
  if (targets.size > 0 && Array.isArray(schema.required)) {
    converted.required = schema.required.filter((key: string) => schema.properties?.[key]?.default === undefined)
  }
  if (schema.nullable === true && schema.type) converted.type = [...new Set([schema.type, 'null'].flat())]
  if (Array.isArray(schema.items)) {
    const { items, additionalItems, ...rest } = converted
    return { ...rest, prefixItems: items, ...(additionalItems !== undefined && { items: additionalItems }) }
  }
  return converted
}
