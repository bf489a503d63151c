// The error that a refused request raises.
import type { FastifyError, FastifySchemaValidationError, FastifyServerOptions } from 'fastify'
import type { ErrorEntry } from '../codec/error-entry.js'
import type { StructTagsOptions } from './options.js'

export type ErrorFormatter = FastifyServerOptions['schemaErrorFormatter']

const REFUSAL = Symbol('fastify-struct-tags.refusal')

export type Refusal = FastifyError & { errors: ErrorEntry[]; [REFUSAL]?: true }

export function isRefusal(error: Error): error is Refusal {
  return REFUSAL in error
}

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
  error.validation = validation
  error.validationContext = validationContext
  error.errors = errors
  error[REFUSAL] = true
  return error
}
