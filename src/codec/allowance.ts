// A few bytes of a body can become a hundred in memory. Each bound here follows the size of the body.
import { BYTES } from '../model/zero.js'
import { isRecord } from '../util/records.js'

/** Arrays and objects in this many bytes of JSON. */
export const mostObjects = (size: number): number => 300_000 + Math.floor(size / 16)

/** Different names in this many bytes of a form, or elements in XML. */
export const mostNames = (size: number): number => 300_000 + Math.floor(size / 64)

/** The XML parser takes 32 bytes for each one just to report a syntax error. */
export const MOST_XML_BYTES = 4 * 2 ** 20

const [FREE_BYTES, TIMES_THE_BODY] = [16_000_000, 10]

/** The memory that zeros and defaults may take for one body, where each `{}` can ask for a whole struct of them. */
export class Allowance {
  #spent = 0
  #size = 0
  #unmeasured: unknown[] = []

  get most(): number {
    return FREE_BYTES + TIMES_THE_BODY * this.#size
  }

  /** A value that was sent. It is measured only once the free bytes are spent, which few bodies do. */
  receive(value: unknown): void {
    this.#unmeasured.push(value)
  }

  /** Lets go of what was received, as a stream must. `size` is that of the whole body so far, if it is known. */
  settle(size = this.#size): void {
    this.#unmeasured = []
    this.#size = size
  }

  spend(bytes: number): boolean {
    return (this.#spent += bytes) <= this.most || this.#measure()
  }

  /** Stops once the spent bytes are covered, so it also ends on a cyclic value. */
  #measure(): boolean {
    while (this.#spent > this.most) {
      if (this.#unmeasured.length === 0) return false
      this.#size += sizeOf(this.#unmeasured.pop(), this.#unmeasured)
    }
    return true
  }
}

/** The fewest bytes of JSON that can hold a value, apart from the values in it. Those are added to `inner`. */
function sizeOf(value: unknown, inner: unknown[]): number {
  if (typeof value === 'string') return value.length + 2
  // 1e9 is three bytes.
  if (typeof value === 'number') return Math.min(String(value).length, 3)
  if (value === null || typeof value === 'boolean') return 4
  if (Array.isArray(value)) {
    for (const item of value) inner.push(item)
    return value.length + 1
  }
  if (ArrayBuffer.isView(value)) return value.byteLength
  if (!isRecord(value)) return 0
  let size = 2
  for (const key of Object.keys(value)) {
    size += key.length + 3
    inner.push(value[key])
  }
  return size
}

/** What it takes to fill in a default that is decoded anew for each object. */
export function bytesOfDefault(json: unknown): number {
  // Text may become a Date or a Buffer. Parsing that again for each object costs as much as keeping it.
  if (typeof json === 'string') return 2 * (BYTES.instance + json.length)
  if (typeof json !== 'object' || json === null) return BYTES.entry
  return Object.values(json).reduce<number>((sum, inner) => sum + bytesOfDefault(inner), BYTES.instance)
}
