// TypeBox writes draft 7 and refers by `$id`. Ajv 2020 and OpenAPI need draft 2020-12 and pointers.
import { REFINEMENTS } from '../descriptor/typebox-v1.js'
import { isRecord, mapValues } from '../util/records.js'
import { mapSubschemas, subschemasOf, type JsonSchema } from './json-schema.js'
import {
  BARRED_BY,
  ITEM_KEYWORDS,
  OUTSIDE_TYPEBOX,
  isBarredFrom,
  place,
  referenceOf,
  targetOf,
  type Direction,
  type OneWay,
  type Placed,
  type Scope,
} from './references.js'

/** `wanted` in the letters that OpenAPI allows, with a number behind it if it is taken. */
export function freeName(wanted: string, isTaken: (name: string) => boolean): string {
  const stem = wanted.replace(/[^\w.-]/g, '_')
  let name = stem
  for (let n = 2; isTaken(name); n++) name = `${stem}${n}`
  return name
}

/** Schemas that are referred to, each under a name of its own. */
export class Definitions {
  readonly schemas = new Map<string, JsonSchema>()
  readonly #names = new Map<unknown, string>()

  constructor(readonly prefix: string) {}

  /** The pointer to the schema that `key` stands for. It is built once, and may refer to itself. */
  refer(key: unknown, wanted: string, build: () => JsonSchema): string {
    let name = this.#names.get(key)
    if (name === undefined) {
      name = freeName(wanted, (each) => this.schemas.has(each))
      this.#names.set(key, name)
      this.schemas.set(name, {}).set(name, build())
    }
    return this.prefix + name
  }

  /** The schema behind a pointer that `refer` gave. */
  target(pointer: string | undefined): JsonSchema | undefined {
    return pointer?.startsWith(this.prefix) ? this.schemas.get(pointer.slice(this.prefix.length)) : undefined
  }

  readonly scope: Scope = (pointer) => {
    const schema = this.target(pointer)
    return schema && { schema, scope: this.scope }
  }
}

/** Once references are pointers, these say nothing. `nullable` becomes a type. */
const LEFT_OUT = ['$id', '$schema', '$defs', 'definitions', '$anchor', '$dynamicAnchor', '$recursiveAnchor', 'nullable']

type Referrer = Pick<Definitions, 'refer'>

/** For `input` it leaves out readOnly properties, and for `output` writeOnly ones. */
export function toDraft2020(schema: JsonSchema, definitions: Referrer, direction: Direction = 'both'): JsonSchema {
  return convert(place(schema, OUTSIDE_TYPEBOX), definitions, direction)
}

function keepTo(direction: OneWay, converted: JsonSchema, { schema, scope }: Placed): void {
  delete converted[BARRED_BY[direction]]
  if (direction === 'output') delete converted.default
  const properties: JsonSchema = (scope !== OUTSIDE_TYPEBOX && schema.properties) || {}
  const barred = Object.keys(properties).filter(
    (key) => isRecord(properties[key]) && isBarredFrom(properties[key], direction, scope),
  )
  const travelling = (keys: string[]): string[] => keys.filter((key) => !barred.includes(key))
  for (const key of barred) delete converted.properties[key]
  if (Array.isArray(converted.required)) converted.required = travelling(converted.required)
  if (converted.dependentRequired) converted.dependentRequired = mapValues(converted.dependentRequired, travelling)
}

function convert(placed: Placed, definitions: Referrer, direction: Direction): JsonSchema {
  const { schema, scope } = placed
  const kept = Object.entries(schema).filter(([keyword]) => !LEFT_OUT.includes(keyword))
  const converted = mapSubschemas(Object.fromEntries(kept), (inner) =>
    convert(place(inner, scope), definitions, direction),
  )
  if (REFINEMENTS in schema) Object.assign(converted, { [REFINEMENTS]: schema[REFINEMENTS] })

  const target = targetOf(placed)
  if (target) {
    const name = target.schema.$id ?? referenceOf(schema)?.split('/').pop()
    delete converted.$dynamicRef
    delete converted.$recursiveRef
    converted.$ref = definitions.refer(target.schema, name, () => convert(target, definitions, direction))
  }
  // As in a DTO, a property with a default need not be sent.
  if (scope !== OUTSIDE_TYPEBOX && Array.isArray(schema.required)) {
    converted.required = schema.required.filter((key: string) => schema.properties?.[key]?.default === undefined)
  }
  // A reader of the document looks for the mark on the array, and not on its items.
  for (const item of subschemasOf(schema, ITEM_KEYWORDS)) {
    if (isBarredFrom(item, 'input', scope)) converted.readOnly = true
    if (isBarredFrom(item, 'output', scope)) converted.writeOnly = true
  }
  if (direction !== 'both') keepTo(direction, converted, placed)
  if (schema.nullable === true && schema.type) converted.type = [...new Set([schema.type, 'null'].flat())]
  if (Array.isArray(schema.items)) {
    const { items, additionalItems, ...rest } = converted
    return { ...rest, prefixItems: items, ...(additionalItems !== undefined && { items: additionalItems }) }
  }
  return converted
}
