// Turns a response into the call's result, or into what it throws.
import type { AnyErrorClass } from '../api/define-error.js'
import type { Codec } from '../codec/codec.js'
import { Decoding, toEntry, type Decode } from '../codec/decoding.js'
import { JSON_TYPE, LINES_TYPES, admitsJson, matchMediaType, mediaTypeOf } from '../http/body/body-format.js'
import { itemNodesOf, needsBody, type ResponseLayout as Planned } from '../http/response-layout.js'
import type { ResponseFormat, RoutePlan } from '../http/route-plan.js'
import { errorsIn } from '../http/route-schema.js'
import { dtoOf } from '../model/type.js'
import { extrasOf, isGuarded, type Node } from '../tags/schema-extras.js'
import type { ScalarShape } from '../text/text-shape.js'
import { isRecord, setOwn } from '../util/records.js'
import { Misfit, ResponseError, entriesIn } from './failure.js'
import type { Refuse } from './request.js'
import { eventSplitter, itemsOf, lineSplitter, type RawEvent } from './streams.js'

/** A server sends trees of any depth. This much fits the stack. */
const LIMITS = { maxErrors: 1, maxDepth: 1000 }

/** Stands for the JSON of a response without a body. */
const NO_BODY = Symbol('no body')

const isSpoken = ({ mediaType, response }: ResponseFormat): boolean => response.kind !== 'json' || admitsJson(mediaType)

function decoded(decode: Decode, json: unknown, place: string): unknown {
  const decoding = new Decoding(LIMITS)
  const value = decode(json, decoding, 1)
  const [issue] = decoding.issues
  if (!issue) return value
  const { path, message } = toEntry('body', issue.path, issue)
  throw new Misfit(`${place}${path} ${message}`)
}

function parsed(text: string, place: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    throw new Misfit(`${place} must be valid JSON`)
  }
}

/** Undefined where the work meets a Misfit. */
function ifFits<T>(work: () => T): { value: T } | undefined {
  try {
    return { value: work() }
  } catch (thrown) {
    if (thrown instanceof Misfit) return undefined
    throw thrown
  }
}

function formatFor(all: readonly ResponseFormat[], type: string): ResponseFormat | undefined {
  const formats = all.filter(isSpoken)
  const isLines = LINES_TYPES.some((each) => each === type)
  // A handler may give its file any type.
  const takes = ({ response: { kind } }: ResponseFormat): boolean =>
    kind === 'file' || (isLines ? kind === 'lines' : kind === 'json' && admitsJson(type))
  return matchMediaType(formats, type) ?? formats.find(takes)
}

export function responseReader(
  plan: RoutePlan,
  method: string,
  codec: Codec,
  refuse: Refuse,
): { accept: string; read(response: Response, signal: AbortSignal | undefined): Promise<unknown> } {
  const decoders = codec.decodersFor('output')
  const valueOf = (node: Node, json: unknown, place: string): unknown =>
    decoded(decoders.node(node, 'json'), json, place)
  const accepted = plan.successes.map(
    ([status, { formats }]) =>
      formats.find(isSpoken) ?? refuse(`it answers ${status} only with ${formats[0]?.mediaType}`),
  )
  const classes = errorsIn(plan.split.plain)
  const declaresSuccess =
    plan.successes.length > 0 || Object.keys(plan.split.plain.response ?? {}).some((key) => key[0] === '2')

  function headerFields({ headers: declared }: Planned, headers: Headers): object | undefined {
    if (!declared) return undefined
    const json = {}
    for (const { name, member, shape, read } of declared.parameters) {
      // Cookies have a line each, and commas of their own.
      const cookies = name === 'set-cookie' && shape.form === 'list' && headers.has(name) && headers.getSetCookie()
      const value = cookies
        ? cookies.map((text) => (shape.item as ScalarShape).read(text))
        : read({ [name]: headers.get(name) ?? undefined })
      setOwn(json, member.key, value)
    }
    return decoded(decoders.composite(declared.object), json, 'header') as object
  }

  /** Puts a body that has been read beside the header fields, if the DTO has any. */
  function assembled(planned: Planned, headers: Headers, body: unknown): unknown {
    const { carrier } = planned
    if (!planned.headers) return body
    const inBody = carrier && body !== undefined ? { [carrier.field.name]: body } : (body as object | undefined)
    return { ...headerFields(planned, headers), ...inBody }
  }

  function fromJson(planned: Planned, headers: Headers, json: unknown): unknown {
    const { root, node, rest } = planned
    if (json === NO_BODY) {
      if (mayLackBody(planned)) return assembled(planned, headers, undefined)
      throw new Misfit('body is required')
    }
    if (rest && json === null) return valueOf(root, json, 'body')
    return assembled(
      planned,
      headers,
      rest ? decoded(decoders.composite(rest), json, 'body') : valueOf(node, json, 'body'),
    )
  }

  function isEmptyDto({ root }: Planned): boolean {
    const { type } = extrasOf(root)
    return type.is === 'struct' && type.fields().length === 0
  }

  function mayLackBody(planned: Planned): boolean {
    const { node, rest, carrier } = planned
    return carrier ? isGuarded(node) || !needsBody(carrier) : rest?.members.length === 0 || isEmptyDto(planned)
  }

  /** How many keys of an error's JSON its DTO does not declare. */
  function strayKeys({ node, rest }: Planned, json: unknown): number {
    const dto = dtoOf(extrasOf(node).type)
    const members = rest?.members ?? (dto && codec.schemas.object(dto, 'json').members)
    return members && isRecord(json)
      ? Object.keys(json).filter((key) => !members.some(({ wire }) => wire === key)).length
      : 0
  }

  function failureOf(status: number, headers: Headers, json: unknown, text?: string): Error {
    const errors = entriesIn(json)
    // Fastify's own 404 would fit any DTO without a required field.
    const isStock = errors !== undefined || (isRecord(json) && json.statusCode === status && 'error' in json)
    const isJson = json !== NO_BODY || text === ''
    const fitting = plan.errors.flatMap(({ status: listed, format }, at) => {
      const fit = isJson && listed === status && format && ifFits(() => fromJson(format.response, headers, json))
      const strays = fit ? strayKeys(format.response, json) : 0
      return fit && !(isStock && strays > 0) ? { Class: classes[at] as AnyErrorClass, strays, ...fit } : []
    })
    // Of two classes that fit equally well, neither is sure to be the one.
    const [best, next] = fitting.sort((a, b) => a.strays - b.strays)
    if (best && (best.strays !== next?.strays || best.Class === next.Class)) return new best.Class(best.value as never)

    const format = json === NO_BODY ? undefined : formatFor(plan.statusFor(status)?.formats ?? [], JSON_TYPE)
    const fit = format?.response.kind === 'json' ? ifFits(() => fromJson(format.response, headers, json)) : undefined
    const said = isRecord(json) ? (json.message ?? json.detail) : undefined
    const body = fit ? fit.value : json === NO_BODY ? text || undefined : json
    return errorOf(status, typeof said === 'string' ? said : undefined, { body, errors })
  }

  const errorOf = (status: number, why: string | undefined, details: object): ResponseError =>
    new ResponseError(`${method} ${plan.url} answered ${status}${why ? `: ${why}` : ''}`, { status, ...details })

  function streamOf({ kind, node: list }: Planned, response: Response, failure: (thrown: unknown) => unknown): unknown {
    const nodes = new Map(itemNodesOf(list, codec))
    const only = nodes.get(undefined)
    const item = (node: Node, text: string, index: number): unknown =>
      valueOf(node, parsed(text, `body/${index}`), `body/${index}`)
    if (kind === 'lines') {
      return itemsOf(response.body, lineSplitter(), (line, index) => item(only as Node, line, index), failure)
    }

    let told: Error | undefined
    function read({ event = 'message', data, id, retry }: RawEvent, index: number): unknown {
      if (event === 'error') {
        const json = ifFits(() => parsed(data, 'body'))?.value ?? data
        throw (told =
          isRecord(json) && typeof json.status === 'number' && 'body' in json
            ? failureOf(json.status, new Headers(), json.body)
            : errorOf(response.status, 'the stream has failed', { body: json }))
      }
      const node = event === 'message' && only ? only : nodes.get(event)
      if (!node) throw new Misfit(`body/${index} is an event that the route does not declare`)
      const value = item(node, data, index)
      return only
        ? value
        : { event, data: value, ...(id !== undefined && { id }), ...(retry !== undefined && { retry }) }
    }
    return itemsOf(response.body, eventSplitter(), read, (thrown) => told ?? failure(thrown))
  }

  async function read(response: Response, signal: AbortSignal | undefined): Promise<unknown> {
    const { status, headers, ok } = response
    const type = mediaTypeOf(headers.get('content-type') ?? '')
    let text: string | undefined
    function failure(thrown: unknown): unknown {
      if (signal?.aborted) return signal.reason
      if (thrown instanceof Misfit) return errorOf(status, thrown.message, { body: text })
      return errorOf(status, 'the body was cut off, or could not be read', { cause: thrown })
    }
    const found = plan.statusFor(status)
    const declared = declaresSuccess ? plan.successes.find(([, each]) => each === found)?.[1] : found
    const matched = declared && formatFor(declared.formats, type)
    const planned = (matched ?? declared?.formats[0])?.response
    try {
      if (ok && planned && (method === 'HEAD' || status === 204 || status === 205)) {
        return headerFields(planned, headers)
      }
      if (ok && matched && planned && planned.kind !== 'json') {
        const body = planned.kind === 'file' ? await response.blob() : streamOf(planned, response, failure)
        try {
          return assembled(planned, headers, body)
        } catch (thrown) {
          void (body as Partial<AsyncIterator<unknown>>).return?.()
          throw thrown
        }
      }
      text = await response.text()
      if (ok) {
        const isPlain = !declared && (!declaresSuccess || (!found && plan.declares(status)))
        if (!declared && !isPlain) throw new Misfit('the route does not declare this status')
        if (text !== '' && !(isPlain ? admitsJson(type) : matched)) {
          throw new Misfit(`body must be ${declared?.formats[0]?.mediaType ?? JSON_TYPE}, not ${type || 'of no type'}`)
        }
        if (!planned) return text === '' ? undefined : parsed(text, 'body')
        const value = fromJson(planned, headers, text === '' ? NO_BODY : parsed(text, 'body'))
        return isEmptyDto(planned) ? undefined : value
      }
    } catch (thrown) {
      throw failure(thrown)
    }
    const json = admitsJson(type) ? ifFits(() => parsed(text as string, 'body')) : undefined
    throw failureOf(status, headers, json ? json.value : NO_BODY, text)
  }

  return { accept: [...new Set(accepted.map(({ mediaType }) => mediaType))].join(', '), read }
}
