// Days and clock times without a zone. They stay text, so that no zone can shift them.
import * as Type from '@sinclair/typebox'
import type { Scalar } from './scalar.js'
import { dayAtMidnight, readDay } from './time.js'

const DAY = '[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])'
const CLOCK = '([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\\.[0-9]{1,9})?)?'
const ONLY_CLOCK = new RegExp(`^${CLOCK}$`)

type Read = (json: unknown) => string | undefined

/** Neither a date input nor a DATE column has a year 0. */
const readDate: Read = (json) => (typeof json === 'string' && readDay(json) && json >= '0001' ? json : undefined)

/** Gives each time one spelling, which sorts as the time does: with seconds, and no zeros at the end of a fraction. */
const readTime: Read = (json) => {
  if (typeof json !== 'string' || !ONLY_CLOCK.test(json)) return undefined
  return json.length > 8 ? json.replace(/\.?0*$/, '') : json.padEnd(8, ':00')
}

const readDateTime: Read = (json) => {
  if (typeof json !== 'string' || json[10] !== 'T') return undefined
  const [day, clock] = [readDate(json.slice(0, 10)), readTime(json.slice(11))]
  return day && clock && `${day}T${clock}`
}

function civil(
  what: string,
  example: string,
  options: Type.StringOptions,
  read: Read,
  readParam = read,
): Omit<Scalar<string>, 'zero'> {
  const expected = `${what}, such as ${example}`
  return {
    kind: 'string',
    schema: Type.String(options),
    expected,
    example,
    read,
    write: read,
    key: (value) => read(value) ?? value,
    param(text) {
      const value = readParam(text.trim())
      if (value === undefined) throw new Error(`"${text}" is not ${expected}`)
      return value
    },
  }
}

// Go's zero day is 0000-00-00, which Go itself cannot read and `format: date` forbids. So the zeros are those of time.Time.

export const civilDate: Scalar<string> = {
  ...civil('a date', '2030-01-31', { format: 'date' }, readDate),
  held: 'a date such as 2030-01-31, or a Date at midnight',
  zero: '0001-01-01',
  order: 'civil.Date',
  write: (value) => readDate(value) ?? readDate(dayAtMidnight(value)?.toISOString().slice(0, 10)),
  shownAt: (moment) => readDate(moment.toISOString().slice(0, 10)),
}

// The formats `time` and `date-time` demand a zone, so these two have a pattern.

export const civilTime: Scalar<string> = {
  ...civil('a time of day', '09:30:00', { pattern: ONLY_CLOCK.source }, readTime),
  zero: '00:00:00',
  order: 'civil.Time',
  shownAt: (moment) => readTime(moment.toISOString().slice(11, -1)),
}

export const civilDateTime: Scalar<string> = {
  ...civil(
    'a date and time without a zone',
    '2030-01-31T09:30:00',
    { pattern: `^${DAY}T${CLOCK}$` },
    readDateTime,
    (text) => readDateTime(text) ?? readDateTime(`${text}T00:00`),
  ),
  // One driver makes a TIMESTAMP's Date in the local zone, and another in UTC. The Date does not tell which.
  held: 'text such as 2030-01-31T09:30:00, as the clock time of a Date depends on a zone',
  zero: '0001-01-01T00:00:00',
  order: 'civil.DateTime',
  // SQL puts a space before the time.
  write: (value) => (typeof value === 'string' ? readDateTime(value.replace(' ', 'T')) : undefined),
  shownAt: (moment) => readDateTime(moment.toISOString().slice(0, -1)),
}
