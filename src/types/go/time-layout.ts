// Go's time layouts, which spell the moment Mon Jan 2 15:04:05 MST 2006 in the wanted form.
import { escapePattern } from '../escape-pattern.js'

/** What a text has said so far. `offset` is in seconds, and `zoneName` stands for an abbreviation that tells none. */
export type TimeParts = Partial<Record<Part, number>>
type Part = keyof typeof NUMBERS | 'weekday' | 'halfDay' | 'ms' | 'offset' | 'zoneName'

/** As in Go, what one piece has taken of a text is never given back to the next. */
export interface Piece {
  readonly regex: RegExp
  readonly part?: Part
  /** Judges the text that `regex` took, and notes what it says. */
  accept(text: string, parts: TimeParts): boolean
  /** In UTC. Undefined when the text would be read as another time. */
  write(date: Date): string | undefined
}

export const FRACTION = /^[.,](0+|9+)$/
export const ELEMENT = new RegExp(
  '(January|Monday|(?:Jan|Mon)(?![a-z])|MST|PM|pm|2006|002|__2|_2(?!006)|0[1-6]|15|[1-5]' +
    '|[Z-]07(?:0000|:00:00|00|:00)?|[.,](?:0+|9+)(?!\\d))',
)

const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ')
const abbreviate = (name: string): string => name.slice(0, 3)

const HOURS_FROM_UTC = '[+-]0*(?:2[0-3]|1?\\d)(?!\\d)'
const ZONE_NAME = `UTC|ChST|MeST|GMT(?:${HOURS_FROM_UTC})?|(?=[^]{3})${HOURS_FROM_UTC}|(?:[A-Z]{3,4}T|WITA|[A-Z]{3})(?![A-Z])`

const DAY = 86_400_000
const NUMBERS = {
  year: { of: (date: Date) => date.getUTCFullYear(), min: 0, max: 9999 },
  month: { of: (date: Date) => date.getUTCMonth() + 1, min: 1, max: 12 },
  day: { of: (date: Date) => date.getUTCDate(), min: 1, max: 31 },
  dayOfYear: { of: (date: Date) => (date.getTime() - new Date(date).setUTCMonth(0, 1)) / DAY + 1, min: 1, max: 366 },
  hour: { of: (date: Date) => date.getUTCHours(), min: 0, max: 23 },
  hourOf12: { of: (date: Date) => date.getUTCHours() % 12 || 12, min: 0, max: 12 },
  minute: { of: (date: Date) => date.getUTCMinutes(), min: 0, max: 59 },
  second: { of: (date: Date) => date.getUTCSeconds(), min: 0, max: 59 },
}

function piece(pattern: string, part: Part, read: (text: string) => number, write: Piece['write'], flags = ''): Piece {
  return {
    regex: new RegExp(pattern, `y${flags}`),
    part,
    write,
    accept: (text, parts) => !Number.isNaN((parts[part] = read(text))),
  }
}

function number(pattern: string, part: keyof typeof NUMBERS, width = 1, padding = '0'): Piece {
  const { of, min, max } = NUMBERS[part]
  const read = (text: string): number => (Number(text) >= min && Number(text) <= max ? Number(text) : NaN)
  return piece(pattern, part, read, (date) => String(of(date)).padStart(width, padding))
}

/** `first` is the number of the first name. */
function word(
  names: readonly string[],
  part: Part,
  first: number,
  indexOf: (date: Date) => number,
  flags = 'i',
): Piece {
  const read = (text: string): number => names.findIndex((name) => name.toLowerCase() === text.toLowerCase()) + first
  return piece(names.join('|'), part, read, (date) => names[indexOf(date)], flags)
}

const month = (names: readonly string[]): Piece => word(names, 'month', 1, (date) => date.getUTCMonth())
const weekday = (names: readonly string[]): Piece => word(names, 'weekday', 0, (date) => date.getUTCDay())
const halfDay = (...names: string[]): Piece => word(names, 'halfDay', 0, (date) => Number(date.getUTCHours() >= 12), '')

function shortYear(): Piece {
  const read = (text: string): number => Number(text) + (Number(text) >= 69 ? 1900 : 2000)
  return piece('[\\d+-]\\d', 'year', read, (date) => {
    const text = String(date.getUTCFullYear()).slice(-2)
    return read(text) === date.getUTCFullYear() ? text : undefined
  })
}

/** Go allows one more than the clock has: 24 hours, and 60 minutes or seconds. */
function zoneOffset(element: string): Piece {
  const digits = element.slice(3).replaceAll('00', '(?:[0-5]\\d|60)')
  const hasZ = element.startsWith('Z')
  function read(text: string): number {
    const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d\d/g)?.map(Number) ?? []
    return (text.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds)
  }
  const pattern = `${hasZ ? 'Z|' : ''}[+-](?:[01]\\d|2[0-4])${digits}`
  return piece(pattern, 'offset', read, () => (hasZ ? 'Z' : `+00${element.slice(3)}`))
}

function zoneName(): Piece {
  function accept(text: string, parts: TimeParts): boolean {
    const hours = Number(text.replace(/^(?:UTC|GMT)/, ''))
    if (Number.isNaN(hours)) parts.zoneName = 1
    else parts.offset ??= hours * 3600
    return true
  }
  return { regex: new RegExp(ZONE_NAME, 'y'), accept, write: () => 'UTC' }
}

/** Zeros ask for exactly that many digits, nines for any number or none. */
export function fraction(element: string): Piece {
  const [isFixed, width] = [element.endsWith('0'), element.length - 1]
  function write(date: Date): string {
    const digits = String(date.getUTCMilliseconds()).padStart(3, '0').padEnd(width, '0').slice(0, width)
    const text = element.charAt(0) + digits
    return isFixed ? text : text.replace(/[.,]?0*$/, '')
  }
  return piece(
    isFixed ? `[.,]\\d{${width}}` : '(?:[.,]\\d+)?',
    'ms',
    (text) => Number(text.slice(1, 4).padEnd(3, '0')),
    write,
  )
}

const ELEMENTS: Readonly<Record<string, () => Piece>> = {
  '2006': () => number('\\d{4}', 'year', 4),
  '06': shortYear,
  January: () => month(MONTHS),
  Jan: () => month(MONTHS.map(abbreviate)),
  '01': () => number('\\d\\d', 'month', 2),
  '1': () => number('\\d\\d?', 'month'),
  Monday: () => weekday(WEEKDAYS),
  Mon: () => weekday(WEEKDAYS.map(abbreviate)),
  '02': () => number('\\d\\d', 'day', 2),
  '2': () => number('\\d\\d?', 'day'),
  _2: () => number(' ?\\d\\d?', 'day', 2, ' '),
  '002': () => number('\\d{3}', 'dayOfYear', 3),
  __2: () => number(' {0,2}\\d{1,3}', 'dayOfYear', 3, ' '),
  '15': () => number('\\d\\d?', 'hour', 2),
  '03': () => number('\\d\\d', 'hourOf12', 2),
  '3': () => number('\\d\\d?', 'hourOf12'),
  '04': () => number('\\d\\d', 'minute', 2),
  '4': () => number('\\d\\d?', 'minute'),
  '05': () => number('\\d\\d', 'second', 2),
  '5': () => number('\\d\\d?', 'second'),
  PM: () => halfDay('AM', 'PM'),
  pm: () => halfDay('am', 'pm'),
  MST: zoneName,
}

export function elementPiece(element: string): Piece {
  return ELEMENTS[element]?.() ?? (FRACTION.test(element) ? fraction(element) : zoneOffset(element))
}

/** A run of spaces stands for any run of spaces, or for the end of the value. */
export function literalPieces(text: string): Piece[] {
  return (text.match(/ +|[^ ]+/g) ?? []).map((run) => ({
    regex: new RegExp(run.startsWith(' ') ? ' +|$' : escapePattern(run), 'y'),
    accept: () => true,
    write: () => run,
  }))
}

// Go's time.Parse and Time.Format. A layout without a zone is UTC.

export interface TimeLayout {
  /** A name such as EST tells no offset. Go takes it for UTC, which here must be asked for. */
  readonly read: (text: string, unknownZone?: 'UTC') => Date | undefined
  /** The time as it stands in the text, whatever its offset. */
  readonly readClock: (text: string) => Date | undefined
  readonly write: (date: Date) => string | undefined
}

function piecesOf(layout: string): Piece[] {
  // Literal text stands at the even places, and elements at the odd ones.
  return layout.split(ELEMENT).flatMap((text, index, all) => {
    if (index % 2 === 0) return literalPieces(text)
    // Seconds may carry a fraction that the layout does not mention.
    const impliesFraction = (text === '05' || text === '5') && !FRACTION.test(all[index + 2] ?? '')
    const implied = impliesFraction ? [{ ...fraction('.9'), part: undefined, write: () => '' }] : []
    return [elementPiece(text), ...implied]
  })
}

/** Undefined for a day that is not on the calendar. */
function toDate({
  year = 0,
  month,
  day,
  dayOfYear,
  hour,
  hourOf12 = 0,
  halfDay,
  ...rest
}: TimeParts): Date | undefined {
  const date = new Date(0)
  if (dayOfYear === undefined) date.setUTCFullYear(year, (month ?? 1) - 1, day ?? 1)
  else date.setUTCFullYear(year, 0, dayOfYear)
  const isOnCalendar =
    date.getUTCFullYear() === year &&
    (month === undefined || month === date.getUTCMonth() + 1) &&
    (day === undefined || day === date.getUTCDate())
  if (!isOnCalendar) return undefined

  const { minute = 0, second = 0, ms = 0, offset = 0 } = rest
  date.setUTCHours(
    hour ?? (halfDay === undefined ? hourOf12 : (hourOf12 % 12) + 12 * halfDay),
    minute,
    second - offset,
    ms,
  )
  return date
}

export function compileLayout(layout: string): TimeLayout {
  const pieces = piecesOf(layout)
  function partsIn(text: string): TimeParts | undefined {
    const parts: TimeParts = {}
    let position = 0
    for (const { regex, accept } of pieces) {
      regex.lastIndex = position
      if (!regex.test(text) || !accept(text.slice(position, regex.lastIndex), parts)) return undefined
      position = regex.lastIndex
    }
    return position === text.length ? parts : undefined
  }
  return {
    read(text, unknownZone) {
      const parts = partsIn(text)
      return parts && (unknownZone || !parts.zoneName || parts.offset !== undefined) ? toDate(parts) : undefined
    },
    readClock(text) {
      const parts = partsIn(text)
      return parts && toDate({ ...parts, offset: 0 })
    },
    write(date) {
      const texts = pieces.map((piece) => piece.write(date))
      return texts.includes(undefined) ? undefined : texts.join('')
    },
  }
}

const CLOCK_PARTS: readonly Piece['part'][] = ['hour', 'hourOf12', 'halfDay', 'minute', 'second', 'ms']

export function hasTimeOfDay(layout: string): boolean {
  return piecesOf(layout).some(({ part }) => CLOCK_PARTS.includes(part))
}

/** Parts of one digit and of two, before noon and after. */
const PROBES = ['2031-01-11T01:12:03.004Z', '2024-11-01T23:01:45.600Z', '1999-02-03T14:05:06.070Z']

/** Throws on a layout whose text would not give back the time that it was written from. */
export function checkReadsBack(layout: string, heldAs: 'time' | 'text'): void {
  const parts = piecesOf(layout).flatMap(({ part }) => part ?? [])
  const { read, write } = compileLayout(layout)
  const survives = (probe: string): boolean => {
    const text = write(new Date(probe)) as string
    const date = read(text)
    // A text keeps its own weekday, which a time cannot work out from `Mon Jan 2`.
    return date !== undefined && (write(date) === text || (heldAs === 'text' && parts.includes('weekday')))
  }
  const otherChoices = heldAs === 'time' ? ', or use unix, unixmilli or http' : ''
  const reason = [
    (parts.length === 0 || /YY|yy|DD|dd|HH|%[A-Za-z]|ISO|iso|RFC|rfc/.test(layout)) &&
      `is no Go layout; write the time Mon Jan 2 15:04:05 MST 2006 in the wanted form, such as 2006-01-02${otherChoices}`,
    new Set(parts).size < parts.length &&
      'names one part of a time twice; the year is 2006, the month 01 and the day 02',
    parts.includes('hourOf12') && !parts.includes('halfDay') && 'has an hour of 12 without PM; the hour of 24 is 15',
    !PROBES.every(survives) && 'cannot be read back as it is written',
  ].find(Boolean)
  if (reason) throw new Error(`"${layout}" ${reason}`)
}
