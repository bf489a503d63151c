// Open decisions in words: for start-up, and for the command's own list.
import { basename } from 'node:path'
import { remember } from '../library.js'
import type { Decision } from '../frameworks/draft.js'
import { whereOf } from './notes.js'

/** Without folders, so that the output is the same on any machine. */
const placeOf = ({ place: { file, line } }: Decision): string => `${basename(file)}:${line}`

function bySubject(decisions: readonly Decision[]): [string, Decision[]][] {
  const groups = new Map<string, Map<string, Decision>>()
  for (const each of decisions) {
    const same = remember(groups, each.names[0] as string, () => new Map<string, Decision>())
    remember(same, each.why, () => each)
  }
  return [...groups].map(([name, same]) => [name, [...same.values()]])
}

/** The text of an `undecided` tag. */
export function markOf(decisions: readonly Decision[]): string {
  const sentences = bySubject(decisions).map(([name, same]) => {
    const reasons = same.map((each) => `${each.why} (${placeOf(each)})`).join('; ')
    const standIn = same[0]?.isOnRoute ? '' : `export your own ${name.replace(/.*\./, '')} from --types FILE, or `
    return `${name}: ${reasons}. Run from-go again: ${standIn}take it as written with --accept ${name}.`
  })
  return sentences.join(' ')
}

/** One line for each name that needs an answer. */
export function decisionLines(decisions: readonly Decision[]): string[] {
  return bySubject(decisions)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, same]) => `  ${name}: ${same.map((each) => `${each.why} (${whereOf(each)})`).join('; ')}`)
}
