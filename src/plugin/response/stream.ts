// Tells whether a value goes out item by item, and in which of the route's formats.
import type { FastifyReply } from 'fastify'
import { Mismatch } from '../../codec/encode/mismatch.js'
import type { Response } from '../../http/response.js'
import { isStreamed } from '../../http/response-layout.js'
import type { ResponseFormat } from '../../http/route-plan.js'
import { FAILURE, isChunk, isNativeStream, itemSourceOf, type Framing } from '../../http/streams/framing.js'
import { isAsyncIterable, isIterable } from '../../util/iterables.js'
import type { App, RouteState } from '../app.js'
import { asOwnRefusal } from '../request/refusal.js'
import { asError, errorAnswer } from './error-body.js'
import { forbidBuffering } from './event-streams.js'
import { ItemStream, type Opening } from './item-stream.js'
import { allowRaw, formatFor, contentTypeOf, streamContentType } from './payload.js'

/** Under a JSON array, only what cannot be written at once is a source of items. */
function sourceIn(
  response: Response,
  value: unknown,
  { request }: FastifyReply,
): AsyncIterable<unknown> | Iterable<unknown> | undefined {
  const body = response.framing && response.bodyIn(value, request)
  return isAsyncIterable(body) || (isStreamed(response) && isIterable(body)) ? body : undefined
}

/** Undefined for a value that is written whole. `handOver` gives the stream to Fastify, once its headers are set. */
export function streamOf(
  reply: FastifyReply,
  value: unknown,
  route: RouteState,
  handOver: (reply: FastifyReply, stream: ItemStream, app: App) => void,
): ItemStream | undefined {
  const { plan, app } = route
  const isAsync = isAsyncIterable(value)
  // A generator may choose its status and its content type up to its first item.
  const formatNow = (): ResponseFormat | undefined =>
    formatFor(plan, reply.statusCode, contentTypeOf(reply), isAsync ? ({ response }) => !!response.framing : undefined)
  const holder = isAsync ? undefined : formatNow()?.response
  const source = isAsync ? value : holder && sourceIn(holder, value, reply)
  if (!source) return undefined

  let format: ResponseFormat | undefined
  function framingFor(item: unknown, isEmpty: boolean): Framing | 'raw' {
    if (isAsync && (isChunk(item) || isEmpty) && !isItem(item, isEmpty) && allowRaw(reply, plan, item)) return 'raw'
    format = formatNow()
    if (format && sourceIn(format.response, value, reply)) return format.response.framing as Framing
    if (reply.request.method === 'HEAD' && !isNativeStream(value)) return 'raw'
    const found = isEmpty ? 'an empty stream' : `a stream of ${isChunk(item) ? 'text or bytes' : 'values'}`
    const advice = isChunk(item) ? 'call reply.type() to send it as it is' : 'declare slice(), lines() or events()'
    throw new TypeError(`the response is ${found}, but status ${reply.statusCode} describes none; ${advice}`)
  }

  /** Under `lines('string')`, text is an item, whatever the content type. Under a JSON array, a stream with a content type is that array. */
  function isItem(item: unknown, isEmpty: boolean): boolean {
    const { formats = [] } = plan.statusFor(reply.statusCode) ?? {}
    return formats.some(({ response }) => {
      const isArray = !isStreamed(response) && isNativeStream(value)
      return response.framing && (isEmpty || (!isArray && response.framing.takes(item)))
    })
  }

  function isLive(): boolean {
    try {
      return formatNow()?.response.framing?.live !== undefined
    } catch {
      // The generator has yet to choose its status or content type.
      return false
    }
  }

  const hasEvents = [...plan.statuses.values()].some(({ formats }) =>
    formats.some(({ response }) => response.framing?.live),
  )
  const opening: Opening = {
    isLive: hasEvents ? isLive : undefined,
    framingFor(item, isEmpty) {
      try {
        return framingFor(item, isEmpty)
      } catch (error) {
        reply.code(500)
        throw error
      }
    },
    open(framing) {
      if (format && framing !== 'raw') {
        format.response.headers?.write(value, reply, reply.request)
        reply.type(streamContentType(contentTypeOf(reply), format))
        if (framing.live) {
          forbidBuffering(reply)
          app.eventStreams.add(stream)
        }
      }
      handOver(reply, stream, app)
    },
    fail(error) {
      if (error instanceof Mismatch) reply.code(500)
      // Fastify would take anything but an Error for the response itself.
      reply.send(asError(error))
    },
  }
  const stream: ItemStream = new ItemStream(reply, itemSourceOf(source), opening, lastEventOf(reply, route))
  if (hasEvents && isLive()) queueMicrotask(() => app.eventStreams.add(stream))
  return stream
}

/** Made apart from `streamOf`, so that an open stream does not keep all that it needed to open. */
const lastEventOf =
  (reply: FastifyReply, route: RouteState) =>
  (thrown: unknown): string =>
    lastEvent(thrown, reply, route)

/** The data of the event that ends a failed stream. The cause of a 5xx is for the log alone. */
function lastEvent(thrown: unknown, reply: FastifyReply, route: RouteState): string {
  const error = asOwnRefusal(asError(thrown), reply.request, route) as { statusCode?: number; status?: number }
  const given = error.statusCode ?? error.status ?? 500
  const answer = given >= 400 && given < 500 && errorAnswer(error, { status: given, reply, route, app: route.app })
  if (!answer || answer.status >= 500) return JSON.stringify(FAILURE)
  // A serializer of the app's may indent its JSON, and a line break would end the event's data.
  return `{"status":${answer.status},"body":${answer.text.replace(/[\r\n]/g, '') || 'null'}}`
}
