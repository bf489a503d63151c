// @lezer/go knows only part of today's Go. What it would stumble over says nothing of data, so it is blanked first.
import { blank, closingBracket, listed, onlyCode } from './scan.js'

const NAME = '[\\w\\u0080-\\uffff]+'

/** After a type's name, `[T any]` has two words, a comma or a `~`, where an array's `[N]` or `[N * 2]` has none. */
const PARAMETERS = new RegExp(`^\\s*${NAME}(?:\\s*[,~[]|\\s+[\\w\\u0080-\\uffff]|\\s*\\*.*[,[{~])`, 's')

/** `K comparable, V ~int | ~string` becomes `K,V c`. */
function plainParameters(list: string): string {
  const parts = listed(list).map((part) => [part, new RegExp(NAME).exec(part)?.[0]] as const)
  const names = parts.flatMap(([, name]) => name ?? []).join()
  return `${names} c`.padEnd(list.length)
}

/**
 * The same declaration at the same offsets: without comments, the text of literals, the insides of interfaces and the
 * constraints of type parameters. A generic alias loses its `=`.
 */
export function simplified(text: string): string {
  // It takes a name such as `_64bit` for a number.
  const code = onlyCode(text).replace(/\b_(?=_*\d)/g, 'x')
  const parts: string[] = []
  let end = 0
  const replace = (from: number, by: string): void => {
    parts.push(code.slice(end, from), by)
    end = from + by.length
  }
  const isGroup = /^type\s*\(/.test(code)
  const start = new RegExp(
    `\\binterface\\s*\\{|(?:\\btype[ \\t]+${isGroup ? '|[(;\\n][ \\t]*' : ''})${NAME}[ \\t]*\\[`,
    'g',
  )
  for (let found = start.exec(code); found; found = start.exec(code)) {
    const open = start.lastIndex - 1
    const close = closingBracket(code, open)
    if (close < 0) break
    const inside = code.slice(open + 1, close)
    if (code[open] === '{') replace(open + 1, blank(inside))
    else if (PARAMETERS.test(inside) && plainParameters(inside).length === inside.length) {
      const equals = /^[ \t]*=\s*/.exec(code.slice(close + 1, close + 200))?.[0] ?? ''
      replace(open + 1, `${plainParameters(inside)}]${' '.repeat(equals.length)}`)
    } else continue
    start.lastIndex = end
  }
  return parts.join('') + code.slice(end)
}
