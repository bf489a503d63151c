// Notes as comments. Whether one is repeated is known only at the end, so each is first a mark in the text.
import { remember } from '../library.js'
import { causeOf } from './notes.js'
import { oneLine } from './script-text.js'

/** So many comments with one cause each stay in their place. More become one. */
const MOST_REPEATS = 5

/** Text from Go cannot hold one, as its control characters are escaped. */
const MARK = /\0(\d+)\0/g

interface Comment {
  readonly cause: string
  readonly text: string
  readonly subject: string
  readonly indent: string
}

function wrapped(words: readonly string[], start: string): string {
  const lines = [start]
  for (const word of words) {
    if (`${lines.at(-1)} ${word}`.length > 120) lines.push(start)
    lines.push(`${lines.pop()} ${word}`)
  }
  return `${lines.join('\n')}\n`
}

export class Comments {
  readonly #all: Comment[] = []

  mark(notes: readonly string[], subject: string, indent: string, prefix = ''): string {
    const comments = [...new Set(notes)].map((why) => ({
      cause: causeOf({ why }),
      text: prefix + why,
      subject,
      indent,
    }))
    return comments.map((comment) => `\0${this.#all.push(comment) - 1}\0`).join('')
  }

  fill(text: string): string {
    const commentAt = (number: string): Comment => this.#all[Number(number)] as Comment
    const causes = new Map<string, Comment[]>()
    for (const [, number = ''] of text.matchAll(MARK)) {
      remember(causes, commentAt(number).cause, () => []).push(commentAt(number))
    }
    return text.replace(MARK, (_, number: string) => {
      const comment = commentAt(number)
      const same = causes.get(comment.cause) as Comment[]
      const line = `${comment.indent}// Note: ${oneLine(comment.text)}\n`
      if (same.length <= MOST_REPEATS) return line
      if (same[0] !== comment) return ''
      const others = [...new Set(same.slice(1).map(({ subject }) => oneLine(subject)))]
      return (
        line + wrapped(`The same for ${others.length} more: ${others.join(', ')}.`.split(' '), `${comment.indent}//`)
      )
    })
  }
}
