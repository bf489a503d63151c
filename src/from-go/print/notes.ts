// Notes and open decisions in words.
import { basename } from 'node:path'
import { remember } from '../library.js'
import type { Decision } from '../frameworks/draft.js'
import { byPlace, type Note } from '../read/declarations.js'
import { shown } from '../read/workspace.js'

const MOST_NAMED = 10

/** The value of a tag, or the names of fields. Sentences that differ only there have one cause. */
const PARTICULAR = /(?<=\w):".*"(?=[ ,])|(?<=named exactly |also has |@Param describes )\S+|(?<=swag publishes.*:).*/gs

export const causeOf = (why: string): string => why.replace(PARTICULAR, '')

const whereOf = ({ place }: Note): string => (place ? `${shown(place.file)}:${place.line}` : 'from-go')

/** The items that have one key, without those that repeat another. */
function grouped<T>(items: readonly T[], keyOf: (item: T) => string, idOf: (item: T) => string): [T, ...T[]][] {
  const groups = new Map<string, Map<string, T>>()
  for (const item of items) {
    const same = remember(groups, keyOf(item), () => new Map<string, T>())
    remember(same, idOf(item), () => item)
  }
  return [...groups.values()].map((same) => [...same.values()] as [T, ...T[]])
}

/** One line for each cause, with a count. Those on a whole module come first. */
export function noteLines(notes: readonly Note[]): string[] {
  // A promoted field is met once for each struct that embeds it.
  const spotOf = (note: Note): string => [whereOf(note), note.subject?.replace(/.*\./, ''), note.why].join('\n')
  return grouped(notes.toSorted(byPlace), ({ why }) => causeOf(why), spotOf).map(([first, ...others]) => {
    const line = `${whereOf(first)}: ${first.subject ? `${first.subject}: ` : ''}${first.why}`
    const named = others.map((note) => note.subject ?? whereOf(note))
    if (named.length > MOST_NAMED) named.splice(MOST_NAMED, Infinity, '…')
    return others.length === 0 ? line : `${line} (${others.length + 1} times: also ${named.join(', ')})`
  })
}

const nameOf = ({ names: [name = ''] }: Decision): string => name

const byName = (decisions: readonly Decision[]): [Decision, ...Decision[]][] =>
  grouped(decisions, nameOf, ({ why }) => why)

/** The text of an `undecided` tag. It names no folder, so that the output is the same on any machine. */
export function markOf(decisions: readonly Decision[]): string {
  const sentences = byName(decisions).map((same) => {
    const name = nameOf(same[0])
    const reasons = same.map(({ why, place }) => `${why} (${basename(place.file)}:${place.line})`)
    const standIn = same[0].isOnRoute ? '' : `export your own ${name.replace(/.*\./, '')} from --types FILE, or `
    return `${name}: ${reasons.join('; ')}. Run from-go again: ${standIn}take it as written with --accept ${name}.`
  })
  return sentences.join(' ')
}

/** One line for each name that needs an answer. */
export const decisionLines = (decisions: readonly Decision[]): string[] =>
  byName(decisions)
    .map((same) => `  ${nameOf(same[0])}: ${same.map((each) => `${each.why} (${whereOf(each)})`).join('; ')}`)
    .sort()
