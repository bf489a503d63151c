// Go's strings, struct tags and comments.
import { endOfQuoted } from './scan.js'

const CONTROLS: Readonly<Record<string, string>> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }
const ESCAPE =
  /\\(?:((?:x[\da-fA-F]{2}|[0-3][0-7]{2})(?:\\x[\da-fA-F]{2}|\\[0-3][0-7]{2}){0,9999})|u([\da-fA-F]{4})|U(00(?:0[\da-fA-F]|10)[\da-fA-F]{4})|([^]))/g

/** The text of a string or rune with its quotes. Undefined for an escape that Go does not have. */
export function unquote(literal: string): string | undefined {
  const inside = literal.slice(1, -1)
  if (literal.startsWith('`')) return inside
  let isValid = true
  const text = inside.replace(ESCAPE, (_, bytes?: string, short?: string, long?: string, letter = '') => {
    if (bytes) {
      const codes = bytes.split('\\').map((code) => (code[0] === 'x' ? parseInt(code.slice(1), 16) : parseInt(code, 8)))
      return Buffer.from(codes).toString()
    }
    if (short ?? long) return String.fromCodePoint(parseInt((short ?? long) as string, 16))
    isValid &&= letter in CONTROLS || letter === '\\' || letter === literal[0]
    return CONTROLS[letter] ?? letter
  })
  return isValid ? text : undefined
}

/** As Go's reflect reads a tag: the first of a name counts, and nothing after a slip does. */
export function readTags(tag: string): { tags: Map<string, string>; unreadTag: string } {
  const tags = new Map<string, string>()
  const key = / *([^\0- :"\x7f]+):(?=")/y
  const unread: string[] = []
  let end = 0
  for (let found = key.exec(tag); found; found = key.exec(tag)) {
    const [name, close] = [found[1] as string, endOfQuoted(tag, key.lastIndex)]
    if (close < 0) break
    const value = unquote(tag.slice(key.lastIndex, close))
    if (value === undefined || name.startsWith(',')) unread.push(tag.slice(end, close).trim())
    else if (!tags.has(name)) tags.set(name, value)
    end = key.lastIndex = close
  }
  return { tags, unreadTag: [...unread, tag.slice(end)].join(' ').trim() }
}

/** A tool's directive, a ruled line, or a field that is commented out. */
const NO_PROSE = /^(?:[a-z]+:\S|nolint|[@+]\w|[-=*/#]{3,}$|.*?`\w+:".*`)/

function proseOf(lines: readonly string[]): string {
  const kept = lines.map((line) => line.trim()).filter((line) => !NO_PROSE.test(line))
  const paragraphs = kept
    .join('\n')
    .trim()
    .split(/\n{2,}/)
  return paragraphs.map((paragraph) => paragraph.replace(/\n(?![-*] |\d+\. )/g, ' ')).join('\n\n')
}

const blockLines = (inside: string): string[] => inside.split('\n').map((line) => line.replace(/^\s*\*(?= |$)/, ''))

/** The comment on the lines above a declaration that starts its own line. */
export function commentAbove(text: string, start: number): string {
  const lineStart = (at: number): number => (at === 0 ? 0 : text.lastIndexOf('\n', at - 1) + 1)
  let end = lineStart(start)
  if (text.slice(end, start).trim()) return ''
  const lines: string[] = []
  for (; end > 0; end = lineStart(end - 1)) {
    const line = text.slice(lineStart(end - 1), end).trim()
    if (line.startsWith('//')) lines.push(line.slice(2))
    else {
      const open = lines.length === 0 && line.endsWith('*/') ? text.lastIndexOf('/*', end - 1) : -1
      const isBlock = open >= 0 && !text.slice(lineStart(open), open).trim()
      if (isBlock) return proseOf(blockLines(text.slice(open + 2, text.lastIndexOf('*/', end))))
      break
    }
  }
  return proseOf(lines.reverse())
}

export function commentAfter(text: string, end: number): string {
  const comment = /[ \t;]*(?:\/\/([^\n]*)|\/\*([^]*?)\*\/)/y
  comment.lastIndex = end
  const [, line, block] = comment.exec(text) ?? []
  return proseOf(block === undefined ? [line ?? ''] : blockLines(block))
}
