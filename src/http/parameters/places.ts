// The four places of a request, each as names with the text or texts sent under them.
import { parse as parseCookie } from 'cookie'
import { addText, emptyTexts, type Texts } from '../../text/texts.js'
import { BAD_ESCAPE, eachPair, percentDecode, readUtf8 } from './percent.js'

/** Fastify's parser keeps a bad percent escape as it stands, which would hand the handler the wrong text. */
export function queryTexts(query: Texts, url: string): Texts {
  const start = url.indexOf('?')
  if (start < 0 || !url.includes('%', start) || percentDecode(url.slice(start)) !== BAD_ESCAPE) return query
  const marked = Object.assign(emptyTexts(), query)
  eachPair(Buffer.from(url.slice(start + 1)), readUtf8, (name, value) => {
    if (value === BAD_ESCAPE) marked[name] = BAD_ESCAPE
  })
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
        const sent = value.replace(/^"(.*)"$/, '$1')
        const decoded = percentDecode(sent)
        // Nothing makes a cookie escape its percent signs, and a browser's user cannot mend one.
        addText(texts, name, decoded === BAD_ESCAPE ? sent : decoded)
      }
    }
  }
  return texts
}
