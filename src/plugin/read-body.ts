// The preParsing hook. Fastify's content-type parsers belong to a whole scope, so a DTO route reads its own body.
import { AsyncResource } from 'node:async_hooks'
import {
  errorCodes,
  type FastifyError,
  type FastifyInstance,
  type FastifyReply,
  type FastifyRequest,
  type preParsingHookHandler,
} from 'fastify'
import { BodyError, cutOff, tooLarge } from '../http/body/body-error.js'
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
import { hasOwnJsonParser } from './fastify-settings.js'
import type { StructTagsOptions } from './options.js'
import { jsonParser } from './parse-json.js'
import { refuse, reworded, validationError } from './refusal.js'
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

  function explain(error: Error, request: FastifyRequest, reply: FastifyReply): Error {
    if (error instanceof BodyError && error.status === 413) {
      // The client may go on sending.
      if (!reply.raw.headersSent) reply.header('connection', 'close')
      return new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
    }
    // A stream from an earlier hook may have chosen its own status.
    if (!(error instanceof BodyError) && ((error as FastifyError).statusCode ?? 0) >= 400) return error
    const { status, message, code } = error instanceof BodyError ? error : cutOff()
    if (status === 415)
      return Object.assign(new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE(), {
        message: `Unsupported Media Type: body ${message}`,
      })
    const refusal = validationError(reworded([{ in: 'body', path: '', rule: 'type', message }], options.message))
    return refuse(request, Object.assign(refusal, { cause: error }, code && { code }))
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
    const resume = (error?: Error | null): void =>
      context.runInAsyncScope(next, undefined, error && explain(error, request, reply))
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
      if (isOurs)
        return done(
          null,
          streamOf(payload, reply, limit, (failure) => explain(failure, request, reply)),
        )
      const isForApp =
        format !== undefined ||
        (body.formats[0]?.layout === 'json' && !NEVER_UNLISTED.includes(mediaTypeOf(contentType)))
      resume(
        isForApp
          ? null
          : new BodyError(415, `must be sent as ${body.formats.map(({ mediaType }) => mediaType).join(' or ')}`),
      )
    }
    return length === undefined ? peek(payload, handOver) : handOver(undefined, false)
  }
}

function streamOf(payload: Payload, reply: FastifyReply, limit: number, explain: (error: Error) => Error): Payload {
  const stream = limited(payload, limit, explain)
  reply.raw.once('close', () => {
    if (stream.readableFlowing === null) stream.destroy()
  })
  return stream
}
