// Percent-encoding. Nothing here throws on bad text: an error for each of a million names would take seconds.
import { isUtf8 } from 'node:buffer'
import { unreadable } from '../../types/scalar.js'

export const BAD_ESCAPE = unreadable('must be percent-encoded UTF-8, with %25 for a percent sign')

/** Gives the text of the first `length` bytes, or the symbol that stands in for it. */
export type ReadBytes = (bytes: Buffer, length: number) => string | symbol

const [PERCENT, PLUS, SPACE] = [0x25, 0x2b, 0x20]
/** Each digit's value plus one, and 0 for any other byte. */
const HEX_DIGITS = Int8Array.from({ length: 256 }, (_, byte) => parseInt(String.fromCharCode(byte), 16) + 1)

/** Undoes the escapes of `source` from `start` to `end`, into `target`. Gives the length, or -1 for a bad escape. */
function unescapeInto(target: Buffer, source: Buffer, start: number, end: number, plus: number): number {
  let length = 0
  for (let at = start; at < end; at++) {
    let byte = source[at] as number
    if (byte === PLUS) byte = plus
    else if (byte === PERCENT) {
      if (at + 2 >= end) return -1
      const high = (HEX_DIGITS[source[++at] as number] as number) - 1
      const low = (HEX_DIGITS[source[++at] as number] as number) - 1
      if (high < 0 || low < 0) return -1
      byte = high * 16 + low
    }
    target[length++] = byte
  }
  return length
}

export function utf8Reader(otherwise: symbol): ReadBytes {
  return (bytes, length) => (isUtf8(bytes.subarray(0, length)) ? bytes.toString('utf8', 0, length) : otherwise)
}

export const readUtf8 = utf8Reader(BAD_ESCAPE)

/** As decodeURIComponent: a plus sign stays. */
export function percentDecode(text: string): string | symbol {
  if (!text.includes('%')) return text
  const bytes = Buffer.from(text)
  const length = unescapeInto(bytes, bytes, 0, bytes.length, PLUS)
  return length < 0 ? BAD_ESCAPE : readUtf8(bytes, length)
}

/** Visits each pair of `a=1&b=2`. One whose name cannot be read is no field's, unless only a key in brackets is at fault. */
export function eachPair(bytes: Buffer, read: ReadBytes, visit: (name: string, value: string | symbol) => void): void {
  const text = bytes.toString('latin1')
  const scratch = Buffer.allocUnsafe(bytes.length)

  function token(start: number, end: number): string | symbol {
    for (let at = start; at < end; at++) {
      const byte = bytes[at] as number
      if (byte !== PERCENT && byte !== PLUS && byte < 0x80) continue
      const length = unescapeInto(scratch, bytes, start, end, SPACE)
      return length < 0 ? BAD_ESCAPE : read(scratch, length)
    }
    return text.slice(start, end)
  }

  for (let start = 0, end = 0; start < text.length; start = ++end) {
    let equals = -1
    for (; end < text.length && text[end] !== '&'; end++) if (equals < 0 && text[end] === '=') equals = end
    if (end === start) continue
    const name = token(start, equals < 0 ? end : equals)
    if (typeof name === 'string') visit(name, equals < 0 ? '' : token(equals + 1, end))
    else {
      const [root] = /^[\w.-]+(?=\[|%5[Bb])/.exec(text.slice(start, Math.min(end, start + 200))) ?? []
      if (root) visit(root, name)
    }
  }
}
