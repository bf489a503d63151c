/** Builds one function from text. Values come in as constants and names as JSON strings, so neither can become code. */
export class Source {
  readonly #constants: unknown[] = []
  #names = 0

  /** The name under which the code sees `value`. */
  constant(value: unknown): string {
    return `k${this.#constants.push(value) - 1}`
  }

  variable(): string {
    return `v${this.#names++}`
  }

  compile<F>(parameters: string, body: string): F {
    const constants = this.#constants.map((_, index) => `const k${index} = k[${index}];`).join('')
    return new Function('k', `"use strict"; ${constants}\nreturn function (${parameters}) {\n${body}\n}`)(
      this.#constants,
    ) as F
  }

  /** Code that reads a property, but not what every object inherits under that name. */
  property(object: string, key: string): string {
    const read = `${object}[${literal(key)}]`
    return key in Object.prototype ? `(Object.hasOwn(${object}, ${literal(key)}) ? ${read} : undefined)` : read
  }

  /** Code that tells an object of fields from an array, a Date, a Map and their like. */
  isObject(value: string): string {
    return `(typeof ${value} === "object" && ${value} !== null && (${value}.constructor === Object || ${this.constant(hasObjectTag)}(${value})))`
  }
}

export function literal(text: string): string {
  return JSON.stringify(text)
}

export function hasObjectTag(value: object): boolean {
  return Object.prototype.toString.call(value) === '[object Object]'
}

/** Compiles a function for each key once. One that is met again while it compiles is called through its entry. */
export class FunctionCache<Key extends object, F extends (a: never, b: never, c: never) => unknown> {
  readonly #functions = new WeakMap<Key, F>()

  get(key: Key, compile: () => F): F {
    const known = this.#functions.get(key)
    if (known) return known
    const recursive = (a: never, b: never, c: never): unknown => compiled(a, b, c)
    this.#functions.set(key, recursive as F)
    const compiled = compile()
    this.#functions.set(key, compiled)
    return compiled
  }
}
