// The error that a refused request raises.
import type { FastifyError, FastifyRequest, FastifySchemaValidationError } from 'fastify'
import type { ErrorEntry } from '../../codec/decoding.js'
import { fieldOfEntry } from '../../http/field-of-entry.js'
import type { RoutePlan } from '../../http/route-plan.js'
import { errorHere, isError } from '../../util/records.js'
import { routeStateOf, type App, type RouteState } from '../app.js'
import type { ErrorFormatter } from '../fastify-internals.js'

const REFUSAL = Symbol('fastify-struct-tags.refusal')
const BY_APP = Symbol('fastify-struct-tags.thrown')

const PARTS = { body: 'body', query: 'querystring', path: 'params', header: 'headers', cookie: 'headers' } as const

function isEntry(entry: ErrorEntry): boolean {
  const hasTexts = [entry?.path, entry?.rule, entry?.message].every((text) => typeof text === 'string')
  return hasTexts && Object.hasOwn(PARTS, entry.in) && (entry.path === '' || entry.path.startsWith('/'))
}

/**
 * Thrown from a hook or handler of a DTO route, it is answered as any refusal is.
 *
 * @example
 * throw new ValidationError([{ in: 'body', path: '/email', rule: 'taken', message: 'is taken' }])
 */
export class ValidationError extends Error implements FastifyError {
  override name = 'ValidationError'
  declare code: string
  declare statusCode: number
  declare errors: ErrorEntry[]
  declare validation: FastifySchemaValidationError[]
  declare validationContext: (typeof PARTS)[keyof typeof PARTS]

  constructor(errors: readonly ErrorEntry[]) {
    if (!Array.isArray(errors) || errors.length === 0 || !errors.every(isEntry)) {
      throw new TypeError(
        'ValidationError takes a list of one or more { in, path, rule, message }, with paths such as "/email"',
      )
    }
    super(summaryOf(errors))
    // Only these keys, as an entry is sent whole.
    const entries = errors.map(({ in: place, path, rule, param, message }: ErrorEntry) => ({
      in: place,
      path,
      rule,
      ...(param !== undefined && { param: String(param) }),
      message,
    }))
    Object.defineProperty(asRefusal(this, entries, 400), BY_APP, { value: true })
  }

  /** The plugin's own refusals are plain errors, which cost less, and count too. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === ValidationError
      ? isValidationError(value)
      : Object.prototype.isPrototypeOf.call(this.prototype, value as object)
  }
}

/** Whether a DTO has refused the request, or the app has thrown a `ValidationError`. */
export function isValidationError(error: unknown): error is ValidationError {
  return isError(error) && REFUSAL in error
}

export function isThrownByApp(error: unknown): error is ValidationError {
  return isError(error) && BY_APP in error
}

function toValidation({ path, rule, param, message }: ErrorEntry): FastifySchemaValidationError {
  return { keyword: rule, instancePath: path, schemaPath: '#', params: param === undefined ? {} : { param }, message }
}

function summaryOf(errors: readonly ErrorEntry[]): string {
  let summary = ''
  for (const { in: place, path, message } of errors) {
    summary += `${summary && ', '}${place === 'cookie' ? place : PARTS[place]}${path} ${message}`
  }
  return summary
}

/** Inherits from Error without calling `new Error`, which is slow. It has no stack trace, which would show only this plugin. */
class Refusal {
  constructor(readonly message: string) {}

  get stack(): string {
    return `Error: ${this.message}`
  }

  set stack(value: string) {
    Object.defineProperty(this, 'stack', { value, writable: true, configurable: true })
  }
}
Object.setPrototypeOf(Refusal.prototype, Error.prototype)
Object.defineProperty(Refusal.prototype, 'constructor', { value: Error })

/** Makes an error like the one that Fastify's own validation raises, with `errors` beside `validation`. */
function asRefusal(given: Error, errors: ErrorEntry[], status: number): ValidationError {
  const error = given as ValidationError & { [REFUSAL]: true }
  error.statusCode = status
  error.code ||= 'FST_ERR_VALIDATION'
  error.validation = errors.map(toValidation)
  error.validationContext = PARTS[errors[0]?.in ?? 'body']
  error.errors = errors
  error[REFUSAL] = true
  return error
}

export function validationError(errors: ErrorEntry[], status = 400, formatter?: ErrorFormatter): ValidationError {
  const error: Partial<FastifyError> & Error = formatter
    ? formatter(errors.map(toValidation), PARTS[errors[0]?.in ?? 'body'])
    : (new Refusal(summaryOf(errors)) as Error)
  return asRefusal(error, errors, error.statusCode || status)
}

// Refuses a request in the app's own words and status.

export function reworded(
  entries: ErrorEntry[],
  request: FastifyRequest,
  { options: { message }, codec, internals }: App,
  known?: RoutePlan,
): ErrorEntry[] {
  if (!message) return entries
  const plan = known ?? routeStateOf(request, internals)?.plan
  return entries.map((entry) => {
    const field = plan && fieldOfEntry(entry, plan, request.body, codec.schemas)
    return { ...entry, message: message({ ...entry }, { request, field }) ?? entry.message }
  })
}

export function refusalOf(
  entries: ErrorEntry[],
  request: FastifyRequest,
  app: App,
  formatter?: ErrorFormatter,
): ValidationError {
  return validationError(reworded(entries, request, app), app.refusal.status, formatter)
}

/**
 * A ValidationError that the app has thrown, in the words and status of the plugin's own; any other value as Fastify needs it.
 * It is a copy, as one error may be thrown at many requests.
 */
export function asOwnRefusal<T>(thrown: T, request: FastifyRequest, route: RouteState): T | Error {
  if (!isThrownByApp(thrown)) return errorHere(thrown)
  try {
    const formatter = route.formatter()
    const refusal = refusalOf(thrown.errors, request, route.app, formatter)
    if (formatter) return refusal
    const { stack, code, statusCode } = thrown
    Object.assign(refusal, { ...thrown, ...refusal, stack, code }, statusCode !== 400 && { statusCode })
    return Object.setPrototypeOf(refusal, Object.getPrototypeOf(thrown))
  } catch (thrownByReword) {
    return thrownByReword as Error
  }
}
