// Breaks the printer's lines where they pass the width, as one would by hand.
import { listed, onlyCode } from '../read/scan.js'

export const WIDTH = 120

/** Each piece is as long as `room` allows, and ends after a space or one of the text's own line breaks. */
function piecesOf(text: string, room: number): string[] {
  const pieces = ['']
  for (const word of text.match(/(?:\\.|[^\\ ])*?(?: |(?:\\n)+|$)/g) ?? []) {
    const last = pieces.pop() as string
    pieces.push(
      ...(last && word && (last.length + word.length > room || /(?<!\\)\\n$/.test(last))
        ? [last, word]
        : [last + word]),
    )
  }
  return pieces
}

/** Prose may be joined from pieces. Any other tag is read by the compiler, which needs it whole. */
const PROSE = /^( *)(doc|description|summary|undecided): (['"])(.*)\3,$/

function broken(line: string): string[] {
  if (line.length <= WIDTH || line.length > 100 * WIDTH) return [line]
  const indent = /^ */.exec(line)?.[0] ?? ''
  if (line.startsWith(`${indent}// `)) {
    const words = line.slice(indent.length + '// '.length).split(/(?<= )/)
    const lines = ['']
    for (const word of words) {
      lines.push(...(`${indent}// ${lines.at(-1)}${word}`.length > WIDTH ? [word] : [lines.pop() + word]))
    }
    return lines.filter(Boolean).map((each) => `${indent}// ${each.trimEnd()}`)
  }
  const [, , key, quote, text] = PROSE.exec(line) ?? []
  if (text) {
    const room = WIDTH - `${indent}  '' +`.length
    const pieces = text.length <= room ? [text] : piecesOf(text, room)
    return [
      `${indent}${key}:`,
      ...pieces.map((piece, at) => `${indent}  ${quote}${piece}${quote}${at < pieces.length - 1 ? ' +' : ','}`),
    ]
  }

  // The last brackets of the line get a line for each of their items.
  const code = onlyCode(line)
  const close = Math.max(code.lastIndexOf('}'), code.lastIndexOf(']'))
  let open = close
  for (let depth = 1; depth > 0 && --open >= 0;) {
    depth += Number('}])'.includes(code.charAt(open))) - Number('{[('.includes(code.charAt(open)))
  }
  if (open < 0 || !code.slice(open + 1, close).trim()) return [line]
  let start = open + 1
  const items = listed(code.slice(start, close)).map(({ length }) =>
    line.slice(start, (start += length + 1) - 1).trim(),
  )
  const head = line.slice(0, open + 1).replace(/: +\{$/, ': {')
  return [head, ...items.flatMap((item) => broken(`${indent}  ${item},`)), indent + line.slice(close)]
}

export const withinWidth = (text: string): string => text.split('\n').flatMap(broken).join('\n')
