// Where generated encoders write their JSON.
// Joining thousands of small strings leaves as much garbage, so short ASCII goes into one buffer, and becomes a string in one step.
import { host } from '../../util/host.js'

const SIZE = 32 * 1024
/** The longest text that is copied into the buffer. For a longer one, the engine's own loops are faster. */
const SHORT = 64
/** Past this, the next piece may not fit. */
const FULL = SIZE - 2 * SHORT

const [QUOTE, MINUS, POINT, ZERO, BACKSLASH] = [0x22, 0x2d, 0x2e, 0x30, 0x5c]
export const MARKS = { '{': 0x7b, '}': 0x7d, '[': 0x5b, ']': 0x5d, ',': 0x2c, ':': 0x3a }

// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/

class Output {
  readonly #bytes = new Uint8Array(SIZE)
  readonly #view = new DataView(this.#bytes.buffer)
  #readAscii: ((length: number) => string) | undefined
  /** What has been written is `#text`, and then this many bytes. */
  #at = 0
  #text = ''

  /** Gives what `write` writes. A getter or a `toJSON` may start another encoding inside it. */
  capture(write: (value: unknown) => void, value: unknown): string {
    const outer = this.#flush()
    this.#text = ''
    try {
      write(value)
      return this.#flush()
    } finally {
      this.#at = 0
      this.#text = outer
    }
  }

  #flush(): string {
    if (this.#at > 0) this.#text += (this.#readAscii ??= host.asciiReader(this.#bytes))(this.#at)
    this.#at = 0
    return this.#text
  }

  /** The place for one short piece. */
  #room(): number {
    if (this.#at > FULL) this.#flush()
    return this.#at
  }

  mark(byte: number): void {
    const at = this.#room()
    this.#bytes[at] = byte
    this.#at = at + 1
  }

  /** A mark, and then the text that `packed` has turned into these arguments. */
  markAndPacked(byte: number, first: number, second: number, length: number): void {
    const at = this.#room()
    this.#bytes[at] = byte
    this.#view.setFloat64(at + 1, first, true)
    this.#view.setFloat64(at + 9, second, true)
    this.#at = at + 1 + length
  }

  /** Text that is JSON already. */
  json(text: string): void {
    if (text.length <= SHORT) {
      const at = this.#room()
      let seen = 0
      for (let index = 0; index < text.length; index++) {
        const code = text.charCodeAt(index)
        this.#bytes[at + index] = code
        seen |= code
      }
      if (seen < 0x80) return void (this.#at = at + text.length)
    }
    this.#text = this.#flush() + text
  }

  string(text: string): void {
    const { length } = text
    if (length > SHORT) return this.#otherString(text)
    const bytes = this.#bytes
    const at = this.#room()
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index)
      if (code < 0x20 || code > 0x7f || code === QUOTE || code === BACKSLASH) return this.#otherString(text)
      bytes[at + 1 + index] = code
    }
    bytes[at] = bytes[at + length + 1] = QUOTE
    this.#at = at + length + 2
  }

  #otherString(text: string): void {
    if (NEEDS_ESCAPE.test(text)) return this.json(JSON.stringify(text))
    this.mark(QUOTE)
    this.#text = this.#flush() + text
    this.mark(QUOTE)
  }

  boolean(value: boolean): void {
    const at = this.#room()
    this.#view.setFloat64(at, value ? TRUE : FALSE, true)
    this.#at = at + (value ? 4 : 5)
  }

  /** As String(value). Printing a fraction is slow, and most that an API sends are prices. */
  number(value: number): void {
    const size = Math.abs(value)
    const whole = size | 0
    if (whole === size) return this.#integer(whole, value < 0)
    const hundredths = Math.round(size * 100)
    if (hundredths / 100 !== size || hundredths > 0x3fffffff) return this.json(String(value))
    this.#integer(whole, value < 0)
    const fraction = (hundredths | 0) - whole * 100
    const at = this.#at
    this.#bytes[at] = POINT
    this.#bytes[at + 1] = ZERO + ((fraction / 10) | 0)
    this.#bytes[at + 2] = ZERO + (fraction % 10)
    this.#at = at + (fraction % 10 === 0 ? 2 : 3)
  }

  #integer(size: number, isNegative: boolean): void {
    let at = this.#room()
    if (isNegative) this.#bytes[at++] = MINUS
    for (let rest = size; rest > 9; rest = (rest / 10) | 0) at++
    this.#at = at + 1
    let rest = size
    do this.#bytes[at--] = ZERO + (rest % 10)
    while ((rest = (rest / 10) | 0) > 0)
  }
}

/** Up to 16 ASCII characters as two doubles, which are copied eight bytes at a time. No such bytes make a NaN. */
export function packed(text: string): [first: number, second: number, length: number] | undefined {
  if (!/^[ -~]{0,16}$/.test(text)) return undefined
  const view = new DataView(new ArrayBuffer(16))
  for (let index = 0; index < text.length; index++) view.setUint8(index, text.charCodeAt(index))
  return [view.getFloat64(0, true), view.getFloat64(8, true), text.length]
}

const [TRUE, FALSE] = ['true', 'false'].map((word) => packed(word)?.[0]) as [number, number]

/** An encoding never waits, and takes its text away, so one buffer serves them all. */
export const output = new Output()
