// Turns the parts of a call into a URL, headers and a body.
import type { Codec } from '../codec/codec.js'
import { encodersOf } from '../codec/encode/encoder.js'
import { encoderOf, refuseMisnamed } from '../codec/encode/given-forms.js'
import { Mismatch } from '../codec/encode/mismatch.js'
import { BYTES_TYPE, JSON_TYPE, matchMediaType, type Body } from '../http/body/body-format.js'
import type { RequestPart } from '../http/request-part.js'
import type { RoutePlan } from '../http/route-plan.js'
import { isAsyncIterable, isIterable } from '../util/iterables.js'
import type { Parent } from '../model/zero.js'
import { extrasOf, itemNodeOf } from '../tags/schema-extras.js'
import type { Location } from '../tags/schema-tag.js'
import type { Pair } from '../text/parameter.js'
import { isBytes, own } from '../util/records.js'
import { joinPairs, jsonWriter, otherPairs, pairsWriter } from './fields.js'
import { formWriter, multipartOf } from './form.js'
import { pathWriter } from './url.js'

export type Parts = Readonly<Record<string, unknown>>
export type Refuse = (why: string) => never

type Placed = Record<Location, Pair[]>
type Payload = { body: RequestInit['body']; type: string }

const LOCATIONS: readonly Location[] = ['path', 'query', 'header', 'cookie']
const PREFERRED = ['json', 'form', 'multipart', 'bytes', 'stream', 'lines']

const keyOf = ({ name }: RequestPart): string => (name === 'querystring' ? 'query' : name)

export function requestWriter(
  plan: RoutePlan,
  codec: Codec,
  refuse: Refuse,
): (parts: Parts) => { target: string; headers: Headers; body: RequestInit['body'] } {
  const writePath = pathWriter(plan.url)
  const writers = plan.parts.map((part) => parametersWriter(part, codec))
  const writeBody = plan.body && bodyWriter(plan.body, codec, refuse)
  const known = new Set(['params', ...plan.parts.map(keyOf)])

  return (parts) => {
    const stray = Object.keys(parts).find((key) => !known.has(key) && parts[key] !== undefined)
    if (stray) throw new TypeError(`${plan.url} takes no ${stray}`)
    const placed: Placed = { path: [], query: [], header: [], cookie: [] }
    for (const write of writers) write(parts, placed)
    const inPath = new Map(placed.path)
    // A parameter of the URL that no DTO declares is plain text.
    const path = writePath((name) => inPath.get(name) ?? own((parts.params ?? {}) as Parent, name)?.toString())
    // `Headers` takes a control character, and `fetch` then fails as if the network had.
    const unfit = placed.header.find(([, text]) => /[^\t -~\x80-\xff]/.test(text))
    if (unfit) throw new TypeError(`the header ${unfit[0]} has a character that a header cannot hold`)
    const headers = new Headers(placed.header as [string, string][])
    if (placed.cookie.length > 0) {
      // A map's keys become names, which have no escapes: `a=1; b` would be two cookies.
      const odd = placed.cookie.find(([name]) => !/^[!-:<>-~]+$/.test(name))
      if (odd) throw new TypeError(`${JSON.stringify(odd[0])} cannot be the name of a cookie`)
      headers.append('cookie', placed.cookie.map(([name, text]) => `${name}=${encodeURIComponent(text)}`).join('; '))
    }
    refuseForbidden(headers)
    const given = bodyIn(parts, plan)
    const payload = given === undefined ? undefined : writeBody?.(given)
    if (payload && !headers.has('content-type')) headers.set('content-type', payload.type)
    return {
      target: placed.query.length > 0 ? `${path}?${joinPairs(placed.query)}` : path,
      headers,
      body: payload?.body,
    }
  }
}

/** A browser drops Cookie, Origin and their like without a word. */
function refuseForbidden(headers: Headers): void {
  let kept: Headers | undefined
  headers.forEach((_text, name) => {
    kept ??= new Request('http://localhost', { headers }).headers
    if (!kept.has(name)) throw new TypeError(`only the browser can set the header ${name}; leave its field out`)
  })
}

function bodyIn(parts: Parts, plan: RoutePlan): unknown {
  const { object, carrier } = plan.parts.find(({ body }) => body) ?? {}
  if (!object || !carrier) return parts.body
  const input = (parts.input ?? {}) as Parent
  const given = own(input, carrier.field.name)
  if (given === undefined) refuseMisnamed(input, object, carrier)
  return given
}

function parametersWriter(part: RequestPart, codec: Codec): (parts: Parts, placed: Placed) => void {
  const { object, parameters } = part
  if (!object) return () => {}
  // The client's own `headers` may hold a header that is required, and the browser a cookie.
  const members = parameters.map(({ member, location }) =>
    location === 'header' || location === 'cookie' ? { ...member, required: false } : member,
  )
  const toJson = jsonWriter(object, members, codec)
  const places = LOCATIONS.map(
    (place) => [place, pairsWriter(parameters.filter(({ location }) => location === place))] as const,
  )
  // A segment cannot be left out for the server to fill.
  const defaults = Object.fromEntries(
    parameters.flatMap(({ member, location }) =>
      location === 'path' && member.required ? [[member.key, member.node.default]] : [],
    ),
  )
  return (parts, placed) => {
    const json = toJson(parts[keyOf(part)] ?? {})
    for (const [place, write] of places) placed[place] = placed[place].concat(write({ ...defaults, ...json }))
    if (part.name === 'input' || part.name === 'querystring') {
      placed.query = placed.query.concat(otherPairs(json, object))
    }
  }
}

function bodyWriter({ formats }: Body, codec: Codec, refuse: Refuse): (value: unknown) => Payload {
  const [format] = PREFERRED.flatMap((wanted) => formats.filter(({ readAs }) => readAs === wanted))
  if (!format) return refuse(`it takes only ${formats.map(({ mediaType }) => mediaType).join(' or ')}`)
  const { node, mediaType, readAs } = format
  const exact = (otherwise: string): string => (mediaType.includes('*') ? otherwise : (format.written ?? mediaType))
  const encoders = encodersOf(codec, 'input')

  if (readAs === 'json') return (value) => ({ body: encoders.root(node)(value), type: exact(JSON_TYPE) })
  if (readAs === 'form' || readAs === 'multipart') {
    const write = formWriter(node, readAs === 'multipart', codec)
    return (value) => {
      if (readAs === 'form') return { body: joinPairs(write(value) as Pair[]), type: mediaType }
      const { body, boundary } = multipartOf(write(value))
      return { body, type: `${mediaType}; boundary=${boundary}` }
    }
  }
  if (readAs === 'lines') {
    const line = (item: unknown): string => `${encoders.root(itemNodeOf(node))(item)}\n`
    return (items) => {
      if (isAsyncIterable(items)) return { body: streamOf(items, line), type: mediaType }
      if (isIterable(items)) return { body: Array.from(items, line).join(''), type: mediaType }
      throw new Mismatch('the body must be an array or an async iterable', items)
    }
  }
  const encode = encoderOf(extrasOf(node).type, 'the body')
  return (value) => {
    const file = encode ? encode(value) : value
    if (!(file instanceof Blob || file instanceof ReadableStream || isBytes(file) || isAsyncIterable(file))) {
      throw new Mismatch('the body must be a Blob, bytes or a stream', file)
    }
    const isTaken = file instanceof Blob && file.type !== '' && matchMediaType(formats, file.type)
    return { body: file as Payload['body'], type: isTaken ? file.type : exact(BYTES_TYPE) }
  }
}

function streamOf(items: AsyncIterable<unknown>, line: (item: unknown) => string): ReadableStream<Uint8Array> {
  const [source, encoder] = [items[Symbol.asyncIterator](), new TextEncoder()]
  return new ReadableStream({
    async pull(controller): Promise<void> {
      const { done, value } = await source.next()
      if (done) return controller.close()
      try {
        controller.enqueue(encoder.encode(line(value)))
      } catch (error) {
        await source.return?.()
        throw error
      }
    },
    cancel: async () => void (await source.return?.()),
  })
}
