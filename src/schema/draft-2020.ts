// TypeBox writes draft 7 and refers by `$id`. Ajv 2020 and OpenAPI need draft 2020-12 and pointers.
import { REFINEMENTS } from '../descriptor/typebox-v1.js'
import { mapSubschemas, subschemasOf, type JsonSchema } from './json-schema.js'
import { ITEM_KEYWORDS, isForOtherSide } from './one-sided.js'
import { OUTSIDE_TYPEBOX, place, referenceOf, targetOf, type Placed, type Scope } from './references.js'

const DEEPEST_BUILD = 16

/** Schemas that are referred to, each under a name of its own. */
export class Definitions {
  readonly schemas = new Map<string, JsonSchema>()
  readonly #names = new Map<unknown, string>()
  readonly #waiting: [name: string, build: () => JsonSchema][] = []
  #depth = 0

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
      this.#waiting.push([name, build])
      // A long chain of references goes on once the stack is short again.
      while (this.#depth < DEEPEST_BUILD && this.#waiting.length > 0) this.#buildLast()
    }
    return this.prefix + name
  }

  #buildLast(): void {
    const [name, build] = this.#waiting.pop() as [string, () => JsonSchema]
    this.#depth++
    this.schemas.set(name, build())
    this.#depth--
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

export function toDraft2020(schema: JsonSchema, definitions: Definitions): JsonSchema {
  return convert(place(schema, OUTSIDE_TYPEBOX), definitions)
}

function convert(placed: Placed, definitions: Definitions): JsonSchema {
  const { schema, scope } = placed
  const kept = Object.entries(schema).filter(([keyword]) => !LEFT_OUT.includes(keyword))
  const converted = mapSubschemas(Object.fromEntries(kept), (inner) => convert(place(inner, scope), definitions))
  if (REFINEMENTS in schema) Object.assign(converted, { [REFINEMENTS]: schema[REFINEMENTS] })

  const target = targetOf(placed)
  if (target) {
    const name = target.schema.$id ?? referenceOf(schema)?.split('/').pop()
    delete converted.$dynamicRef
    delete converted.$recursiveRef
    converted.$ref = definitions.refer(target.schema, name, () => convert(target, definitions))
  }
  // As in a DTO, a property with a default need not be sent.
  if (scope !== OUTSIDE_TYPEBOX && Array.isArray(schema.required)) {
    converted.required = schema.required.filter((key: string) => schema.properties?.[key]?.default === undefined)
  }
  // A reader of the document looks for the mark on the array, and not on its items.
  for (const item of subschemasOf(schema, ITEM_KEYWORDS)) {
    if (isForOtherSide(item, 'input', scope)) converted.readOnly = true
    if (isForOtherSide(item, 'output', scope)) converted.writeOnly = true
  }
  if (schema.nullable === true && schema.type) converted.type = [...new Set([schema.type, 'null'].flat())]
  if (Array.isArray(schema.items)) {
    const { items, additionalItems, ...rest } = converted
    return { ...rest, prefixItems: items, ...(additionalItems !== undefined && { items: additionalItems }) }
  }
  return converted
}
