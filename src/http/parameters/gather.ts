import type { Limits } from '../../codec/decoding.js'
import type { Location } from '../../tags/schema-tag.js'
import { misnamedMarker } from '../../text/field-names.js'
import { jsonInQuery } from '../../text/json-text.js'
import type { ParseJson } from '../../text/json.js'
import { nameFolder } from '../../text/nested-names.js'
import type { ParameterReader } from '../../text/parameter.js'
import { declaredNames, namesOf, takesAnyName } from '../../text/styles.js'
import type { Texts } from '../../text/texts.js'
import { setOwn } from '../../util/records.js'
import { cookieTexts, headerTexts, queryTexts } from './places.js'

/** A request as it was sent, once its body is parsed. */
export interface SentRequest {
  readonly method?: string
  readonly params: unknown
  readonly query: unknown
  readonly headers: Texts
  readonly body: unknown
  readonly raw: { readonly url?: string; readonly rawHeaders: readonly string[] }
}

/** Reads every parameter into one object. `othersFrom` is the place whose undeclared names `additionalProperties` judges. */
export function gatherer(
  parameters: readonly ParameterReader[],
  othersFrom: Location | undefined,
  parseJson: ParseJson,
): (request: SentRequest, limits: Limits) => Record<string, unknown> {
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
