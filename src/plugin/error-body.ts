// What is sent for an error that no error handler has answered.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply } from 'fastify'
import type { Descriptor } from '../descriptor/descriptors.js'
import { JSON_TYPE, PROBLEM_TYPE } from '../http/body/body-format.js'
import { JSON_KIND } from '../http/response-kinds.js'
import { responseOf } from '../http/response.js'
import type { ResponseFormat, RoutePlan } from '../http/route-plan.js'
import { isPromise } from '../util/realm.js'
import type { App } from './app.js'
import type { ValidationError } from './validation-error.js'

/** An error as Fastify hands it to a serializer, with the reply's status. */
export type SentError = Error & { readonly statusCode?: number; readonly code?: unknown }

/** For an error that has no DTO: Fastify's format, or problem details, which leave out the message of a 5xx. */
export function ordinaryBody(
  { statusCode, code, message }: Omit<SentError, 'name'>,
  { refusal }: App,
  reply?: FastifyReply,
): string {
  const [reason, text] = [STATUS_CODES[statusCode ?? 0], code === undefined ? code : String(code ?? '')]
  if (refusal.problemDetails !== 'all') {
    return JSON.stringify({ statusCode, code: text, error: reason, message: String(message) })
  }
  reply?.type(`${PROBLEM_TYPE}; charset=utf-8`)
  const told = (statusCode ?? 500) < 500 && { detail: String(message), code: text }
  return JSON.stringify({ type: 'about:blank', title: reason ?? 'Error', status: statusCode, ...told })
}

/** Every error inherits a `name`, which is no value for a field of that name. */
function withoutClassName(error: SentError): object {
  return Object.hasOwn(Object.getPrototypeOf(error), 'name') ? error : Object.create(error, { name: {} })
}

function bodyThrough({ response, mediaType }: ResponseFormat, value: unknown, reply?: FastifyReply): string {
  const text = response.write(value, reply) as string | undefined
  if (text === undefined) reply?.removeHeader('content-type')
  else if (mediaType !== JSON_TYPE && /^[^*]*json$/.test(mediaType)) reply?.type(`${mediaType}; charset=utf-8`)
  return text ?? ''
}

/** Through the DTO of its status. An error that does not fit gets the ordinary body, as a 500 would hide its status. */
export function errorBody(
  error: SentError,
  format: ResponseFormat | undefined,
  { warn }: RoutePlan,
  app: App,
  reply?: FastifyReply,
): string {
  try {
    if (format?.response.kind === JSON_KIND) {
      return bodyThrough(format, format.response.fieldsOf(withoutClassName(error)), reply)
    }
  } catch (why) {
    const advice = "give the error the DTO's fields, or answer with reply.code().send()"
    warn(
      `an error was thrown that does not fit the DTO of status ${error.statusCode}, and went out as an ordinary error; ${advice}`,
      ` (${(why as Error).message})`,
    )
  }
  return ordinaryBody(error, app, reply)
}

/** An error from `defineError`. A body that does not fit its DTO is the app's own fault, and never goes out. */
export function definedErrorBody(
  error: SentError & { body?: unknown },
  type: Descriptor,
  plan: RoutePlan,
  app: App,
  reply?: FastifyReply,
): string {
  try {
    const listed = plan.errors.find((each) => each.type === type && each.status === error.statusCode)?.format
    if (!listed) plan.warn(`${error.name} was thrown, but the document does not show it; add it to schema.errors`)
    const format = listed ?? {
      mediaType: JSON_TYPE,
      response: responseOf(app.codec.prepare(type), app.codec, app.responseLimits),
    }
    if (format.response.kind !== JSON_KIND) throw new TypeError('the body of an error cannot be a file or a stream')
    return bodyThrough(format, error.body, reply)
  } catch (cause) {
    const message = `the body of the error ${error.name} does not fit its DTO: ${(cause as Error).message}`
    reply?.code(500).log.error({ err: cause }, message)
    return ordinaryBody({ statusCode: 500, message }, app, reply)
  }
}

export type Refusal = Pick<ValidationError, 'code' | 'message' | 'errors' | 'statusCode'>

/** `plain` is the serializer of a plain schema for the status. */
export function refusalBody(
  refusal: Refusal,
  { refusal: { problemDetails, format }, options }: App,
  reply: FastifyReply | undefined,
  plain: ((value: unknown) => string) | undefined,
): string {
  const { code, message, errors } = refusal
  const statusCode = reply?.statusCode ?? refusal.statusCode ?? 400
  if (format && reply) {
    try {
      const value: unknown = options.refusal?.body?.(errors, reply.request)
      // A promise has none of the fields, and could pass for an empty object.
      if (isPromise(value)) {
        value.catch(() => undefined)
        throw new TypeError('refusal.body must give the body itself, not a promise')
      }
      return bodyThrough(format, value, reply)
    } catch (thrown) {
      // The fault is now the app's own, whatever status Fastify keeps for it.
      reply.code(500)
      throw thrown
    }
  }
  if (problemDetails) {
    reply?.type(`${PROBLEM_TYPE}; charset=utf-8`)
    const title = STATUS_CODES[statusCode]
    return JSON.stringify({ type: 'about:blank', title, status: statusCode, detail: message, errors })
  }
  if (!plain) return JSON.stringify({ statusCode, code, error: STATUS_CODES[statusCode], message, errors })

  // A schema that leaves some of Fastify's four fields out has made a choice, which stands.
  const text = plain(refusal)
  const body = /^\{/.test(text) ? JSON.parse(text) : {}
  const isWhole = body.message === message && body.code === code && Object.keys(body).length === 4
  return isWhole ? JSON.stringify({ ...body, errors }) : text
}
