import type { Catalogue } from './catalogue.js'

/** One item of a `validate` tag, `dive` and `omitempty` included. */
export interface RuleUse {
  /** For `a|b`, all of it as written. */
  readonly name: string
  readonly param?: string
  readonly alternatives?: readonly RuleUse[]
}

export function textOf({ name, param }: RuleUse): string {
  return param === undefined ? name : `${name}=${param}`
}

/** Splits a `validate` tag into its rules, in order. */
export function splitRules(text: string, catalogue: Catalogue): RuleUse[] {
  if (text.trim() === '-') return []
  const uses: RuleUse[] = []
  let group: RuleUse[] = []
  let groupStart = 0
  for (let at = 0; at <= text.length; at++) {
    const [use, end] = readUse(text, at, catalogue)
    group.push(use)
    at = end
    if (text[end] === '|') continue

    const written = text.slice(groupStart, end).trim()
    if (written && group.some(({ name }) => name === '')) throw new Error(`a rule's name is missing in "${written}"`)
    if (written) uses.push(group.length > 1 ? { name: written, alternatives: group } : use)
    group = []
    groupStart = end + 1
  }
  return uses
}

const NAME_END = /[,|=]/g

function readUse(text: string, start: number, catalogue: Catalogue): [use: RuleUse, end: number] {
  NAME_END.lastIndex = start
  const end = NAME_END.test(text) ? NAME_END.lastIndex - 1 : text.length
  const name = text.slice(start, end).trim()
  if (text[end] !== '=') return [{ name }, end]

  const rest = text.slice(end + 1)
  // Most parameters are a plain number.
  const [number] = /^[1-9]\d*(?=,|$)/.exec(rest) ?? []
  if (number) return [{ name, param: number }, end + 1 + number.length]
  const [param, length] = name === 'pattern' ? readPattern(rest) : readParam(rest, catalogue.get(name)?.words === true)
  const meant = text[end - 1] === ' ' ? param.trimStart() : param
  return [{ name, param: meant.replaceAll('0x2C', ',').replaceAll('0x7C', '|') }, end + 1 + length]
}

function readParam(text: string, isWords: boolean): [param: string, length: number] {
  let at = 0
  for (; at < text.length && text[at] !== ',' && text[at] !== '|'; at++) {
    if (text[at] === '\\' && /[,']/.test(text.charAt(at + 1))) at++
    else if (isWords && text[at] === "'" && (at === 0 || text[at - 1] === ' ')) at = closingQuote(text, at)
  }
  // A list of words keeps its `\'` until it is split.
  const param = text.slice(0, at).replace(isWords ? /\\(,)/g : /\\([,'])/g, '$1')
  // Go users write `excludes= ` for a space, so a blank parameter stays.
  return [param.trimEnd() || param, at]
}

/** A comma inside brackets belongs to the pattern, and so does every `|`. */
function readPattern(text: string): [pattern: string, length: number] {
  const start = text.length - text.trimStart().length
  const unescape = (pattern: string): string =>
    pattern.replace(/\\(.)/gs, (pair, char: string) => (",'".includes(char) ? char : pair))
  if (text[start] === "'") {
    const close = closingQuote(text, start)
    const blanks = /^\s*(?=,|$)/.exec(text.slice(close + 1))
    if (!blanks) throw new Error('text follows the closing quote of the pattern')
    return [unescape(text.slice(start + 1, close)), close + 1 + blanks[0].length]
  }
  let [at, depth, inClass] = [start, 0, false]
  for (; at < text.length && (text[at] !== ',' || depth > 0 || inClass); at++) {
    const char = text.charAt(at)
    if (char === '\\') at++
    else if (inClass || char === '[') inClass = char !== ']'
    else if ('({'.includes(char)) depth++
    else if (')}'.includes(char)) depth--
  }
  return [unescape(text.slice(start, at).trimEnd()), Math.min(at, text.length)]
}

/** The index of the quote that closes the one at `open`. */
export function closingQuote(text: string, open: number): number {
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === '\\' && text[at + 1] === "'") at++
    else if (text[at] === "'") return at
  }
  throw new Error(`the quote in ${text.slice(open)} is never closed`)
}
