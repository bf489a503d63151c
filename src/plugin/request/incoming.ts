// One body on its way in, and the error that refuses it.
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { toEntry } from '../../codec/decoding.js'
import type { Body, BodyFormat } from '../../http/body/body-format.js'
import { Chunks, eachChunk, type Payload } from '../../http/body/bytes.js'
import { BodyError, cutOff, tooLarge, wrongLength } from '../../text/texts.js'
import type { App } from '../app.js'
import { errorCodes, type Parser, type ParserDone } from '../fastify-internals.js'
import { refusalOf } from './refusal.js'

/** All that follows from the Content-Type of a request to one route. */
export interface Choice {
  readonly contentType: string
  readonly charset: string | undefined
  /** Undefined for a media type that the route does not list. */
  readonly listed: BodyFormat | undefined
  /** The parser that the app has for the type. */
  readonly parser: Parser | undefined
  /** That parser is @fastify/formbody's. It may refuse, but its fields are not used, as it ignores the charset. */
  readonly onlyVetoes: boolean
  readonly limit: number
  /** The share of the limit that was added for files with a `max`. */
  readonly room: number
  readonly empty: (() => unknown) | undefined
}

export class Incoming {
  readonly request: FastifyRequest
  /** The Content-Length, or NaN. */
  readonly length: number
  limit: number
  /** No hook or parser has put other bytes in the place of the client's. */
  isAsSent: boolean

  constructor(
    readonly app: App,
    readonly body: Body,
    readonly choice: Choice,
    readonly reply: FastifyReply,
    public payload: Payload,
    readonly done: ParserDone,
  ) {
    this.request = reply.request
    this.length = Number(this.request.headers['content-length'])
    this.limit = choice.limit
    this.isAsSent = payload === this.request.raw
  }

  /** HTTP/2 ends the body of a client that has left as if it were whole, and so does a hook's stream. */
  get isCutOff(): boolean {
    return this.request.raw.aborted
  }

  accept(value: unknown): void {
    if (this.isCutOff) this.refuse(cutOff())
    else this.done(null, value)
  }

  /** Accepts what `read` gives, or refuses with what it throws. */
  settle(read: () => unknown): void {
    let value: unknown
    try {
      value = read()
    } catch (error) {
      return this.refuse(error as Error)
    }
    this.accept(value)
  }

  acceptEmpty(): void {
    this.accept(this.body.required ? this.choice.empty?.() : undefined)
  }

  refuse(cause: Error): void {
    this.done(this.explain(cause))
  }

  explain(cause: Error): Error {
    return bodyRefusal(cause, this.reply, this.app)
  }

  /** What is wrong with a body that has ended after `size` bytes. */
  errorAtEnd(size: number): Error | undefined {
    if (this.isCutOff) return cutOff()
    // A hook's stream tells how much was sent only by `receivedEncodedLength`.
    const sent = this.isAsSent ? size : this.payload.receivedEncodedLength || this.length
    return sent === this.length || Number.isNaN(this.length) ? undefined : wrongLength()
  }

  readChunks(take: (bytes: Buffer) => void, then: (error: Error | undefined) => void): void {
    if (this.length > this.limit) return then(tooLarge(this.limit))
    eachChunk(this.payload, this.limit, take, (error, size) => then(error ?? this.errorAtEnd(size)))
  }

  readAll(then: (bytes: Buffer) => void): void {
    const chunks = new Chunks()
    this.readChunks(
      (bytes) => chunks.add(bytes),
      (error) => (error ? this.refuse(error) : then(chunks.take())),
    )
  }
}

/** Only its code tells that an error comes from a decompressor, or from a client that has left. Any other is not the client's. */
function clientsError({ code = '' }: Partial<FastifyError>, { raw }: FastifyRequest): BodyError | undefined {
  if (/^(?:Z_|ERR__ERROR_|ERR_BROTLI|ZSTD_)/.test(code)) {
    return new BodyError(400, 'cannot be decompressed; it is broken, or its Content-Encoding is wrong')
  }
  return raw.aborted || /^(?:ECONNRESET|ERR_STREAM_PREMATURE_CLOSE|ERR_HTTP2_STREAM_|HPE_)/.test(code)
    ? cutOff()
    : undefined
}

/** For a 413 or a 415. */
export function fastifyErrorOf({ status, message }: BodyError): FastifyError {
  return status === 413
    ? Object.assign(new (errorCodes().FST_ERR_CTP_BODY_TOO_LARGE)(), { message: `Request body ${message}` })
    : Object.assign(new (errorCodes().FST_ERR_CTP_INVALID_MEDIA_TYPE)(), {
        message: `Unsupported Media Type: body ${message}`,
      })
}

/** Fastify's error for a body that could not be read. It never throws, as it runs inside stream events. */
function bodyRefusal(cause: Error, reply: FastifyReply, app: App): Error {
  // A stream from an earlier hook may have chosen its own status.
  if (((cause as FastifyError).statusCode ?? 0) >= 400) return cause
  const known = cause instanceof BodyError ? cause : clientsError(cause, reply.request)
  if (!known) return cause
  const { status, code, issue } = known
  // The client may go on sending.
  if (status === 413 && !reply.raw.headersSent) reply.header('connection', 'close')
  if (status !== 400) return fastifyErrorOf(known)
  try {
    return Object.assign(refusalOf([toEntry('body', [], issue)], reply.request, app), { cause }, code && { code })
  } catch (thrownByReword) {
    return thrownByReword as Error
  }
}
