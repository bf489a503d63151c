import * as Type from '@sinclair/typebox'
import { quoted, quotedInteger, unreadable, type Scalar } from './scalar.js'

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

/** Whether a decimal is a whole number of steps. Throws on a step that is not positive. */
export function decimalMultipleTest(step: string): (text: string) => boolean {
  const [stepWhole, stepFraction = ''] = step.split('.')
  const [unit, places] = [BigInt(stepWhole + stepFraction), stepFraction.length]
  if (unit <= 0n) throw new Error(`"${step}" is not greater than 0`)
  return (text) => {
    const [whole, fraction = ''] = text.replace(/^[+-]/, '').split('.')
    if (/[1-9]/.test(fraction.slice(places))) return false
    const digits = whole + fraction.slice(0, places).padEnd(places, '0')
    // In pieces, as BigInt takes more than linear time to read a million digits.
    let rest = 0n
    for (let at = 0; at < digits.length; at += 100) rest = BigInt(rest + digits.slice(at, at + 100)) % unit
    return rest === 0n
  }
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

export const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/

/** Plain digits are added up. Between two requests the pattern's code leaves the CPU's cache, and a small GET shows it. */
export function readInteger(text: string): unknown {
  let value = 0
  let at = 0
  for (; at < text.length && at < 15; at++) {
    const digit = text.charCodeAt(at) - 0x30
    if (digit < 0 || digit > 9) break
    value = value * 10 + digit
  }
  return at > 0 && at === text.length ? value : /^[+-]?\d+$/.test(text) ? Number(text) : text
}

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

// time.Duration: nanoseconds in JSON, Go's `1h30m` in text, and milliseconds in the handler.

const UNITS = { h: 3600e9, m: 60e9, s: 1e9, ms: 1e6, us: 1e3, µs: 1e3, μs: 1e3, ns: 1 }
const AMOUNT = '([0-9]+(?:\\.[0-9]*)?|\\.[0-9]+)(ns|us|µs|μs|ms|s|m|h)'
const NOT_A_DURATION = unreadable('must be a duration with a unit, such as 1h30m or 250ms, of at most 292 years')
/** Go's range, as near as a double comes from below. */
const LONGEST = 2 ** 63 - 1024
/** Rounded down, so that it can be written again. */
const LONGEST_IN_MS = 9_223_372_036_854.77

/** Nanoseconds. Undefined for text that is no duration. */
function parse(text: string): number | undefined {
  const amounts = text.replace(/^[+-]/, '')
  if (amounts === '0') return 0
  const next = new RegExp(AMOUNT, 'y')
  let total = 0
  do {
    const [, count, unit] = next.exec(amounts) ?? []
    if (count === undefined) return undefined
    total += Math.round(Number(count) * UNITS[unit as keyof typeof UNITS])
  } while (next.lastIndex < amounts.length)
  return total > LONGEST ? undefined : text.startsWith('-') ? 0 - total : total
}

function print(nanoseconds: number): string {
  const size = Math.abs(nanoseconds)
  const sign = nanoseconds < 0 ? '-' : ''
  if (size === 0) return '0s'
  // A header can hold no µ.
  if (size < 1e9) return sign + (size < 1e3 ? `${size}ns` : size < 1e6 ? `${size / 1e3}us` : `${size / 1e6}ms`)
  const seconds = Math.floor(size / 1e9)
  const fraction = size > Number.MAX_SAFE_INTEGER ? Math.round((size % 1e9) / 1e4) * 1e4 : size % 1e9
  const counts = {
    h: Math.floor(seconds / 3600),
    m: Math.floor(seconds / 60) % 60,
    s: ((seconds % 60) * 1e9 + fraction) / 1e9,
  }
  const amounts = Object.entries(counts).map(([unit, count]) =>
    count > 0 ? count.toFixed(9).replace(/\.?0{1,9}$/, '') + unit : '',
  )
  return sign + amounts.join('')
}

const UNIT_WORDS = { h: 'hour', m: 'minute', s: 'second', ms: 'millisecond', us: 'microsecond', ns: 'nanosecond' }

/** For a message: a client that sends JSON has never seen `1h30m`. */
function inWords(printed: string): string {
  const word = (_: string, count: string, unit: keyof typeof UNIT_WORDS): string =>
    `${count} ${UNIT_WORDS[unit]}${count === '1' ? '' : 's'} `
  return printed.replace(/([\d.]+)([a-z]+)/g, word).trimEnd()
}

export const duration: Scalar<number> = {
  kind: 'int',
  schema: Type.Integer({ format: 'int64', minimum: -LONGEST, maximum: LONGEST, 'x-unit': 'nanoseconds' }),
  expected: 'a whole number of nanoseconds',
  held: 'a number of milliseconds',
  zero: 0,
  read(json) {
    if (!Number.isInteger(json) || Math.abs(json as number) > LONGEST) return undefined
    // Past 104 days a double no longer holds each nanosecond, and the error must not show in whole milliseconds.
    if (Number.isSafeInteger(json)) return (json as number) / 1e6
    const rounded = Number(((json as number) / 1e6).toPrecision(15))
    return Math.max(-LONGEST_IN_MS, Math.min(rounded, LONGEST_IN_MS))
  },
  write(value) {
    const nanoseconds = Math.round((float64.write(value) as number) * 1e6)
    return Math.abs(nanoseconds) <= LONGEST ? nanoseconds : undefined
  },
  fromText: (text) => parse(text) ?? NOT_A_DURATION,
  spelling: {
    schema: Type.String({ pattern: `^[+-]?(0|(${AMOUNT})+)$`, 'x-validate': ['time.Duration'] }),
    expected: 'a duration, such as 1h30m',
    write: (json) => print(Number(json)),
  },
  inString: () => quotedInteger(duration),
  // As in Go, a bare number is nanoseconds.
  param(text) {
    const nanoseconds = parse(text.trim()) ?? parse(`${text.trim()}ns`)
    if (nanoseconds === undefined) throw new Error(`"${text}" is not a duration, such as 1h30m`)
    return duration.read(nanoseconds) as number
  },
  show: (value) => inWords(print(Math.round(value * 1e6))),
}
