// @lezer/go knows only part of today's Go. What it would stumble over says nothing of data, so it is blanked first.
import { blank, closingBracket, listed, onlyCode } from './scan.js'

const NAME = /[\w\u0080-\uffff]+/

/** After a type's name, `[T any]` has two words, a comma or a `~`, where an array's `[N]` or `[N * 2]` has none. */
const PARAMETERS = new RegExp(String.raw`^\s*${NAME.source}(?:\s*[,~[]|\s+${NAME.source}|\s*\*.*[,[{~])`, 's')

/** `K comparable, V ~int | ~string` becomes `K, V c`, with each name where it was. */
function plainParameters(list: string): string {
  const parts = listed(list.replace(/,\s*$/, '')).map((part) => {
    const { 0: name = '', index = 0 } = NAME.exec(part) ?? {}
    return name.padStart(index + name.length).padEnd(part.length)
  })
  return `${parts.join().trimEnd()} c`.padEnd(list.length)
}

/** Where each type's declaration starts, alone or in a group. */
function typeStarts(code: string): number[] {
  return [...code.matchAll(/\btype\b\s*(\()?/g)].flatMap(({ 0: keyword, 1: isGroup, index }) => {
    const starts = [index + keyword.length]
    for (let at = index + keyword.length; isGroup && at < code.length && code[at] !== ')'; at++) {
      if ('([{'.includes(code.charAt(at))) at = closingBracket(code, at)
      else if (code[at] === '\n' || code[at] === ';') starts.push(at + 1)
      if (at < 0) break
    }
    return starts
  })
}

type Edit = readonly [at: number, text: string]

function genericEdits(code: string): Edit[] {
  const head = new RegExp(String.raw`[ \t]*${NAME.source}[ \t]*\[`, 'y')
  return typeStarts(code).flatMap((start): Edit[] => {
    head.lastIndex = start
    const close = head.test(code) ? closingBracket(code, head.lastIndex - 1) : -1
    const list = close < 0 ? '' : code.slice(head.lastIndex, close)
    if (!PARAMETERS.test(list) || plainParameters(list).length > list.length) return []
    const [equals = ''] = /^[ \t]*=\s*/.exec(code.slice(close + 1, close + 200)) ?? []
    return [[head.lastIndex, `${plainParameters(list)}]${' '.repeat(equals.length)}`]]
  })
}

function interfaceEdits(code: string): Edit[] {
  const edits: Edit[] = []
  const head = /\binterface\s*\{/g
  while (head.test(code)) {
    const close = closingBracket(code, head.lastIndex - 1)
    if (close < 0) break
    edits.push([head.lastIndex, blank(code.slice(head.lastIndex, close))])
    head.lastIndex = close
  }
  return edits
}

function edited(code: string, editsOf: (code: string) => readonly Edit[]): string {
  let [done, end] = ['', 0]
  for (const [at, text] of editsOf(code)) [done, end] = [done + code.slice(end, at) + text, at + text.length]
  return done + code.slice(end)
}

/**
 * The same declaration at the same offsets, without comments, the text of literals, the insides of interfaces and the
 * constraints of type parameters. A generic alias loses its `=`, and a name such as `_64bit` starts with a letter.
 */
export const simplified = (text: string): string =>
  edited(edited(onlyCode(text).replace(/\b_(?=_*\d)/g, 'x'), interfaceEdits), genericEdits)
