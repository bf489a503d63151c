import { typeboxOf } from '../../model/type.js'
import type { Parent } from '../../model/zero.js'
import { partsOf, type SchemaBuilder } from '../../schema/schema-builder.js'
import type { Member, ObjectSchema } from '../../schema/struct-schema.js'
import { extrasOf, isNode, type Node } from '../../tags/schema-extras.js'
import { isBytes } from '../../util/records.js'
import type { Path } from '../decoding.js'

/** Gives JSON text, or throws a Mismatch. `request` is the one that is being answered, if any. */
export type Encode = (value: unknown, request?: unknown) => string

/** The same, into the `output`. */
export type Write = (value: unknown) => void

/** Replaces a map's key in a path, as the key may be a secret. */
export const SOME_KEY = '*'

/** Names a Promise, a stream or their like, which would otherwise be written as `{}`. */
export function unreadKindOf(value: object): string | undefined {
  const has = (method: PropertyKey): boolean => typeof Reflect.get(value, method) === 'function'
  if (has('then')) return 'a Promise'
  if (has('getReader') || (has('pipe') && has('on'))) return 'a stream'
  if (has(Symbol.asyncIterator)) return 'an async iterable'
  return Reflect.get(value, Symbol.toStringTag) === 'Response' ? 'a fetch Response' : undefined
}

function kindOf(value: unknown): string {
  if (value === undefined) return 'missing'
  if (value === null) return 'null'
  if (typeof value !== 'object') return `a ${typeof value}`
  const name: unknown = Object.getPrototypeOf(value)?.constructor?.name
  if (Array.isArray(value)) return 'an array'
  if (isBytes(value)) return name === 'Buffer' ? 'a Buffer' : 'a Uint8Array'
  const isNamed = typeof name === 'string' && name !== 'Object' && name !== ''
  return unreadKindOf(value) ?? (isNamed ? `an instance of ${name}` : 'an object')
}

/** A value that its DTO does not describe. The message says where, and what kind of value it is, but never which. */
export class Mismatch extends TypeError {
  readonly #demand: string
  readonly #found: string
  readonly #frames = this.stack?.replace(/^.*/, '') ?? ''
  #path = ''

  constructor(demand: string, value: unknown, options?: ErrorOptions) {
    super('', options)
    const allowsNull =
      value === null && !demand.endsWith(' is required') ? '; make the field a pointer to allow null' : ''
    this.#demand = demand
    this.#found = kindOf(value) + allowsNull
    this.#word()
  }

  /** Adds a step to the front of the path of what was thrown. So no path is made until something is wrong. */
  static under(thrown: unknown, key: string | number): unknown {
    if (!(thrown instanceof Mismatch)) return thrown
    const isName = typeof key === 'string' && /^[A-Za-z_$][\w$]*$/.test(key)
    thrown.#path = (isName ? `.${key}` : `[${key === SOME_KEY ? key : JSON.stringify(key)}]`) + thrown.#path
    thrown.#word()
    return thrown
  }

  #word(): void {
    this.message = `${this.#demand}, but ${this.#path.replace(/^\./, '') || 'it'} is ${this.#found}`
    // The stack starts with the message as it was at first, and is what a crash prints.
    this.stack = `${this.name}: ${this.message}${this.#frames}`
  }
}

export function thrower(demand: string): (value: unknown) => never {
  return (value) => {
    throw new Mismatch(demand, value)
  }
}

// A path as a 500 may show it. A map's key is data, such as a session's token.

/** The names that a TypeBox schema gives to properties, at any depth. */
function namesIn(schema: object): Set<string> {
  const [names, parts] = [new Set<string>(), new Set([schema as Parent])]
  for (const part of parts) {
    for (const name of Object.keys(part.properties ?? {})) names.add(name)
    for (const inner of Object.values(part)) if (typeof inner === 'object' && inner) parts.add(inner as Parent)
  }
  return names
}

/** Keeps the indexes and the declared names of a path into `json`, and has `SOME_KEY` for each other step. */
export function shownPath(schemas: SchemaBuilder, root: Node | ObjectSchema, json: unknown, path: Path): Path {
  let place: Pick<Member, 'node' | 'layout'> | undefined = isNode(root) ? { node: root, layout: 'json' } : undefined
  let names: Set<string> | undefined
  let value = json
  return path.map((step, index) => {
    const holder = value
    value = (holder as Parent | null | undefined)?.[step]
    const typebox = place && typeboxOf(extrasOf(place.node).type)
    if (typebox) [place, names] = [undefined, namesIn(typebox)]
    const { item, object } = place
      ? partsOf(schemas, place, holder)
      : index === 0 && !isNode(root)
        ? { object: root }
        : {}
    const member = object?.members.find(({ key }) => key === step)
    place = member ?? (item && { node: item, layout: 'json' })
    if (Array.isArray(holder)) return Number(step)
    return (member ?? names?.has(String(step))) ? step : SOME_KEY
  })
}
