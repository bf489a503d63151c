// Finds Go's comments and literals. A regular expression for a whole string would overflow its stack on a long one.

export interface Span {
  readonly from: number
  readonly to: number
  readonly isComment: boolean
}

/** Just past the quote that closes a string or rune; -1 if its line ends first. */
export function endOfQuoted(text: string, start: number): number {
  for (let at = start + 1; at < text.length && text[at] !== '\n'; at++) {
    if (text[at] === text[start]) return at + 1
    if (text[at] === '\\') at++
  }
  return -1
}

function endOf(opener: string, text: string, start: number): number {
  if (opener === '"' || opener === "'") return endOfQuoted(text, start)
  const closer = opener === '//' ? '\n' : opener === '/*' ? '*/' : '`'
  const at = text.indexOf(closer, start + opener.length)
  if (opener === '//') return at < 0 ? text.length : at
  return at < 0 ? -1 : at + closer.length
}

/** What is opened and never closed counts as code. */
export function* spansIn(text: string): Generator<Span> {
  const opener = /\/[/*]|["'`]/g
  for (let found = opener.exec(text); found; found = opener.exec(text)) {
    const to = endOf(found[0], text, found.index)
    if (to < 0) continue
    opener.lastIndex = to
    yield { from: found.index, to, isComment: found[0].length === 2 }
  }
}

/** As long as the text, with the same lines. */
export const blank = (text: string): string => text.replace(/[^\n]+/g, (line) => ' '.repeat(line.length))

function masked(text: string, literal: (text: string) => string): string {
  const parts: string[] = []
  let end = 0
  for (const { from, to, isComment } of spansIn(text)) {
    parts.push(text.slice(end, from), (isComment ? blank : literal)(text.slice(from, to)))
    end = to
  }
  return parts.join('') + text.slice(end)
}

/** Every offset stays as it is. */
export const withoutComments = (text: string): string => masked(text, (literal) => literal)

/** Without comments, and with each literal filled with underscores. Every offset stays as it is. */
export const onlyCode = (text: string): string => masked(text, ({ length }) => `"${'_'.repeat(length - 2)}"`)

/** In what `onlyCode` gives, the bracket that closes the one at `open`; -1 if there is none. */
export function closingBracket(code: string, open: number): number {
  for (let [at, depth] = [open, 0]; at < code.length; at++) {
    const char = code.charAt(at)
    if ('([{'.includes(char)) depth++
    else if (')]}'.includes(char) && --depth === 0) return at
  }
  return -1
}

/** The parts of a list in such code, between its own commas. */
export function listed(code: string): string[] {
  const parts: string[] = []
  let start = 0
  for (let at = 0; at < code.length; at++) {
    if ('([{'.includes(code.charAt(at))) at = Math.max(at, closingBracket(code, at))
    else if (code[at] === ',') start += (parts[parts.push(code.slice(start, at)) - 1] as string).length + 1
  }
  return [...parts, code.slice(start)]
}
