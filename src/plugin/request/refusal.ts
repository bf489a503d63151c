// Refuses a request in the app's own words and status.
import type { FastifyRequest } from 'fastify'
import type { ErrorEntry } from '../../codec/error-entry.js'
import { fieldOfEntry } from '../../http/field-of-entry.js'
import type { RoutePlan } from '../../http/route-plan.js'
import { errorHere } from '../../util/realm.js'
import { routeStateOf, type App, type RouteState } from '../app.js'
import { isThrownByApp, validationError, type ErrorFormatter, type ValidationError } from '../validation-error.js'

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
