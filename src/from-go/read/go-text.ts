// Go's literals and struct tags.
import type { Constant } from './declarations.js'
import type { Node } from './syntax.js'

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

/** Undefined for any other node. */
export function literalOf({ type, text }: Node): Constant | undefined {
  if (type === 'true' || type === 'false') return type === 'true'
  if (type.endsWith('string_literal')) return unquote(text)
  if (type === 'rune_literal') return BigInt(unquote(text)?.codePointAt(0) ?? 0)
  if (type === 'int_literal') return BigInt(text.replaceAll('_', '').replace(/^0(?=[0-7]+$)/, '0o'))
  return type === 'float_literal' && !/^0x/i.test(text) ? Number(text.replaceAll('_', '')) : undefined
}

/** As Go's reflect reads a tag: the first of a name counts, and nothing after a slip does. */
export function readTags(tag: string): { tags: Map<string, string>; unreadTag: string } {
  const tags = new Map<string, string>()
  const pair = / *([^\0- :"\x7f]+):("[^"\\\n]*(?:\\.[^"\\\n]*)*")/y
  const unread: string[] = []
  let end = 0
  for (let found = pair.exec(tag); found; found = pair.exec(tag)) {
    const [name, value] = [found[1] as string, unquote(found[2] as string)]
    if (value === undefined || name.startsWith(',')) unread.push(found[0].trim())
    else if (!tags.has(name)) tags.set(name, value)
    end = pair.lastIndex
  }
  return { tags, unreadTag: [...unread, tag.slice(end)].join(' ').trim() }
}
