// time.Time, in each form that it can travel in.
import * as Type from '@sinclair/typebox'
import { isDate } from '../util/records.js'
import { checkReadsBack, compileLayout, hasTimeOfDay, type TimeLayout } from './go/time-layout.js'
import { readInteger } from './numbers.js'
import { quotedInteger, type Scalar, type Wire } from './scalar.js'

const RFC_3339 =
  /^\d{4}-\d\d-\d\d[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.(\d+))?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i

/** Go's zero time.Time, 0001-01-01T00:00:00Z. */
const ZERO = new Date(-62_135_596_800_000)
const [FIRST, LAST] = [Date.parse('0000-01-01T00:00:00Z'), Date.parse('9999-12-31T23:59:59.999Z')]
const SAMPLE = new Date('2030-01-31T09:30:00Z')
/** For examples: one time, later ones, and earlier ones. They differ in each part that a layout may show. */
export const SAMPLE_TIMES = [
  SAMPLE,
  ...['2031-02-28T10:45:00Z', '2060-03-30T11:50:00Z', '2020-01-15T08:15:00Z', '2010-01-10T07:05:00Z'].map(
    (text) => new Date(text),
  ),
]

/** RFC 3339 has four digits for the year. */
function writable(value: unknown): Date | undefined {
  return isDate(value) && value.getTime() >= FIRST && value.getTime() <= LAST ? value : undefined
}

function readRfc3339(text: unknown): Date | undefined {
  if (typeof text !== 'string' || !RFC_3339.test(text)) return undefined
  // Date would roll 30 February over into March.
  const day = Number(text.slice(8, 10))
  if (day > 28 && new Date(text.slice(0, 10)).getUTCDate() !== day) return undefined
  const spelt = text[10] === ' ' ? text.replace(' ', 'T') : text
  return writable(new Date(text.length > 35 ? spelt.replace(/(\.\d{3})\d+/, '$1') : spelt))
}

/** `2031-03-09` as its midnight in UTC. */
export function readDay(text: string): Date | undefined {
  return text.length === 10 ? readRfc3339(`${text}T00:00:00Z`) : undefined
}

/** Postgres leaves the minutes out of an offset of whole hours: `2031-03-09 09:00:00+00`. */
const withWholeOffset = (text: string): string => (/:\d\d(?:\.\d+)?[+-]\d\d$/.test(text) ? `${text}:00` : text)

const readStored = (text: string): Date | undefined => readRfc3339(withWholeOffset(text))

/** Where the clocks go forward at midnight, the day starts at 01:00, and `setHours` knows that. */
const isLocalMidnight = (date: Date): boolean => new Date(date).setHours(0, 0, 0, 0) === date.getTime()

/**
 * A Date whose day in UTC is the day that was meant. Text with an offset names its day.
 * node-postgres and `new Date(2031, 2, 9)` give a day as its local midnight, which east of UTC is the day before.
 */
function meantDay(value: unknown): Date | undefined {
  if (typeof value === 'string') {
    // Text that ends in Z is what a cache, or the `toJSON` of a dayjs, has made of a Date.
    return /Z$/i.test(value) ? meantDay(readStored(value)) : readStored(value) && new Date(value.slice(0, 10))
  }
  if (!isDate(value)) return undefined
  if (!isLocalMidnight(value)) return writable(value)
  const day = new Date(0)
  day.setUTCFullYear(value.getFullYear(), value.getMonth(), value.getDate())
  return writable(day)
}

/** The same, but only for a midnight, local or in UTC. The day of any other moment depends on a zone. */
export function dayAtMidnight(value: unknown): Date | undefined {
  return isDate(value) && (value.getTime() % 86_400_000 === 0 || isLocalMidnight(value)) ? meantDay(value) : undefined
}

/** Far more than any time needs. It keeps the tries below few. */
const LONGEST_MENDED = 80

/** In a query or form, the `+` of an offset is a space unless the client has escaped it. */
function withLostPlus(read: (text: string) => unknown): (text: string) => string {
  return (text) => {
    if (text.length > LONGEST_MENDED || !text.includes(' ') || read(text)) return text
    // In a layout, the year may follow the offset.
    for (const { index } of [...text.matchAll(/ \d\d/g)].slice(-2)) {
      const mended = `${text.slice(0, index)}+${text.slice(index + 1)}`
      if (read(mended)) return mended
    }
    return text
  }
}

export const time: Scalar<Date> = {
  kind: 'time',
  schema: Type.String({ format: 'date-time' }),
  expected: 'an RFC 3339 date and time, such as 2030-01-31T09:30:00Z',
  held: 'a valid Date',
  zero: ZERO,
  read: readRfc3339,
  fromText: withLostPlus(readRfc3339),
  write(value) {
    if (typeof value !== 'string') return writable(value)?.toISOString()
    // A database's microseconds stay.
    const text = withWholeOffset(value)
    const finer = RFC_3339.exec(text)?.[1]?.slice(3) ?? ''
    return readRfc3339(text)?.toISOString().replace('Z', `${finer}Z`)
  },
  key: (value) => (isDate(value) ? value.getTime() : value),
  order: 'time',
}

/** A bound on a time.Time: in the field's own format, in RFC 3339, or a day. Throws on a bad one. */
export function timeParam(text: string, { read, write, example = '2030-01-31T09:30:00Z' }: Scalar): Date {
  const limit = (read(text) as Date | undefined) ?? readRfc3339(text) ?? readDay(text)
  const good = typeof example === 'string' ? example : '2030-01-31'
  if (!limit) throw new Error(`"${text}" is not a date or time, such as ${good}`)
  // In the layout 15:04, every value lies in the year 0, and would fail min=1900-01-01.
  if (Number(read(write(limit))) !== limit.getTime()) {
    throw new Error(`the field's time_format cannot hold "${text}"; give a bound such as ${good}`)
  }
  return limit
}

function timeIn(
  schema: Type.TSchema,
  what: string,
  read: (json: unknown) => unknown,
  print: (date: Date) => Wire | undefined,
): Scalar<Date> {
  const example = print(SAMPLE)
  return {
    ...time,
    schema,
    expected: `${what} such as ${example}`,
    held: 'a valid Date that its time_format can hold',
    example,
    // Go writes the year 1 as 01, like 2001, whose days fall on the same weekdays.
    zeroOnWire: print(new Date('2001-01-01T00:00:00Z')),
    read: (json) => writable(read(json)),
    fromText: withLostPlus(read),
    holdsCommas: String(example).includes(','),
    write(value) {
      const date = writable(typeof value === 'string' ? read(value) || readStored(value) : value)
      return date && print(date)
    },
  }
}

/** How many of each unit make a second. */
const PER_SECOND = {
  unix: [1, 'seconds'],
  unixmilli: [1e3, 'milliseconds'],
  unixmicro: [1e6, 'microseconds'],
  unixnano: [1e9, 'nanoseconds'],
} as const

function sinceEpoch(name: keyof typeof PER_SECOND): Scalar<Date> {
  const [count, unit] = PER_SECOND[name]
  const print = (date: Date): number =>
    count === 1 ? Math.floor(date.getTime() / 1e3) : date.getTime() * (count / 1e3)
  // 64 bits of nanoseconds reach 292 years each way.
  const [first, last] = name === 'unixnano' ? [-9_223_372_036_854, 9_223_372_036_854] : [FIRST, LAST]
  const [minimum, maximum] = [print(new Date(first)), print(new Date(last))]
  const fits = (json: number): boolean => json >= minimum && json <= maximum
  // What is finer than a millisecond is cut off, once the error of a large double is rounded away.
  const toDate = (json: number): Date =>
    new Date(Math.floor(count === 1 ? json * 1e3 : json / (count / 1e3) + (name === 'unixnano' ? 0.002 : 0)))
  const base = timeIn(
    Type.Integer({ format: 'int64', minimum, maximum, 'x-unit': `${unit} since 1970` }),
    `a whole number of ${unit} since 1970,`,
    (json) => Number.isInteger(json) && fits(json as number) && toDate(json as number),
    (date) => (fits(print(date)) ? print(date) : undefined),
  )
  const type: Scalar<Date> = {
    ...base,
    zeroOnWire: 0,
    // A BIGINT column comes as digits.
    write: (value) => base.write(typeof value === 'string' && /^-?\d+$/.test(value) ? base.read(Number(value)) : value),
    fromText: readInteger,
    inString: () => quotedInteger(type),
  }
  return type
}

/** What HTTP sends, and the two old forms that it still reads. */
const HTTP_LAYOUTS = ['Mon, 02 Jan 2006 15:04:05 GMT', 'Monday, 02-Jan-06 15:04:05 GMT', 'Mon Jan _2 15:04:05 2006']

function inLayouts(name: string, layouts: readonly string[]): Scalar<Date> {
  const withSpace = name.startsWith('2006-01-02T') ? [name.replace('T', ' ')] : []
  const [first, ...older] = [...layouts, ...withSpace].map(compileLayout) as [TimeLayout, ...TimeLayout[]]
  const format =
    name === '2006-01-02' ? 'date' : /^2006-01-02T15:04:05(\.9+)?Z07:00$/.test(name) ? 'date-time' : undefined
  const type = timeIn(
    Type.String(format ? { format } : { 'x-validate': [`time_format=${name}`] }),
    name === 'http' ? 'an HTTP date' : hasTimeOfDay(name) ? 'a time' : 'a date',
    (json) =>
      typeof json === 'string' ? older.reduce((date, { read }) => date ?? read(json), first.read(json)) : undefined,
    first.write,
  )
  if (layouts.some(hasTimeOfDay)) return type
  const startOf = (moment: Date): Date => first.read(first.write(moment) ?? '') ?? moment
  function write(value: unknown): Wire | undefined {
    const day = (typeof value === 'string' ? first.readClock(value) : undefined) ?? meantDay(value)
    return day && first.write(day)
  }
  return { ...type, startOf, write }
}

/** The type for a `time_format`. Throws on a layout that cannot be read back. */
export function formattedTime(format: string): Scalar<Date> {
  if (Object.hasOwn(PER_SECOND, format)) return sinceEpoch(format as keyof typeof PER_SECOND)
  if (format === 'http') return inLayouts(format, HTTP_LAYOUTS)
  checkReadsBack(format, 'time')
  return inLayouts(format, [format])
}

/** A string under the rule `datetime=`. Beside another in that layout it compares as a time, and a response takes a Date for it. */
export function timeAsText(text: Scalar, layout: string): Scalar {
  const { read, write } = compileLayout(layout)
  const isDay = !hasTimeOfDay(layout)
  return {
    ...text,
    rewrites: isDay,
    write(value) {
      const date = isDay ? meantDay(value) : writable(value)
      return text.write(date ? write(date) : isDate(value) ? undefined : value)
    },
    fromText: withLostPlus((sent) => read(sent, 'UTC')),
    orderKey: (value) => read(String(value), 'UTC')?.getTime() ?? value,
    order: `time in ${layout}`,
  }
}
