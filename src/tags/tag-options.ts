import { closingQuote } from '../rules/rule-syntax.js'
import { unknownName } from '../util/suggest.js'

/** A flag (no value), or `key=value`. A blank item has an empty key. */
export type TagItem = readonly [key: string, value?: string]

function unescape(text: string): string {
  return text.replace(/\\([,'])/g, '$1')
}

function endOf(text: string, start: number, stops: string): number {
  let at = start
  for (; at < text.length && !stops.includes(text.charAt(at)); at++) {
    if (text[at] === '\\' && text[at + 1] === ',') at++
  }
  return at
}

/** Splits a tag into its items, blank ones too, since the first may be an empty name. */
export function splitItems(text: string): TagItem[] {
  if (!/[,=\\]/.test(text)) return [[text.trim()]]
  const items: TagItem[] = []
  for (let at = 0; at <= text.length; at++) {
    const keyEnd = endOf(text, at, ',=')
    const key = unescape(text.slice(at, keyEnd).trim())
    at = keyEnd
    if (text[keyEnd] !== '=') {
      items.push([key])
      continue
    }
    const start = text.length - text.slice(keyEnd + 1).trimStart().length
    const close = text[start] === "'" ? closingQuote(text, start) : undefined
    at = endOf(text, close ?? start, ',')
    if (close !== undefined && text.slice(close + 1, at).trim()) {
      throw new Error(`text follows the closing quote of ${key}`)
    }
    items.push([key, unescape(close === undefined ? text.slice(start, at).trimEnd() : text.slice(start + 1, close))])
  }
  return items
}

/**
 * Reads the items of a tag. A flag's value is ''. Throws on a quote that is never closed.
 *
 * @example
 * parseTagOptions("ttl=60,public,note='a, b'") // Map { ttl => '60', public => '', note => 'a, b' }
 */
export function parseTagOptions(text: string): Map<string, string> {
  return new Map(withoutBlanks(splitItems(text)).map(([key, value]) => [key, value ?? '']))
}

export function withoutBlanks(items: readonly TagItem[]): TagItem[] {
  return items.filter(([key, value]) => key !== '' || value !== undefined)
}

export function flagValue([key, value]: TagItem): boolean {
  if (value === undefined || value === 'true') return true
  if (value === 'false') return false
  throw new Error(`${key} is true or false, not "${value}"`)
}

export function oneOf<T extends string>(what: string, value: string | undefined, known: readonly T[]): T {
  if (known.includes(value as T)) return value as T
  throw new Error(`${unknownName(what, value ?? '', known)}; expected ${known.join(', ')}`)
}
