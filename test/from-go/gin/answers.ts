// The format of answers.tsv. Under each `[as struct]`, a row is the change, the status, and then either the rule
// that refused it (`unread` where binding failed), or the fields that differ from the good echo and those it lacks.
import { join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { Case } from './requests.js'

export interface Answer {
  readonly status: number
  readonly rule?: string
  readonly echo?: Record<string, unknown>
}

export const ANSWERS_FILE = join(__dirname, 'answers.tsv')

const headingOf = ({ subject }: Case) => `[${subject.as} ${subject.struct}]`
export const nameOf = (each: Case) => `${headingOf(each)} ${each.change}`

/** Keeps the digits of an integer that a double would round. */
export const parseEcho = (text: string) => JSON.parse(text.replace(/(?<=[:,[])-?\d{16,}(?=[,}\]])/g, '"$&n"'))

export function writeAnswers(versions: string, cases: Case[], answers: Answer[]): string {
  let good = {}
  const rows = cases.flatMap((each, at) => {
    const { status, rule, echo = {} } = answers[at]
    if (each.change === 'good') return ['', headingOf(each), `good\t${status}\t${JSON.stringify((good = echo))}`]
    if (status !== 200) return `${each.change}\t${status}\t${rule}`
    const changed = Object.entries(echo).filter(([key, value]) => !isDeepStrictEqual(value, good[key]))
    const lacking = Object.keys(good).filter((key) => !(key in echo))
    return [each.change, status, JSON.stringify(Object.fromEntries(changed)), ...lacking].join('\t')
  })
  return `# Written by renew.ts, from ${versions}.\n${rows.join('\n')}\n`
}

export function readAnswers(text: string): Map<string, Answer> {
  const answers = new Map<string, Answer>()
  for (const block of text
    .trimEnd()
    .split(/\r?\n\r?\n/)
    .slice(1)) {
    const [heading, ...rows] = block.split(/\r?\n/)
    let good
    for (const [change, status, detail, ...lacking] of rows.map((row) => row.split('\t'))) {
      const echo = status === '200' ? { ...good, ...JSON.parse(detail) } : undefined
      for (const key of lacking) delete echo[key]
      good ??= echo
      answers.set(`${heading} ${change}`, { status: Number(status), ...(echo ? { echo } : { rule: detail }) })
    }
  }
  return answers
}
