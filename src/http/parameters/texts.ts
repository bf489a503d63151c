// The four places of a request, each as names with the text or texts sent under them.
import { parse as parseQuery } from 'node:querystring'
import { parse as parseCookie } from 'cookie'
import { unreadable } from '../../codec/run.js'

export type Texts = Readonly<Record<string, unknown>>

export const BAD_ESCAPE = unreadable('must be percent-encoded UTF-8, with %25 for a percent sign')

export function emptyTexts(): Record<string, unknown> {
  return Object.create(null) as Record<string, unknown>
}

/** A name that comes again gets a list. */
export function addText(texts: Record<string, unknown>, name: string, value: unknown): void {
  const held = texts[name]
  if (Array.isArray(held)) held.push(value)
  else texts[name] = held === undefined ? value : [held, value]
}

function percentDecode(text: string): string | symbol {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text
  } catch {
    return BAD_ESCAPE
  }
}

/** Splits `a=1&b=2`. A value that `decode` cannot read is the symbol that it gives. */
export function parsePairs(
  text: string,
  decode: (text: string) => string | symbol = percentDecode,
): Record<string, unknown> {
  return parseQuery(text, '&', '=', { maxKeys: 0, decodeURIComponent: decode as (text: string) => string })
}

/** Fastify's parser keeps a bad percent escape as it stands, which would hand the handler the wrong text. */
export function queryTexts(query: Texts, url: string): Texts {
  const start = url.indexOf('?')
  if (start < 0 || !url.includes('%', start) || percentDecode(url.slice(start)) !== BAD_ESCAPE) return query
  const marked = Object.assign(emptyTexts(), query)
  for (const [name, value] of Object.entries(parsePairs(url.slice(start + 1)))) {
    if ([value].flat().includes(BAD_ESCAPE)) marked[name] = BAD_ESCAPE
  }
  return marked
}

/** Node joins or drops a header that comes twice; for these lower-case names it is kept as a list. */
export function headerTexts(headers: Texts, rawHeaders: readonly string[], names: readonly string[]): Texts {
  let texts = headers
  for (const name of names) {
    const sent: unknown[] = []
    for (let at = 0; at < rawHeaders.length; at += 2) {
      if (rawHeaders[at]?.length === name.length && rawHeaders[at]?.toLowerCase() === name) {
        sent.push(rawHeaders[at + 1])
      }
    }
    if (sent.length > 1) texts = { ...texts, [name]: sent }
  }
  return texts
}

/** One pair at a time, as the parser keeps only the first of a name. An exploded value may also be joined by `&`. */
export function cookieTexts(header: unknown, explodedNames: readonly string[]): Texts {
  const texts = emptyTexts()
  for (const cookie of typeof header === 'string' ? header.split(';') : []) {
    const isExploded = explodedNames.some((name) => cookie.trimStart().startsWith(`${name}=`))
    for (const pair of isExploded ? cookie.split('&') : [cookie]) {
      for (const [name, value = ''] of Object.entries(parseCookie(pair, { decode: (text) => text }))) {
        addText(texts, name, percentDecode(value.replace(/^"(.*)"$/, '$1')))
      }
    }
  }
  return texts
}
