// Where generated encoders write their JSON.
// Joining thousands of small strings leaves as much garbage, so short ASCII goes into one buffer, and becomes a string in one step.
import { host } from '../../util/host.js'

export const MARKS = { '{': 0x7b, '}': 0x7d, '[': 0x5b, ']': 0x5d, ',': 0x2c, ':': 0x3a }

// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/

interface Output {
  /** The request that the running encoding answers, if any. */
  request(): unknown
  /** Gives what `write` writes. A getter or a `toJSON` may start another encoding inside it. */
  capture(write: (value: unknown) => void, value: unknown, request?: unknown): string
  mark(byte: number): void
  /** A mark, and then the text that `packed` has turned into these arguments. */
  markAndPacked(byte: number, first: number, second: number, length: number): void
  /** Text that is JSON already. */
  json(text: string): void
  string(text: string): void
  boolean(value: boolean): void
  number(value: number): void
}

/** A closure and no class, because V8 builds the constants of a function that runs once into its machine code. */
function createOutput(): Output {
  const SIZE = 32 * 1024
  /** The longest text that is copied into the buffer. For a longer one, the engine's own loops are faster. */
  const SHORT = 64
  /** Past this, the next piece may not fit. */
  const FULL = SIZE - 2 * SHORT
  const [QUOTE, MINUS, POINT, ZERO, BACKSLASH] = [0x22, 0x2d, 0x2e, 0x30, 0x5c]
  const [TRUE, FALSE] = ['true', 'false'].map((word) => packed(word)?.[0]) as [number, number]

  const bytes = new Uint8Array(SIZE)
  const view = new DataView(bytes.buffer)
  /** What has been written is `text`, and then the bytes up to `at`. */
  const written = { text: '', at: 0 }
  let answered: unknown
  let readAscii: ((length: number) => string) | undefined

  const flush = (): string => {
    if (written.at > 0) written.text += (readAscii ??= host.asciiReader(bytes))(written.at)
    written.at = 0
    return written.text
  }

  /** The place for one short piece. */
  const room = (): number => {
    if (written.at > FULL) flush()
    return written.at
  }

  const mark = (byte: number): void => {
    const at = room()
    bytes[at] = byte
    written.at = at + 1
  }

  const json = (text: string): void => {
    if (text.length <= SHORT) {
      const at = room()
      let seen = 0
      for (let index = 0; index < text.length; index++) {
        const code = text.charCodeAt(index)
        bytes[at + index] = code
        seen |= code
      }
      if (seen < 0x80) return void (written.at = at + text.length)
    }
    written.text = flush() + text
  }

  const otherString = (text: string): void => {
    if (NEEDS_ESCAPE.test(text)) return json(JSON.stringify(text))
    mark(QUOTE)
    written.text = flush() + text
    mark(QUOTE)
  }

  const integer = (size: number, isNegative: boolean): void => {
    let at = room()
    if (isNegative) bytes[at++] = MINUS
    for (let rest = size; rest > 9; rest = (rest / 10) | 0) at++
    written.at = at + 1
    let rest = size
    do bytes[at--] = ZERO + (rest % 10)
    while ((rest = (rest / 10) | 0) > 0)
  }

  return {
    mark,
    json,

    request: () => answered,

    capture(write, value, request) {
      const outer = flush()
      const outerRequest = answered
      written.text = ''
      answered = request
      try {
        write(value)
        return flush()
      } finally {
        written.at = 0
        written.text = outer
        answered = outerRequest
      }
    },

    markAndPacked(byte, first, second, length) {
      const at = room()
      bytes[at] = byte
      view.setFloat64(at + 1, first, true)
      view.setFloat64(at + 9, second, true)
      written.at = at + 1 + length
    },

    string(text) {
      const { length } = text
      if (length > SHORT) return otherString(text)
      const at = room()
      for (let index = 0; index < length; index++) {
        const code = text.charCodeAt(index)
        if (code < 0x20 || code > 0x7f || code === QUOTE || code === BACKSLASH) return otherString(text)
        bytes[at + 1 + index] = code
      }
      bytes[at] = bytes[at + length + 1] = QUOTE
      written.at = at + length + 2
    },

    boolean(value) {
      const at = room()
      view.setFloat64(at, value ? TRUE : FALSE, true)
      written.at = at + (value ? 4 : 5)
    },

    // As String(value). Printing a fraction is slow, and most that an API sends are prices.
    number(value) {
      const size = Math.abs(value)
      const whole = size | 0
      if (whole === size) return integer(whole, value < 0)
      const hundredths = Math.round(size * 100)
      if (hundredths / 100 !== size || hundredths > 0x3fffffff) return json(String(value))
      integer(whole, value < 0)
      const fraction = (hundredths | 0) - whole * 100
      const { at } = written
      bytes[at] = POINT
      bytes[at + 1] = ZERO + ((fraction / 10) | 0)
      bytes[at + 2] = ZERO + (fraction % 10)
      written.at = at + (fraction % 10 === 0 ? 2 : 3)
    },
  }
}

/** Up to 16 ASCII characters as two doubles, which are copied eight bytes at a time. No such bytes make a NaN. */
export function packed(text: string): [first: number, second: number, length: number] | undefined {
  if (!/^[ -~]{0,16}$/.test(text)) return undefined
  const view = new DataView(new ArrayBuffer(16))
  for (let index = 0; index < text.length; index++) view.setUint8(index, text.charCodeAt(index))
  return [view.getFloat64(0, true), view.getFloat64(8, true), text.length]
}

/** Encoding is synchronous and leaves the buffer empty, so all encoders share one. */
export const output = /* @__PURE__ */ createOutput()
