// What generated encoders call.
import type { GoType } from '../../descriptor/go-type.js'

// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/

/** Up to this length a loop beats starting the regular expression. */
const SHORT_STRING = 32

/** The inside of a JSON string. */
export function escapeString(text: string): string {
  if (text.length > SHORT_STRING) return NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code < 0x20 || code === 0x22 || code === 0x5c || (code & 0xf800) === 0xd800) {
      return JSON.stringify(text).slice(1, -1)
    }
  }
  return text
}

/** '', '.01', … '.1', … '.99' */
const HUNDREDTHS = Array.from({ length: 100 }, (_, count) => String(count / 100).slice(1))

/** As String(value). Printing a fraction is slow, and most that an API sends are prices. */
export function writeFloat(value: number): string {
  const count = Math.round(value * 100)
  if (count / 100 !== value || count < 0 || count > 0x3fffffff) return String(value)
  return `${(count / 100) | 0}${HUNDREDTHS[count % 100]}`
}

export function writeBase64(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64')
}

export function encodeAny(value: unknown, label: string): string {
  const text =
    typeof value === 'number' && !Number.isFinite(value)
      ? undefined
      : (JSON.stringify(value ?? null) as string | undefined)
  return text ?? thrower(`${label} must be a JSON value`)()
}

/** What `omitempty` leaves out. As in Go, that is only null behind a pointer or in an `any`. */
export function isEmpty(value: unknown, type: GoType): boolean {
  if (value === null || type.pointer) return value === null
  switch (type.kind) {
    case 'string':
      return value === ''
    case 'int':
    case 'float':
      return value === 0 || value === 0n
    case 'bool':
      return value === false
    case 'slice':
    case 'bytes':
      return (Array.isArray(value) || value instanceof Uint8Array) && value.length === 0
    case 'map':
      return Object.prototype.toString.call(value) === '[object Object]' && Object.keys(value as object).length === 0
    default:
      return false
  }
}

export function thrower(message: string): () => never {
  return () => {
    throw new TypeError(message)
  }
}
