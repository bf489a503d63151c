import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { errorCodes } from './error-codes.js'
import { toEntry } from '../codec/error-entry.js'
import { BodyError, cutOff } from '../text/body-error.js'
import type { App } from './app.js'
import { refusalOf } from './refusal.js'

/** Only its code tells that an error comes from a decompressor, or from a client that has left. Any other is not the client's. */
function clientsFault({ code = '' }: Partial<FastifyError>, { raw }: FastifyRequest): BodyError | undefined {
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
export function bodyRefusal(cause: Error, reply: FastifyReply, app: App): Error {
  // A stream from an earlier hook may have chosen its own status.
  if (((cause as FastifyError).statusCode ?? 0) >= 400) return cause
  const known = cause instanceof BodyError ? cause : clientsFault(cause, reply.request)
  if (!known) return cause
  const { status, code, fault } = known
  // The client may go on sending.
  if (status === 413 && !reply.raw.headersSent) reply.header('connection', 'close')
  if (status !== 400) return fastifyErrorOf(known)
  try {
    return Object.assign(refusalOf([toEntry('body', [], fault)], reply.request, app), { cause }, code && { code })
  } catch (thrownByReword) {
    return thrownByReword as Error
  }
}
