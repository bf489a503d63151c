// The 400: the error that a refused request raises, and what is added to Fastify's answer to it.
import { STATUS_CODES } from 'node:http'
import type {
  FastifyError,
  FastifyReply,
  FastifyRequest,
  FastifySchemaValidationError,
  FastifyServerOptions,
} from 'fastify'
import type { ErrorEntry } from '../codec/error-entry.js'
import type { StructTagsOptions } from './options.js'

export type Refusal = FastifyError & { errors: ErrorEntry[] }
export type ErrorFormatter = FastifyServerOptions['schemaErrorFormatter']

/** Where a request holds the error that it was refused with. */
export const REFUSAL = Symbol('fastify-struct-tags.refusal')

type Refused = FastifyRequest & { [REFUSAL]?: Refusal | null }

const PARTS = { body: 'body', query: 'querystring', path: 'params', header: 'headers', cookie: 'headers' } as const

function toValidation({ path, rule, param, message }: ErrorEntry): FastifySchemaValidationError {
  return { keyword: rule, instancePath: path, schemaPath: '#', params: param === undefined ? {} : { param }, message }
}

export function reworded(entries: ErrorEntry[], reword: StructTagsOptions['message']): ErrorEntry[] {
  return reword ? entries.map((entry) => ({ ...entry, message: reword({ ...entry }) ?? entry.message })) : entries
}

/** The stack would show only this plugin, and taking it costs more than the rest of a refusal. */
function errorWithoutStack(message: string): Error {
  const { stackTraceLimit } = Error
  Reflect.set(Error, 'stackTraceLimit', 0)
  const error = new Error(message)
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit)
  return error
}

/** An error like the one that Fastify's own validation raises, with `errors` beside `validation`. */
export function validationError(errors: ErrorEntry[], formatter?: ErrorFormatter): Refusal {
  const validation = errors.map(toValidation)
  const validationContext = PARTS[errors[0]?.in ?? 'body']
  const summary = (): string =>
    errors
      .map((entry) => `${entry.in === 'cookie' ? entry.in : PARTS[entry.in]}${entry.path} ${entry.message}`)
      .join(', ')
  const error = (formatter ? formatter(validation, validationContext) : errorWithoutStack(summary())) as Refusal
  error.statusCode ||= 400
  error.code ||= 'FST_ERR_VALIDATION'
  return Object.assign(error, { validation, validationContext, errors })
}

export function refuse(request: Refused, error: Refusal): Refusal {
  return (request[REFUSAL] = error)
}

export function refusalOf(request: Refused): Refusal | undefined {
  return request[REFUSAL] ?? undefined
}

/** Adds `errors` when the payload is Fastify's own answer to this request's refusal. An error handler's stays as it is. */
export function withErrors(request: Refused, reply: FastifyReply, payload: string, problemDetails: boolean): string {
  const refusal = request[REFUSAL]
  // Only Fastify's own error path has set the length by now.
  if (!refusal || reply.statusCode !== refusal.statusCode || !reply.hasHeader('content-length')) return payload
  const { code, message, errors, statusCode } = refusal
  const body = parsed(payload)
  // A plain schema for the status may have left fields out. That choice stands, unless another format is asked for.
  const isWhole = body?.message === message && body.code === code && Object.keys(body).length === 4
  if (!isWhole && !(problemDetails && body && (body.message ?? message) === message)) return payload

  reply.removeHeader('content-length')
  if (!problemDetails) return `${payload.slice(0, payload.lastIndexOf('}'))},"errors":${JSON.stringify(errors)}}`
  reply.header('content-type', 'application/problem+json; charset=utf-8')
  return JSON.stringify({
    type: 'about:blank',
    title: STATUS_CODES[statusCode],
    status: statusCode,
    detail: message,
    errors,
  })
}

function parsed(text: string): Record<string, unknown> | undefined {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}
