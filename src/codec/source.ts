import { CodeForbidden } from '../descriptor/tag-error.js'
import { hasObjectTag } from '../util/records.js'

/** Builds one function from text. Values come in as constants and names as JSON strings, so neither can become code. */
export class Source {
  readonly #constants: unknown[] = []
  readonly #variables: string[] = []
  #names = 0

  /** The name under which the code sees `value`. */
  constant(value: unknown): string {
    return `k${this.#constants.push(value) - 1}`
  }

  /** Code for a value that is made on first use. So a DTO may hold itself, and is compiled only once it is met. */
  lazy(make: () => unknown): string {
    const name = this.variable()
    this.#variables.push(`var ${name};`)
    return `(${name} ??= ${this.constant(make)}())`
  }

  /** The name of what `code` gives. It runs once, outside the function, and sees the constants. */
  shared(code: string): string {
    const name = this.variable()
    this.#variables.push(`const ${name} = ${code};`)
    return name
  }

  variable(): string {
    return `v${this.#names++}`
  }

  compile<F>(parameters: string, body: string): F {
    const constants = this.#constants.map((_, index) => `const k${index} = k[${index}];`).join('')
    const text = `"use strict"; ${constants}${this.#variables.join('')}\nreturn function (${parameters}) {\n${body}\n}`
    try {
      return new Function('k', text)(this.#constants) as F
    } catch (cause) {
      throw (cause as Error).name === 'EvalError' ? new CodeForbidden(cause) : cause
    }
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
