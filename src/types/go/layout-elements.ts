// The pieces of Go's time layouts, which spell the moment Mon Jan 2 15:04:05 MST 2006 in the wanted form.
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
