// Tells whether what a handler sends is a stream of items, and starts it.
import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { JSON_TYPE } from '../http/body/body-format.js'
import { isStreamed, type Response } from '../http/response.js'
import type { ResponseFormat } from '../http/route-plan.js'
import type { Framing } from '../http/streams/framing.js'
import { isAsyncIterable, isIterable, isNativeStream, itemSourceOf } from '../http/streams/item-source.js'
import { errorHere, isError } from '../util/realm.js'
import { withoutUndefined } from '../util/records.js'
import type { SentError } from './error-body.js'
import { forbidBuffering } from './event-streams.js'
import { ItemStream } from './item-stream.js'

/** Whether the value is to go out item by item. Under an array, only what cannot be written at once is. */
export function isSource(response: Response, value: unknown): boolean {
  const body = response.framing && response.bodyIn(value)
  if (isStreamed(response)) return isAsyncIterable(body) || isIterable(body)
  return isAsyncIterable(body) && (body !== value || (body as Partial<Readable>).readableObjectMode !== false)
}

const isChunk = (value: unknown): boolean => typeof value === 'string' || ArrayBuffer.isView(value)

/** `formatNow` gives the format for the reply's present status and media type. */
export function streamResponse(
  value: unknown,
  reply: FastifyReply,
  formatNow: () => ResponseFormat,
  send: (value: unknown) => void,
): ItemStream {
  let format = formatNow()
  return new ItemStream({
    reply,
    source: itemSourceOf(format.response.bodyIn(value) as AsyncIterable<unknown>),
    framingFor(first) {
      format = formatNow()
      // The handler has written that array itself.
      const isRaw = !isStreamed(format.response) && isNativeStream(value) && isChunk(first)
      return isRaw ? 'raw' : (format.response.framing as Framing)
    },
    open(payload, framing) {
      const { response, mediaType } = format
      response.headers?.write(value, reply)
      if (framing !== 'raw') {
        const type =
          mediaType.includes('*') || (!isStreamed(response) && !mediaType.includes('json')) ? JSON_TYPE : mediaType
        if (!reply.hasHeader('content-type')) reply.type(`${type}; charset=utf-8`)
        if (framing.live) forbidBuffering(reply)
      }
      send(payload)
    },
    // Fastify would take anything else for the response itself.
    fail: (error) => send(asError(error)),
  })
}

function asError(thrown: unknown): Error {
  if (isError(thrown)) return errorHere(thrown)
  const { message = String(thrown), statusCode, code } = Object(thrown) as Partial<SentError>
  return Object.assign(new Error(message, { cause: thrown }), withoutUndefined({ statusCode, code }))
}
