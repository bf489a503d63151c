// The four places of a request, each as names with the text or texts sent under them.
import { parse as parseCookie } from 'cookie'
import { SENT_TWICE } from '../../text/nested-names.js'
import { addText, emptyTexts, type Texts } from '../../text/texts.js'
import { BAD_ESCAPE, eachPair, percentDecode, readUtf8 } from './percent.js'

const rootOf = (name: string): string => name.split(/[[.%]/, 1)[0] as string

/** A parser keeps a bad escape as it stands, or puts U+FFFD in its place. One such as qs also nests it. */
function isGarbled(held: unknown): boolean {
  if (typeof held === 'string') return held.includes('\uFFFD') || percentDecode(held) === BAD_ESCAPE
  return typeof held === 'object' && held !== null && Object.entries(held).flat().some(isGarbled)
}

/** Marks each bad percent escape, which would hand the handler the wrong text, unless a hook has replaced that text. */
export function queryTexts(query: Texts, url: string): Texts {
  const start = url.indexOf('?')
  if (start < 0 || !url.includes('%', start) || percentDecode(url.slice(start)) !== BAD_ESCAPE) return query
  const marked = Object.assign(emptyTexts(), query)
  const garbled = new Set(Object.entries(query).flatMap((entry) => (isGarbled(entry) ? rootOf(entry[0]) : [])))
  eachPair(Buffer.from(url.slice(start + 1)), readUtf8, (name, value) => {
    if (value === BAD_ESCAPE && garbled.has(rootOf(name))) marked[name] = BAD_ESCAPE
  })
  return marked
}

/** Of these Node keeps only the first, in HTTP/1 or in HTTP/2. It joins all others. */
const NEVER_JOINED = new Set(
  `age authorization content-encoding content-language content-length content-location content-md5 content-range
  content-type date dnt etag expires from host if-match if-modified-since if-none-match if-range if-unmodified-since
  last-modified location max-forwards proxy-authorization range referer retry-after server tk
  upgrade-insecure-requests user-agent`.split(/\s+/),
)

/** For these lower-case names, a header that came twice is a list again, unless a hook has changed or deleted it. */
export function headerTexts(headers: Texts, rawHeaders: readonly string[], names: readonly string[]): Texts {
  let texts = headers
  for (const name of names) {
    const sent: unknown[] = []
    for (let at = 0; at < rawHeaders.length; at += 2) {
      if (rawHeaders[at]?.length === name.length && rawHeaders[at]?.toLowerCase() === name) {
        sent.push(rawHeaders[at + 1])
      }
    }
    if (sent.length < 2) continue
    if (headers[name] === sent.join(', ')) texts = { ...texts, [name]: sent }
    // A hook may have set that same first value, so the others must not come back.
    else if (headers[name] === sent[0] && NEVER_JOINED.has(name)) texts = { ...texts, [name]: SENT_TWICE }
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
        const sent = value.replace(/^"(.*)"$/, '$1')
        const decoded = percentDecode(sent)
        // Nothing makes a cookie escape its percent signs, and a browser's user cannot mend one.
        addText(texts, name, decoded === BAD_ESCAPE ? sent : decoded)
      }
    }
  }
  return texts
}
