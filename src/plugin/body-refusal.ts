import { errorCodes, type FastifyError, type FastifyReply } from 'fastify'
import { BodyError, TOO_LARGE, cutOff } from '../http/body/body-error.js'
import type { StructTagsOptions } from './options.js'
import { reworded, validationError } from './refusal.js'

/** Fastify's error for a body that could not be read. It never throws, as it runs inside stream events. */
export function bodyRefusal(cause: Error, reply: FastifyReply, reword: StructTagsOptions['message']): Error {
  // A stream from an earlier hook may have chosen its own status.
  if (((cause as FastifyError).statusCode ?? 0) >= 400) return cause
  const { status, message, code } = cause instanceof BodyError ? cause : cutOff()

  if (status === 413) {
    // The client may go on sending.
    if (!reply.raw.headersSent) reply.header('connection', 'close')
    const error = new errorCodes.FST_ERR_CTP_BODY_TOO_LARGE()
    return message === TOO_LARGE ? error : Object.assign(error, { message: `Request body ${message}` })
  }
  if (status === 415) {
    const error = new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE()
    return Object.assign(error, { message: `Unsupported Media Type: body ${message}` })
  }
  try {
    const errors = reworded([{ in: 'body', path: '', rule: 'type', message }], reword)
    return Object.assign(validationError(errors), { cause }, code && { code })
  } catch (thrownByReword) {
    return thrownByReword as Error
  }
}
