// The preParsing hook. Fastify's content-type parsers belong to a whole scope, so a DTO route reads its own body.
import { AsyncResource } from 'node:async_hooks'
import type { FastifyInstance, FastifyReply, FastifyRequest, preParsingHookHandler } from 'fastify'
import { BodyError, tooLarge } from '../http/body/body-error.js'
import {
  FORM_TYPE,
  JSON_TYPE,
  MULTIPART_TYPE,
  matchMediaType,
  type Body,
  type BodyFormat,
} from '../http/body/body-format.js'
import { collect, limited, peek, type Payload } from '../http/body/bytes.js'
import { declaredEncoding, decodeDocument, mediaTypeOf } from '../http/body/charset.js'
import { parseMultipart } from '../http/body/multipart.js'
import { parseUrlEncoded } from '../http/body/url-encoded.js'
import { bodyRefusal } from './body-refusal.js'
import { hasOwnJsonParser } from './fastify-settings.js'
import type { StructTagsOptions } from './options.js'
import { jsonParser } from './parse-json.js'
import { skipParsers } from './skip-parsers.js'

type Done = (error?: Error | null, body?: unknown) => void

/** A parser of the app's would hand these over as text, which a JSON DTO must not take for JSON. */
const NEVER_UNLISTED = ['', 'text/plain', JSON_TYPE, FORM_TYPE, MULTIPART_TYPE]

export function bodyReader(
  body: Body,
  scope: FastifyInstance,
  limit: number,
  options: StructTagsOptions,
): preParsingHookHandler {
  const parseJson = jsonParser(scope)
  const appParses = new Map<BodyFormat, boolean>()

  function isLeftToApp(format: BodyFormat): boolean {
    if (!appParses.has(format)) {
      const { reading, mediaType } = format
      const hasParser = (): boolean =>
        mediaType === JSON_TYPE ? hasOwnJsonParser(scope) : scope.hasContentTypeParser(mediaType)
      appParses.set(format, reading === 'other' || (reading === 'json' && hasParser()))
    }
    return appParses.get(format) === true
  }

  function parse(
    { reading }: BodyFormat,
    bytes: Buffer,
    contentType: string,
    request: FastifyRequest,
    done: Done,
  ): void {
    if (bytes.length === 0) return done()
    if (reading === 'bytes') return done(null, Buffer.from(bytes))
    if (reading === 'multipart') return void parseMultipart(bytes, contentType).then((parts) => done(null, parts), done)

    let value: unknown
    try {
      const encoding = declaredEncoding(contentType)
      value =
        reading === 'form' ? parseUrlEncoded(bytes, encoding) : parseJson(decodeDocument(bytes, encoding), request)
    } catch (error) {
      return done(error as Error)
    }
    done(null, value)
  }

  return (request, reply, payload: Payload, next) => {
    // Fastify insists on parsing the body of a QUERY request itself.
    if (request.method === 'QUERY') return next()
    const { 'content-type': contentType = '', 'content-length': length, 'transfer-encoding': chunked } = request.headers
    if (body.plainTypes.length > 0 && body.plainTypes.includes(mediaTypeOf(contentType))) return next()

    // Stream events lose the request's async context, which AsyncLocalStorage needs.
    const context = new AsyncResource('fastify-struct-tags')
    const explain = (error: Error): Error => bodyRefusal(error, reply, options.message)
    const resume = (error?: Error | null): void => context.runInAsyncScope(next, undefined, error && explain(error))
    const done: Done = (error, value) => {
      if (!error && !reply.sent) {
        request.body = value
        skipParsers(request)
      }
      resume(error)
    }
    if (length === '0' || (length === undefined && chunked === undefined && contentType === '')) return done()

    const format = matchMediaType(body.formats, contentType)
    const isOurs = format !== undefined && !isLeftToApp(format)
    if (isOurs && Number(length) > limit) return done(tooLarge())
    if (isOurs && format.reading !== 'stream') {
      return collect(payload, limit, (error, bytes) =>
        error ? done(error) : parse(format, bytes, contentType, request, done),
      )
    }

    const handOver = (error: Error | undefined, isEmpty: boolean): void => {
      if (error || isEmpty) return done(error)
      if (isOurs) return done(null, streamOf(payload, reply, limit, explain))
      resume(format ? null : unlistedType(body, contentType))
    }
    return length === undefined ? peek(payload, handOver) : handOver(undefined, false)
  }
}

/** Null where a parser of the app's may still know the type; Fastify answers 415 if none does. */
function unlistedType({ formats }: Body, contentType: string): BodyError | null {
  if (formats[0]?.layout === 'json' && !NEVER_UNLISTED.includes(mediaTypeOf(contentType))) return null
  return new BodyError(415, `must be sent as ${formats.map(({ mediaType }) => mediaType).join(' or ')}`)
}

function streamOf(payload: Payload, reply: FastifyReply, limit: number, explain: (error: Error) => Error): Payload {
  const stream = limited(payload, limit, explain)
  reply.raw.once('close', () => {
    if (stream.readableFlowing === null) stream.destroy()
  })
  return stream
}
