// Go's time.Parse and Time.Format. A layout without a zone is UTC.
import {
  ELEMENT,
  FRACTION,
  elementPiece,
  fraction,
  literalPieces,
  type Piece,
  type TimeParts,
} from './layout-elements.js'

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
