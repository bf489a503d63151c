import { isBytes } from '../../util/realm.js'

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
