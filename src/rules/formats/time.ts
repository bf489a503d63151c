import { checkReadsBack, compileLayout, hasTimeOfDay } from '../../types/go/time-layout.js'
import { SAMPLE_TIMES } from '../../types/time.js'
import { family, textRule } from '../rule.js'
import { tableRules } from './table-rules.js'

const CRON_SHORTHAND = /^@(yearly|annually|monthly|weekly|daily|hourly|reboot)$/
const CRON_FIELD = /^([\d*?]|[A-Za-z\d*?][A-Za-z\d*?/,#-]+)$/
const DURATION_PART = /\d+(?:[nuµm]?s|m|h)/y

function isDuration(text: string): boolean {
  DURATION_PART.lastIndex = 0
  while (DURATION_PART.test(text)) {
    if (DURATION_PART.lastIndex === text.length) return true
  }
  return false
}

/** Go looks only at the characters of the five to seven fields, not at their ranges. */
function isCron(value: string): boolean {
  if (value.startsWith('@every ')) return isDuration(value.slice('@every '.length))
  const fields = value.split(/ +/, 8)
  return (
    CRON_SHORTHAND.test(value) ||
    (fields.length >= 5 && fields.length <= 7 && fields.every((field) => CRON_FIELD.test(field)))
  )
}

export const timeRules = family([
  {
    name: 'datetime',
    kinds: ['string'],
    example: 'datetime=2006-01-02',
    bind(layout, { byGo }) {
      if (!byGo) checkReadsBack(layout, 'text')
      const { read, write } = compileLayout(layout)
      const good = SAMPLE_TIMES.map(write)
      return {
        test: (text: string) => read(text, 'UTC') !== undefined,
        message: `must be a ${hasTimeOfDay(layout) ? 'time' : 'date'} such as ${good[0]}`,
        good,
        keywords: layout === '2006-01-02' ? { format: 'date' } : undefined,
      }
    },
  },
  ...tableRules('timezone'),
  textRule('cron', 'must be a valid cron expression', isCron),
])
