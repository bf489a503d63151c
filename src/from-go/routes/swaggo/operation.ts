// The annotations above one function.
import { PLACES, type DeclaredResponse, type DeclaredRoute, type Json, type Shape } from '../declared.js'
import { extensionIn, leaveOut, listIn, mediaTypesIn, requirementIn, withLine } from './annotations.js'
import type { Annotation, Complain } from './annotations.js'
import type { TypeReader } from './types.js'

/** The words before the first quote, and the rest. */
function atQuote(text: string): [head: string, rest: string] {
  const at = text.includes('"') ? text.indexOf('"') : text.length
  return [text.slice(0, at).trim(), text.slice(at)]
}

/** `name place type required "doc" attribute(value)…` */
function readParameter({ text, place }: Annotation, route: DeclaredRoute, types: TypeReader): boolean {
  const [head, rest] = atQuote(text)
  const [name = '', where, ...words] = head.split(/\s+/)
  const said = words.findIndex((word, at) => at > 0 && /^(?:true|false|required|optional)$/i.test(word))
  const flag = said < 0 && rest ? words.length - 1 : said
  const location = PLACES.find((each) => each.toLowerCase() === where?.toLowerCase())
  if (!location || flag < 1) return false

  const [quoted = '', doc = ''] = /^"([^"]*)"/.exec(rest) ?? []
  const tail = ` ${words.slice(flag + 1).join(' ')} ${rest.slice(quoted.length)}`
  const attributes = [...tail.matchAll(/\s(\w+)\((.*?)\)(?=\s|$)/g)].map(
    // swag still takes a spelling that it once had.
    ([, key = '', value = '']) => [key.toLowerCase().replace(/inum$/, 'imum'), value.trim()] as const,
  )
  route.parameters.push({
    place,
    name,
    in: location,
    shape: types.shapeOf(words.slice(0, flag).join(' '), place, location === 'body' ? 'body' : 'request'),
    isRequired: /^(?:true|required)$/i.test(words[flag] ?? ''),
    doc: doc.replaceAll('\\n', '\n').trim(),
    attributes: new Map(attributes),
  })
  return true
}

interface ResponseLine {
  readonly statuses: readonly string[]
  readonly kind?: string
  /** A type, or a header's name. */
  readonly subject: string
  readonly description: string
}

/** `200,201 {kind} subject "description"`, of which only the statuses must be there. */
function responseLineIn(text: string): ResponseLine | undefined {
  const [head, rest] = atQuote(text)
  const [start = '', list = '', braced, bare] = /^(\w+(?:, ?\w+)*)(?:$|\s+\{(\w+)\}|\s+(\w+)\s)/.exec(head) ?? []
  const statuses = listIn(list.toLowerCase())
  if (!start || !statuses.every((status) => /^(?:[1-5]\d\d|default|all)$/.test(status))) return undefined
  const description = rest.replace(/^"|"$/g, '').trim()
  return { statuses, kind: (braced ?? bare)?.toLowerCase(), subject: head.slice(start.length).trim(), description }
}

function readResponse({ text, place }: Annotation, route: DeclaredRoute, types: TypeReader): boolean {
  const line = responseLineIn(text)
  if (!line || line.statuses.includes('all')) return false
  const { statuses, kind, subject, description } = line
  // Under any other kind, swag passes over the word that follows.
  const type = kind === 'object' ? subject : kind === 'array' ? `[]${subject}` : kind
  if (type === '') return false
  const shape: Shape | undefined = type === undefined || type === 'nil' ? undefined : types.shapeOf(type, place)
  for (const status of statuses) {
    if (route.responses.has(status)) {
      route.note(`${status} is declared again, and as in swag the last one counts`, place)
    }
    route.responses.set(status, { description, shape, headers: [] })
  }
  return true
}

function readHeader({ text, place }: Annotation, route: DeclaredRoute, types: TypeReader): boolean {
  const line = responseLineIn(text)
  if (!line?.kind || !line.subject) return false
  const { statuses, kind, subject: name, description: doc } = line
  const shape = types.shapeOf(kind === 'array' ? '[]string' : kind === 'object' ? 'string' : kind, place)
  for (const status of statuses.includes('all') ? route.responses.keys() : statuses) {
    const response: DeclaredResponse | undefined = route.responses.get(status)
    response?.headers.push({ place, name, in: 'header', shape, doc, attributes: new Map() })
    if (!response) route.note(`the header ${name} is left out, as no response has the status ${status}`, place)
  }
  return true
}

const READERS = new Map([
  ['param', readParameter],
  ['success', readResponse],
  ['failure', readResponse],
  ['response', readResponse],
  ['header', readHeader],
])

export function readOperation(annotations: readonly Annotation[], route: DeclaredRoute, types: TypeReader): void {
  const { about } = route
  const complain: Complain = (why, place) => route.note(why, place)
  const add = (key: string, items: readonly Json[]): Json =>
    (about[key] = [...((about[key] ?? []) as Json[]), ...items])
  // A header may stand above its response.
  for (const annotation of annotations.toSorted((a, b) => Number(a.name === 'header') - Number(b.name === 'header'))) {
    const { name, written, text, place } = annotation
    const reader = READERS.get(name)
    if (reader) {
      if (!reader(annotation, route, types)) complain(`@${written} ${text} does not parse, and is left out`, place)
    } else if (name === 'id') about.operationId = text || undefined
    else if (name === 'summary') about.summary = text || undefined
    else if (name === 'description') about.description = withLine(about.description, text) || undefined
    else if (name === 'tags') add('tags', listIn(text))
    else if (name === 'security') add('security', text ? [requirementIn(text)] : [])
    else if (name === 'deprecated') about.deprecated = true
    else if (name === 'accept') route.consumes.push(...mediaTypesIn(annotation, complain))
    else if (name === 'produce') route.produces.push(...mediaTypesIn(annotation, complain))
    else if (name === 'state') complain(`swag publishes it only under --state ${text}`, place)
    else if (name.startsWith('x-')) Object.assign(about, extensionIn(annotation, complain))
    else leaveOut(annotation, complain)
  }
}
