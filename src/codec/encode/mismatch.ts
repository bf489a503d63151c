/** Gives JSON text, or throws a Mismatch. */
export type Encode = (value: unknown, request?: unknown) => string

/** The same, into the `output`. */
export type Write = (value: unknown) => void

function kindOf(value: unknown): string {
  if (value === undefined) return 'missing'
  if (value === null) return 'null'
  if (typeof value !== 'object') return `a ${typeof value}`
  const name: unknown = Object.getPrototypeOf(value)?.constructor?.name
  if (Array.isArray(value)) return 'an array'
  return typeof name === 'string' && name !== 'Object' && name !== '' ? `an instance of ${name}` : 'an object'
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
    const isName = typeof key === 'string' && /^[A-Za-z_$][\w$]{0,99}$/.test(key)
    thrown.#path =
      (isName ? `.${key}` : `[${JSON.stringify(typeof key === 'string' ? key.slice(0, 100) : key)}]`) + thrown.#path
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
