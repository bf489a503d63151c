import * as Type from '@sinclair/typebox'
import { decimalKey, plainDecimal } from './decimal.js'
import { quoted } from './quoted.js'
import type { Scalar } from './scalar.js'

export const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/

export const readInteger = (text: string): unknown => (/^[+-]?\d+$/.test(text) ? Number(text) : text)
export const readFloat = (text: string): unknown => (DECIMAL.test(text) ? Number(text) : text)

/** Whether JSON.parse may have rounded a 64-bit integer to this. A larger number, such as 6.02e23, is no id. */
export const mayBeRounded = (value: number): boolean => Math.abs(value) >= 2 ** 53 && Math.abs(value) <= 2 ** 64

export const ROUNDED = 'must not hold a whole number beyond ±9007199254740991, which would be rounded; send a string'

/** A whole number in any form that holds it exactly. */
function exactInteger(value: unknown): bigint | undefined {
  const isExact =
    typeof value === 'bigint' ||
    Number.isSafeInteger(value) ||
    (typeof value === 'string' && /^-?\d{1,40}$/.test(value))
  return isExact ? BigInt(value as bigint) : undefined
}

export function integer(name: string, bits: number, isSigned: boolean): Scalar<number> {
  const span = 2n ** BigInt(isSigned ? bits - 1 : bits)
  const [least, most] = [isSigned ? -span : 0n, span - 1n]
  // The part of the range that a JavaScript number holds exactly.
  const min = Math.max(Number(least), Number.MIN_SAFE_INTEGER)
  const max = Math.min(Number(most), Number.MAX_SAFE_INTEGER)
  const options = { pattern: isSigned ? '^-?[0-9]{1,19}$' : '^[0-9]{1,20}$', format: name }
  const read = (json: unknown): number | undefined =>
    Number.isInteger(json) && (json as number) >= min && (json as number) <= max ? (json as number) : undefined

  const type: Scalar<number> = {
    kind: 'int',
    schema: Type.Integer({ format: max < 2 ** 31 ? 'int32' : 'int64', minimum: min, maximum: max }),
    expected: `an integer from ${min} to ${max}`,
    // A range of sixteen digits is noise to a caller who sent no integer at all.
    expectedOf: (sent) => (bits === 64 && !Number.isInteger(sent) ? 'an integer' : undefined),
    zero: 0,
    inline: (value) => `(Number.isInteger(${value}) && ${value} >= ${min} && ${value} <= ${max})`,
    read,
    write: (value) => read(Number(exactInteger(value))),
    fromText: readInteger,
    inString: () =>
      name.endsWith('64')
        ? wideInteger(quoted(type, options, Number), least, most)
        : quoted(type, { ...options, 'x-validate': [`min=${min}`, `max=${max}`] }, Number),
  }
  return type
}

/** Inside a string, 64 bits travel whole, and the handler has a bigint. */
function wideInteger(narrow: Scalar<number>, min: bigint, max: bigint): Scalar {
  const pattern = new RegExp(narrow.schema.pattern)
  const inRange = (value: bigint | undefined): bigint | undefined =>
    value !== undefined && value >= min && value <= max ? value : undefined
  return {
    ...narrow,
    zero: 0n,
    expected: `a string that holds an integer from ${min} to ${max}`,
    held: `a bigint that fits ${narrow.schema.format}`,
    read: (json) => (typeof json === 'string' && pattern.test(json) ? inRange(BigInt(json)) : undefined),
    write: (value) => inRange(exactInteger(value))?.toString(),
  }
}

export function float(format: 'float' | 'double'): Scalar<number> {
  const read = (json: unknown): number | undefined => (Number.isFinite(json) ? (json as number) : undefined)
  const type: Scalar<number> = {
    kind: 'float',
    schema: Type.Number({ format }),
    expected: 'a finite number',
    zero: 0,
    inline: (value) => `Number.isFinite(${value})`,
    read,
    write(value) {
      if (typeof value !== 'string' && typeof value !== 'bigint') return read(value)
      const [given, nearest] = [plainDecimal(value), plainDecimal(Number(value))]
      return given && nearest && decimalKey(given) === decimalKey(nearest) ? Number(value) : undefined
    },
    fromText: readFloat,
    inString: () => quoted(type, { pattern: '^-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]+)?$' }, Number),
  }
  return type
}

export const float64 = float('double')

/** An integer as the key of a map. It has one spelling, or two keys could mean one number. */
export function integerKey(type: Scalar): Scalar {
  const { minimum, maximum } = type.schema
  const pattern = `^(0|${minimum < 0 ? '-?' : ''}[1-9][0-9]*)$`
  return {
    ...quoted(type, { pattern, 'x-validate': [`min=${minimum}`, `max=${maximum}`] }, Number),
    expected: type.expected,
  }
}
