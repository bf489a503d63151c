// time.Duration: nanoseconds in JSON, Go's `1h30m` in text, and milliseconds in the handler.
import * as Type from '@sinclair/typebox'
import { float64 } from './numbers.js'
import { quotedInteger } from './quoted.js'
import { unreadable, type Scalar } from './scalar.js'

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
