// Sees a thrown error before the app's own error handlers do, and passes it on to them.
import type { FastifyError, FastifyInstance, RouteOptions } from 'fastify'
import { typeOfError } from '../api/define-error.js'
import { isError } from '../util/realm.js'
import type { App } from './app.js'
import { ordinaryBody, type SentError } from './error-body.js'
import { interceptSend } from './fastify-internals.js'
import { asOwnRefusal } from './refusal.js'
import { routeStateOf } from './route-state.js'
import type { ResponseWriter } from './write-response.js'

export function errorHandlerOf(
  { errorHandler: own, schemaErrorFormatter }: RouteOptions,
  scope: FastifyInstance,
  writer: ResponseWriter,
  app: App,
): RouteOptions['errorHandler'] {
  return function (this: FastifyInstance, thrown, request, reply) {
    const formatter = schemaErrorFormatter ?? app.internals.read(scope, 'schemaErrorFormatter') ?? undefined
    writer.watch(reply)
    const body = typeOfError(thrown) && (thrown as { body?: unknown }).body
    interceptSend(reply, (value, send) => {
      // A handler that sends the `body` of an error from `defineError` means that error, and not its private fields.
      if (body && value === body) return send(thrown)
      // Fastify sends a thrown string or object as it is.
      const isBare = value === thrown && !isError(value) && !writer.plan.declares(reply.statusCode)
      // A later error handler may turn a database's error into a ValidationError.
      if (!isBare || app.refusal.problemDetails !== 'all') return send(asOwnRefusal(value, request, app, formatter))
      const { code, message = typeof value === 'string' ? value : '' } = Object(value) as Partial<SentError>
      send(ordinaryBody({ statusCode: reply.statusCode, code, message }, app, reply))
    })

    const error = asOwnRefusal(thrown, request, app, formatter) as FastifyError
    if (own) return own.call(this, error, request, reply)
    // An Error that is returned goes on to the next handler. Anything else does so only as a rejection.
    return error instanceof Error ? error : Promise.reject(error)
  }
}

/** A route without DTOs has no serializer for the body of an error from `defineError`. */
export function warnOfLostErrors(scope: FastifyInstance, { codec }: App): void {
  scope.addHook('onError', (request, _reply, error, done) => {
    if (typeOfError(error) && !routeStateOf(request)) {
      const { method, url = '(no route)' } = request.routeOptions
      codec.warnings.tell(
        `${method} ${url}`,
        `${error.name} was thrown, and went out without its body; add it to schema.errors`,
      )
    }
    done()
  })
}
