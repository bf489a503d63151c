import { escapePattern } from '../../escape.js'

// The layouts of Go's time.Parse, which spell the moment Mon Jan 2 15:04:05 MST 2006 in the wanted form.

type DatePart = 'year' | 'month' | 'day' | 'dayOfYear'
type DateParts = Partial<Record<DatePart, number>>

/** Reads one piece of a value. As in Go, what a step has taken is never given back to the next. */
interface Step {
  readonly regex: RegExp
  /** Judges the text that `regex` took, and notes what it says of the date. */
  readonly accept?: (text: string, date: DateParts) => boolean
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ')
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday'.split(' ')
const abbreviate = (name: string): string => name.slice(0, 3)

const FRACTION = /^[.,](0+|9+)$/
const ELEMENT = new RegExp(
  '(January|Monday|(?:Jan|Mon)(?![a-z])|MST|PM|pm|2006|002|__2|_2(?!006)|0[1-6]|15|[1-5]' +
    '|[Z-]07(?:0000|:00:00|00|:00)?|[.,](?:0+|9+)(?!\\d))',
)

const HOURS_FROM_UTC = '[+-]0*(?:2[0-3]|1?\\d)(?!\\d)'
const ZONE_NAME = `UTC|ChST|MeST|GMT(?:${HOURS_FROM_UTC})?|(?=[^]{3})${HOURS_FROM_UTC}|(?:[A-Z]{3,4}T|WITA|[A-Z]{3})(?![A-Z])`

function step(pattern: string, accept?: Step['accept'], flags = ''): Step {
  return { regex: new RegExp(pattern, `y${flags}`), accept }
}

function clock(pattern: string, max: number): Step {
  return step(pattern, (text) => Number(text) <= max)
}

function calendar(pattern: string, part: DatePart, read: (text: string) => number = Number): Step {
  const accept = (text: string, date: DateParts): boolean => {
    const number = (date[part] = read(text))
    return part !== 'month' || (number >= 1 && number <= 12)
  }
  return step(pattern, accept, 'i')
}

function monthName(names: readonly string[]): Step {
  return calendar(names.join('|'), 'month', (text) => names.indexOf(text.toLowerCase()) + 1)
}

/** Go allows one more than the clock has: 24 hours, and 60 minutes or seconds. */
function zoneOffset(element: string): Step {
  const digits = element.slice(3).replaceAll('00', '(?:[0-5]\\d|60)')
  return step(`${element.startsWith('Z') ? 'Z|' : ''}[+-](?:[01]\\d|2[0-4])${digits}`)
}

function elementStep(element: string): Step {
  switch (element) {
    case '2006':
      return calendar('\\d{4}', 'year')
    // The century matters only for leap years, and 69 to 99 have the same ones in both.
    case '06':
      return calendar('[\\d+-]\\d', 'year', (text) => 2000 + Number(text))
    case 'January':
      return monthName(MONTHS)
    case 'Jan':
      return monthName(MONTHS.map(abbreviate))
    case '01':
      return calendar('\\d\\d', 'month')
    case '1':
      return calendar('\\d\\d?', 'month')
    case 'Monday':
      return step(WEEKDAYS.join('|'), undefined, 'i')
    case 'Mon':
      return step(WEEKDAYS.map(abbreviate).join('|'), undefined, 'i')
    case '02':
      return calendar('\\d\\d', 'day')
    case '2':
      return calendar('\\d\\d?', 'day')
    case '_2':
      return calendar(' ?\\d\\d?', 'day')
    case '002':
      return calendar('\\d{3}', 'dayOfYear')
    case '__2':
      return calendar(' {0,2}\\d{1,3}', 'dayOfYear')
    case '15':
      return clock('\\d\\d?', 23)
    case '03':
      return clock('\\d\\d', 12)
    case '3':
      return clock('\\d\\d?', 12)
    case '04':
    case '05':
      return clock('\\d\\d', 59)
    case '4':
    case '5':
      return clock('\\d\\d?', 59)
    case 'PM':
      return step('AM|PM')
    case 'pm':
      return step('am|pm')
    case 'MST':
      return step(ZONE_NAME)
    default:
      return FRACTION.test(element) ? fraction(element) : zoneOffset(element)
  }
}

/** Zeros ask for exactly that many digits, nines for any number or none. */
function fraction(element: string): Step {
  return step(element.endsWith('0') ? `[.,]\\d{${element.length - 1}}` : '(?:[.,]\\d+)?')
}

/** A run of spaces stands for any run of spaces, or for the end of the value. */
function literalSteps(text: string): Step[] {
  return (text.match(/ +|[^ ]+/g) ?? []).map((run) => step(run.startsWith(' ') ? ' +|$' : escapePattern(run)))
}

function layoutSteps(layout: string): Step[] {
  // Literal text stands at the even places, and elements at the odd ones.
  return layout.split(ELEMENT).flatMap((piece, index, pieces) => {
    if (index % 2 === 0) return literalSteps(piece)
    // Seconds may carry a fraction that the layout does not mention.
    const impliesFraction = (piece === '05' || piece === '5') && !FRACTION.test(pieces[index + 2] ?? '')
    return impliesFraction ? [elementStep(piece), fraction('.9')] : [elementStep(piece)]
  })
}

function isOnCalendar({ year = 0, month, day, dayOfYear }: DateParts): boolean {
  // Date.UTC reads a year below 100 as 19xx. The calendar repeats every 400 years.
  const likeYear = 2000 + (year % 400)
  const date = new Date(
    dayOfYear === undefined ? Date.UTC(likeYear, (month ?? 1) - 1, day ?? 1) : Date.UTC(likeYear, 0, dayOfYear),
  )
  return (
    date.getUTCFullYear() === likeYear &&
    (month === undefined || month === date.getUTCMonth() + 1) &&
    (day === undefined || day === date.getUTCDate())
  )
}

/** A test of whether Go's time.Parse reads a value by this layout. */
export function compileLayout(layout: string): (value: string) => boolean {
  const steps = layoutSteps(layout)
  return (value) => {
    const date: DateParts = {}
    let position = 0
    for (const { regex, accept } of steps) {
      regex.lastIndex = position
      if (!regex.test(value) || accept?.(value.slice(position, regex.lastIndex), date) === false) return false
      position = regex.lastIndex
    }
    return position === value.length && isOnCalendar(date)
  }
}
