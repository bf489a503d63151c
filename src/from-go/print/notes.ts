// One cause gives one note, with a count.
import { relative } from 'node:path'
import { remember } from '../library.js'
import { byPlace, type Note, type Remark } from '../read/declarations.js'
import { PASTED } from '../read/workspace.js'

/** Sentences that differ only in the value of a tag, or in the field's own name, have one cause. */
export const causeOf = ({ why, cause }: Remark): string =>
  cause ?? why.replace(/(?<=\w):".*"(?=[ ,])|(?<=named exactly |Go also has )\S+/gs, '')

const MOST_NAMED = 10

const shown = (file: string): string =>
  file === PASTED || relative('', file).startsWith('..') ? file : relative('', file)

export const whereOf = ({ place }: Note): string => (place ? `${shown(place.file)}:${place.line}` : 'from-go')

function lineOf([first, ...others]: readonly [Note, ...Note[]]): string {
  const line = `${whereOf(first)}: ${first.subject ? `${first.subject}: ` : ''}${first.why}`
  if (others.length === 0) return line
  const named = others.slice(0, MOST_NAMED).map((note) => note.subject ?? whereOf(note))
  return `${line} (${others.length + 1} times: also ${named.join(', ')}${others.length > MOST_NAMED ? ', …' : ''})`
}

/** Those on a whole module come first. */
export function linesOf(notes: readonly Note[]): string[] {
  const causes = new Map<string, Map<string, Note>>()
  for (const note of notes.toSorted(byPlace)) {
    // A promoted field is met once for each struct that embeds it.
    const spot = [whereOf(note), note.subject?.replace(/.*\./, ''), note.why].join('\n')
    remember(
      remember(causes, causeOf(note), () => new Map<string, Note>()),
      spot,
      () => note,
    )
  }
  return [...causes.values()].map((same) => lineOf([...same.values()] as [Note, ...Note[]]))
}
