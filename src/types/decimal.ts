import * as Type from '@sinclair/typebox'
import type { Scalar } from './scalar.js'

const PLAIN = /^[+-]?[0-9]+(\.[0-9]+)?$/
const SCIENTIFIC = /^([+-]?)(\d+)(?:\.(\d+))?e([+-]?\d{1,3})$/i

/** A number or its text without an exponent, which decimal.js and JavaScript write for very large and small ones. */
export function plainDecimal(value: unknown): string | undefined {
  if (!['string', 'number', 'bigint'].includes(typeof value)) return undefined
  const text = String(value)
  if (PLAIN.test(text)) return text
  const [, sign, whole, fraction = '', exponent] = SCIENTIFIC.exec(text) ?? []
  if (whole === undefined) return undefined
  const point = whole.length + Number(exponent)
  const digits = '0'.repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, '0')
  const at = Math.max(point, 1)
  return `${sign}${digits.slice(0, at)}${at < digits.length ? '.' : ''}${digits.slice(at)}`
}

/** Text that sorts as the number does: its sign, the length of its whole part, and its digits. */
export function decimalKey(text: string): string {
  const [padded = '', fraction = ''] = text.replace(/^[+-]/, '').split('.')
  const whole = padded.replace(/^0+/, '')
  let end = fraction.length
  while (fraction[end - 1] === '0') end--
  const size = String(whole.length).padStart(9, '0') + whole + fraction.slice(0, end)
  if (!text.startsWith('-') || (whole === '' && end === 0)) return `1${size}`
  return `0${size.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`
}

export const decimal: Scalar<string> = {
  kind: 'string',
  schema: Type.String({ format: 'decimal', pattern: PLAIN.source }),
  expected: 'a string that holds a decimal number, such as "19.90"',
  example: '19.90',
  zero: '0',
  read: (json) => (typeof json === 'string' && PLAIN.test(json) ? json : undefined),
  write: plainDecimal,
  key: (value) => decimalKey(String(value)),
  order: 'decimal',
  param(text) {
    if (PLAIN.test(text.trim())) return text.trim()
    throw new Error(`"${text}" is not a decimal number`)
  },
}
