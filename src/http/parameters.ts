// Reads a request's parameters from its path, query, headers and cookies.
import { parse as parseCookie } from 'cookie'
import type { Limits } from '../codec/decoding.js'
import type { Location } from '../tags/schema-tag.js'
import { jsonInQuery, type ParseJson } from '../text/json.js'
import { SENT_TWICE, misnamedMarker, nameFolder } from '../text/nested-names.js'
import { declaredNames, namesOf, takesAnyName, type ParameterReader } from '../text/parameter.js'
import { addText, emptyTexts, type Texts } from '../text/texts.js'
import { setOwn } from '../util/records.js'
import { BAD_ESCAPE, eachPair, percentDecode, readUtf8 } from './body/charset.js'

/** A request as it was sent, once its body is parsed. */
export interface SentRequest {
  readonly method?: string
  readonly params: unknown
  readonly query: unknown
  readonly headers: Texts
  readonly body: unknown
  readonly raw: { readonly url?: string; readonly rawHeaders: readonly string[] }
}

export type Gather = (request: SentRequest, limits: Limits) => Record<string, unknown>

/** Reads every parameter into one object. `othersFrom` is the place whose undeclared names `additionalProperties` judges. */
export function gatherer(
  parameters: readonly ParameterReader[],
  othersFrom: Location | undefined,
  parseJson: ParseJson,
): Gather {
  const at = (wanted: Location): ParameterReader[] => parameters.filter(({ location }) => location === wanted)
  const headerNames = at('header').map(({ name }) => name)
  const explodedCookies = at('cookie')
    .filter(({ explode, shape }) => explode && shape.form !== 'scalar')
    .flatMap(namesOf)
  const queryNames = { declared: declaredNames(at('query')), hasMap: at('query').some(takesAnyName) }
  const fold = nameFolder(queryNames)
  const markInQuery = misnamedMarker(
    at('query').map(({ member }) => member),
    queryNames,
  )
  const sources: Record<Location, (request: SentRequest, maxDepth: number) => Texts> = {
    path: ({ params }) => params as Texts,
    query: ({ query, raw }, maxDepth) => fold(queryTexts(query as Texts, raw.url ?? ''), maxDepth),
    header: ({ headers, raw }) => headerTexts(headers, raw.rawHeaders, headerNames),
    cookie: ({ headers }) => cookieTexts(headers.cookie, explodedCookies),
  }
  const places = (Object.keys(sources) as Location[])
    .map((location) => ({
      source: sources[location],
      here: at(location),
      mindsOthers: location === othersFrom,
      markMisnamed: location === 'query' ? markInQuery : undefined,
    }))
    .filter(({ here, mindsOthers }) => here.length > 0 || mindsOthers)
  const mayGetJson = ({ location, shape }: ParameterReader): boolean => location === 'query' && shape.form !== 'scalar'
  const hasJson = parameters.some(mayGetJson)
  const others = othersFrom ? at(othersFrom) : []
  const takesAll = others.some(takesAnyName)
  const claimed = new Set([...declaredNames(others).keys(), ...parameters.map(({ member }) => member.key)])

  return (request, limits) => {
    const jsonForField = hasJson ? jsonInQuery(parseJson, limits) : undefined
    const fields: Record<string, unknown> = {}
    for (const { source, here, mindsOthers, markMisnamed } of places) {
      const texts = source(request, limits.maxDepth)
      for (const parameter of here) {
        const value = parameter.read(texts, jsonForField && mayGetJson(parameter) ? jsonForField() : undefined)
        if (value !== undefined) setOwn(fields, parameter.member.key, value)
      }
      markMisnamed?.(texts, fields)
      if (!mindsOthers || takesAll) continue
      for (const name of Object.keys(texts)) if (!claimed.has(name)) setOwn(fields, name, texts[name])
    }
    return fields
  }
}

const rootOf = (name: string): string => name.split(/[[.%]/, 1)[0] as string

/** A parser keeps a bad escape as it stands, or puts U+FFFD in its place. One such as qs also nests it. */
function isGarbled(held: unknown): boolean {
  if (typeof held === 'string') return held.includes('\uFFFD') || percentDecode(held) === BAD_ESCAPE
  return typeof held === 'object' && held !== null && Object.entries(held).flat().some(isGarbled)
}

/** Marks each bad percent escape, which would hand the handler the wrong text, unless a hook has replaced that text. */
function queryTexts(query: Texts, url: string): Texts {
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
function headerTexts(headers: Texts, rawHeaders: readonly string[], names: readonly string[]): Texts {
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
function cookieTexts(header: unknown, explodedNames: readonly string[]): Texts {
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
