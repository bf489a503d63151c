// Refuses a request in the app's own words and status.
import type { FastifyRequest, onErrorHookHandler } from 'fastify'
import type { ErrorEntry } from '../codec/error-entry.js'
import { fieldOfEntry } from '../http/field-of-entry.js'
import { seatOf, type App } from './seat.js'
import {
  AS_THROWN,
  asRefusal,
  isValidationError,
  summaryOf,
  validationError,
  type ErrorFormatter,
  type ValidationError,
} from './validation-error.js'

function reworded(entries: ErrorEntry[], request: FastifyRequest, { options: { message }, codec }: App): ErrorEntry[] {
  if (!message) return entries
  const plan = seatOf(request)?.plan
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

/** Gives a thrown ValidationError the words and status of the plugin's own, before any error handler sees it. */
export function thrownRefusalHook(app: App): onErrorHookHandler {
  return (request, _reply, error, done) => {
    const entries = isValidationError(error) && (Reflect.get(error, AS_THROWN) as ErrorEntry[] | undefined)
    if (entries) {
      const errors = reworded(entries, request, app)
      asRefusal(error, errors, app.refusal.status).message = summaryOf(errors)
    }
    done()
  }
}
