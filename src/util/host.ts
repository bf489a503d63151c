// What differs between Node and a browser. These ways work in both; node/host.ts puts Node's own in their place.
import { BoundedMap } from './remember.js'

export interface Host {
  warn(message: string): void
  /** The file that a URL in a stack stands for. */
  fileOf(url: string): string
  /** What messages call the class that holds a `[]byte`. */
  bytesName: string
  isOwnBytes(value: unknown): value is Uint8Array
  emptyBytes(): Uint8Array
  fromBase64(text: string): Uint8Array
  toBase64(bytes: Uint8Array): string
  /** Gives a function that reads the first bytes of an array, which are ASCII. */
  asciiReader(bytes: Uint8Array): (length: number) => string
  /** The length in UTF-8. */
  byteLength(text: string): number
}

export const WARNING_NAME = 'FastifyStructTagsWarning'

export const host: Host = {
  warn: (message) => console.warn(`${WARNING_NAME}: ${message}`),
  fileOf: (url) => url,
  bytesName: 'a Uint8Array',
  isOwnBytes: (value) => value instanceof Uint8Array,
  emptyBytes: () => new Uint8Array(),
  fromBase64: (text) => Uint8Array.from(atob(text), (char) => char.charCodeAt(0)),
  toBase64: (bytes) => btoa(bytes.reduce((text, byte) => text + String.fromCharCode(byte), '')),
  asciiReader(bytes) {
    const decoder = new TextDecoder()
    return (length) => decoder.decode(bytes.subarray(0, length))
  },
  byteLength: (text) => new TextEncoder().encode(text).length,
}

/** Holds a part that is too large for every bundle. tables/install.ts fills it. */
export class TableSlot<T> {
  value: T | undefined

  neededBy(user: string): T {
    if (this.value) return this.value
    throw new Error(`in a bundle, ${user} needs this line first: import 'fastify-struct-tags/core/tables'`)
  }
}

/** For what works, but is probably not what was meant. */
export function warn(message: string): void {
  host.warn(message)
}

/** Gives each warning of one app or registry once. */
export class Warnings {
  readonly #told = new BoundedMap<string, true>()

  /** `place` is a route or a field. `detail` may differ from one time to the next. */
  tell(place: string, message: string, detail = ''): void {
    // Fastify declares a GET route a second time, for HEAD.
    const key = `${place.replace(/^HEAD /, 'GET ')}: ${message}`
    if (this.#told.has(key)) return
    this.#told.set(key, true)
    warn(`${place}: ${message}${detail}`)
  }
}
