// What is sent for an error that no error handler has answered.
import { STATUS_CODES } from 'node:http'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { typeOfError } from '../../api/define-error.js'
import type { ErrorEntry } from '../../codec/decoding.js'
import { VisibleFailed } from '../../codec/encode/visibility.js'
import type { Descriptor } from '../../descriptor/descriptors.js'
import { JSON_TYPE, PROBLEM_TYPE, admitsJson } from '../../http/body/body-format.js'
import type { HeaderSink } from '../../http/response-kinds.js'
import type { ResponseFormat } from '../../http/route-plan.js'
import { errorHere, isError, isPromise, isRecord, withoutUndefined } from '../../util/records.js'
import { BoundedMap } from '../../util/remember.js'
import type { App, RouteState } from '../app.js'
import { errorCodes } from '../fastify-internals.js'
import { isValidationError, type ValidationError } from '../request/refusal.js'
import { JSON_CONTENT_TYPE, plainSerializer, withCharset } from './payload.js'

interface Thrown {
  readonly name?: string
  readonly message?: unknown
  readonly code?: unknown
  readonly statusCode?: number
  readonly body?: unknown
}

export interface Answer {
  readonly status: number
  /** Undefined if there is no body. */
  readonly type?: string
  readonly text: string
}

export interface Failure {
  readonly status: number
  readonly reply: FastifyReply
  /** Where the headers of an error's DTO go, unless the headers have been sent. */
  readonly sink?: HeaderSink
  /** Undefined for a route without DTOs. */
  readonly route: RouteState | undefined
  readonly app: App
}

const PROBLEM_CONTENT_TYPE = withCharset(PROBLEM_TYPE)

export function asError(thrown: unknown): Error {
  if (isError(thrown)) return errorHere(thrown)
  const { message = String(thrown), statusCode, code } = Object(thrown) as Thrown
  return Object.assign(new Error(String(message), { cause: thrown }), withoutUndefined({ statusCode, code }))
}

/** Fastify sends a thrown string or object as it is, which stands unless a DTO or an option says otherwise. */
export function isOursToAnswer(thrown: unknown, status: number, { plan, app }: RouteState): boolean {
  if (isError(thrown) || (isRecord(thrown) && plan.statusFor(status))) return true
  return app.refusal.problemDetails === 'all' && !plan.declares(status)
}

/** Never throws. */
export function errorAnswer(thrown: unknown, failure: Failure): Answer {
  const { status, reply, route, app } = failure
  const error: Thrown = typeof thrown === 'string' ? { message: thrown } : Object(thrown)
  try {
    const type = typeOfError(error)
    if (type) return definedAnswer(error, type, failure)
    const declared = route?.plan.statusFor(status)
    const isPlain = !declared || declared.slot.plainTypes.includes(JSON_TYPE)
    const plain = isPlain ? plainSerializer(reply, status, JSON_TYPE, app.internals) : undefined
    if (isValidationError(error)) return refusalAnswer(error, status, reply.request, app, failure.sink, plain)
    if (plain) return { status, type: JSON_CONTENT_TYPE, text: plain(withStatus(error, status)) }
    const formats = declared?.formats.filter(({ response }) => response.kind === 'json') ?? []
    const format = formats.find(({ mediaType }) => mediaType === JSON_TYPE) ?? formats[0]
    return format ? fittedAnswer(error, format, failure) : ordinaryAnswer(error, status, app)
  } catch (cause) {
    reply.log.error({ err: cause }, 'the body of an error could not be written')
    const { FST_ERR_FAILED_ERROR_SERIALIZATION } = errorCodes()
    return ordinaryAnswer(new FST_ERR_FAILED_ERROR_SERIALIZATION(asError(cause).message, error.message), 500, app)
  }
}

/** Fastify's format, or problem details, which leave out the message of a 5xx. */
export function ordinaryAnswer({ code, message = '' }: Thrown, status: number, { refusal }: App): Answer {
  const [reason, codeText] = [STATUS_CODES[status], code === undefined ? code : String(code ?? '')]
  if (refusal.problemDetails !== 'all') {
    const body = { statusCode: status, code: codeText, error: reason, message: String(message) }
    return { status, type: JSON_CONTENT_TYPE, text: JSON.stringify(body) }
  }
  const told = status < 500 && { detail: String(message), code: codeText }
  const problem = { type: 'about:blank', title: reason ?? 'Error', status, ...told }
  return { status, type: PROBLEM_CONTENT_TYPE, text: JSON.stringify(problem) }
}

/** An error as Fastify hands it to a schema. */
function withStatus(error: Thrown, status: number, more?: PropertyDescriptorMap): object {
  return Object.create(error, {
    error: { value: (!isError(error) && Reflect.get(error, 'error')) || STATUS_CODES[status] },
    message: { value: error.message },
    statusCode: { value: status },
    ...more,
  })
}

function answerThrough(
  { response, mediaType }: ResponseFormat,
  value: unknown,
  status: number,
  request: FastifyRequest,
  sink: HeaderSink | undefined,
): Answer {
  const text = response.write(value, sink, request) as string | undefined
  if (text === undefined) return { status, text: '' }
  return {
    status,
    type: admitsJson(mediaType) && !mediaType.includes('*') ? withCharset(mediaType) : JSON_CONTENT_TYPE,
    text,
  }
}

/** Through the DTO of its status. One that does not fit gets the ordinary body, as a 500 would hide its status. */
function fittedAnswer(error: Thrown, format: ResponseFormat, failure: Failure): Answer {
  const { status, reply, sink, route, app } = failure
  try {
    // Every error inherits a `name`, which is no value for a field of that name.
    const fields = format.response.fieldsOf(
      withStatus(error, status, Object.hasOwn(error, 'name') ? {} : { name: {} }),
      error,
    )
    return answerThrough(format, fields, status, reply.request, sink)
  } catch (why) {
    if (why instanceof VisibleFailed) {
      reply.log.error({ err: why }, why.message)
      return ordinaryAnswer(why, 500, app)
    }
    const advice = "give the error the DTO's fields, or answer with reply.code().send()"
    route?.plan.warn(
      `an error was thrown that does not fit the DTO of status ${status}, and went out as an ordinary error; ${advice}`,
      ` (${asError(why).message})`,
    )
    // The DTO may guard `message` or `code`, and the ordinary body would show them to anyone.
    const mayGuard = app.options.tagParsers?.some(({ visible }) => visible)
    return ordinaryAnswer(mayGuard ? { message: STATUS_CODES[status] } : error, status, app)
  }
}

/** An error from `defineError`. A body that does not fit its DTO is a bug in the app, and never goes out. */
function definedAnswer(error: Thrown, type: Descriptor, { status, reply, sink, route, app }: Failure): Answer {
  const { request } = reply
  try {
    const listed = route?.plan.errors.find((each) => each.type === type && each.status === status)?.format
    if (!listed) {
      const message = `${error.name} was thrown, but the document does not show it; add it to schema.errors`
      if (route) route.plan.warn(message)
      else {
        app.codec.warnings.tell(`${request.routeOptions.method} ${request.routeOptions.url ?? '(no route)'}`, message)
      }
    }
    const format = listed ?? { mediaType: JSON_TYPE, response: app.responseOf(type) }
    if (format.response.kind !== 'json') throw new TypeError('the body of an error cannot be a file or a stream')
    return answerThrough(format, error.body, status, request, sink)
  } catch (cause) {
    const message = `the body of the error ${error.name} does not fit its DTO: ${asError(cause).message}`
    reply.log.error({ err: cause }, message)
    return ordinaryAnswer({ message }, 500, app)
  }
}

/** Rules and their messages repeat, and JSON.stringify of a whole refusal takes a seventh of its request's time. */
const quotedTexts = new BoundedMap<string, string>()

function quoted(text: string): string {
  let json = quotedTexts.get(text)
  if (json !== undefined) return json
  json = JSON.stringify(text) ?? 'null'
  if (json.length < 200) quotedTexts.set(text, json)
  return json
}

function entriesText(errors: readonly ErrorEntry[]): string {
  let text = ''
  for (const { in: place, path, rule, param, message } of errors) {
    const head = `"in":${quoted(place)},"path":${quoted(path)},"rule":${quoted(rule)}`
    text += `${text && ','}{${head}${param === undefined ? '' : `,"param":${quoted(param)}`},"message":${quoted(message)}}`
  }
  return text
}

/** `plain` is the serializer of a plain schema for the status. */
export function refusalAnswer(
  refusal: ValidationError,
  status: number,
  request: FastifyRequest,
  { refusal: { problemDetails, format }, options }: App,
  sink?: HeaderSink,
  plain?: (value: unknown) => string,
): Answer {
  const { code, message, errors } = refusal
  if (format) {
    const value: unknown = options.refusal?.body?.(errors, request)
    if (isPromise(value)) {
      value.catch(() => undefined)
      throw new TypeError('refusal.body must give the body itself, not a promise')
    }
    return answerThrough(format, value, status, request, sink)
  }
  const reason = STATUS_CODES[status]
  if (problemDetails) {
    const problem = { type: 'about:blank', title: reason, status, detail: message, errors }
    return { status, type: PROBLEM_CONTENT_TYPE, text: JSON.stringify(problem) }
  }
  if (!plain) {
    const head = `"statusCode":${status},"code":${quoted(code)},"error":${quoted(reason ?? 'Error')}`
    const text = `{${head},"message":${JSON.stringify(String(message))},"errors":[${entriesText(errors)}]}`
    return { status, type: JSON_CONTENT_TYPE, text }
  }

  // A schema that leaves some of Fastify's four fields out has made a choice, which stands.
  const text = plain(withStatus(refusal, status))
  const body = /^\{/.test(text) ? JSON.parse(text) : {}
  const isWhole = body.message === message && body.code === code && Object.keys(body).length === 4
  return { status, type: JSON_CONTENT_TYPE, text: isWhole ? JSON.stringify({ ...body, errors }) : text }
}
