import { scalarOf, type DataType, type Kind } from '../model/type.js'
import { DECIMAL } from '../types/numbers.js'

/** An integer as Go reads one in a tag: `0x`, `0b`, `0o` and a leading zero set the base. */
export function integerParam(param: string): number | bigint {
  if (/^[1-9]\d{0,14}$/.test(param)) return Number(param)
  const [, sign, digits] =
    /^([+-]?)(0[xX][\da-fA-F]+|0[bB][01]+|0[oO]?[0-7]*|[1-9]\d*)$/.exec(param.trim().replace(/(?<=\w)_(?=\w)/g, '')) ??
    []
  if (digits === undefined || /^0[oO]$/.test(digits)) throw new Error(`"${param}" is not an integer`)
  const size = BigInt(digits.replace(/^0(?=\d)/, '0o'))
  const value = sign === '-' ? -size : size
  return Number.isSafeInteger(Number(value)) ? Number(value) : value
}

export function floatParam(param: string): number {
  const value = DECIMAL.test(param.trim()) ? Number(param) : NaN
  if (!Number.isFinite(value)) throw new Error(`"${param}" is not a number`)
  return value
}

export function numberParam(param: string, type: DataType): number | bigint {
  const scalar = scalarOf(type)
  if (scalar?.param) return scalar.param(param) as number
  return type.kind === 'float' ? floatParam(param) : integerParam(param)
}

/** A parameter as a message words it. */
export function worded(value: unknown, type: DataType | undefined): string {
  return (type && scalarOf(type)?.show?.(value)) ?? String(value)
}

/** A parameter as a keyword states it, in the unit that travels. */
export function inWireUnit<Value>(value: Value, type: DataType): Value {
  const scalar = scalarOf(type)
  return scalar?.param ? (scalar.write(value) as Value) : value
}

export function boolParam(param: string): boolean {
  if (/^(?:1|t|true)$/i.test(param.trim())) return true
  if (/^(?:0|f|false)$/i.test(param.trim())) return false
  throw new Error(`"${param}" is neither true nor false`)
}

/** Splits `'dark blue' red` into words. As in Go every bare quote is dropped; `\'` keeps one. */
export function wordsParam(param: string): string[] {
  const words = param.match(/'(?:\\'|[^'])*'|\S+/g) ?? []
  if (words.length === 0) throw new Error('the list is empty')
  return words.map((word) => word.replace(/\\?'/g, (quote) => (quote.length === 2 ? "'" : '')))
}

/** How the values of one kind are measured, and what the document and messages call that. */
export interface Measure {
  readonly of: (value: never) => number
  readonly unit: string
  readonly keywords?: { readonly min: string; readonly max: string }
}

export function codePoints(text: string): number {
  let count = text.length
  for (let i = 1; i < text.length; i++) {
    if ((text.charCodeAt(i) & 0xfc00) === 0xdc00 && (text.charCodeAt(i - 1) & 0xfc00) === 0xd800) count--
  }
  return count
}

export const MEASURES: Readonly<Partial<Record<Kind, Measure>>> = {
  string: { of: codePoints, unit: 'character', keywords: { min: 'minLength', max: 'maxLength' } },
  slice: { of: (items: unknown[]) => items.length, unit: 'item', keywords: { min: 'minItems', max: 'maxItems' } },
  map: {
    of: (entries: object) => Object.keys(entries).length,
    unit: 'key',
    keywords: { min: 'minProperties', max: 'maxProperties' },
  },
  bytes: { of: (bytes: Uint8Array) => bytes.length, unit: 'byte' },
  file: { of: (file: { size: number }) => file.size, unit: 'byte' },
}

/** For example `3 characters`. */
export function counted(count: number, unit: string): string {
  return `${count} ${unit}${count === 1 ? '' : 's'}`
}
