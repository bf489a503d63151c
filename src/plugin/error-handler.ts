// The first error handler of every DTO route. What it does not answer goes on to the app's own.
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { App } from './app.js'
import { refusalBody } from './error-body.js'
import { asOwnRefusal } from './refusal.js'
import { isThrownByApp, isValidationError, type ValidationError } from './validation-error.js'
import type { ResponseWriter } from './write-response.js'

export function errorHandlerOf(
  { errorHandler: own, schemaErrorFormatter, schema }: RouteOptions,
  scope: FastifyInstance,
  writer: ResponseWriter,
  app: App,
): RouteOptions['errorHandler'] {
  const mayBeQuick = !own && !Object.keys(schema?.response ?? {}).some((status) => /^[45d]/i.test(status))

  return function (this: FastifyInstance, thrown, request, reply) {
    if (mayBeQuick && isValidationError(thrown) && !isThrownByApp(thrown) && !writer.hasOwnSerializer(reply)) {
      if (scope.errorHandler.name === 'defaultErrorHandler') return refuseQuickly(thrown, request, reply, scope, app)
    }

    const formatter = schemaErrorFormatter ?? app.internals.read(scope, 'schemaErrorFormatter') ?? undefined
    writer.watch(reply)
    // A later error handler may turn a database's error into a ValidationError.
    const { send } = reply
    reply.send = (value?: unknown): FastifyReply => send.call(reply, asOwnRefusal(value, request, app, formatter))

    const error = asOwnRefusal(thrown, request, app, formatter) as FastifyError
    if (own) return own.call(this, error, request, reply)
    // What is no Error reaches the next handler only as a rejection.
    if (!(error instanceof Error)) return Promise.reject(error)
    throw error
  }
}

function sendNothing(this: FastifyReply): FastifyReply {
  return this
}

/**
 * Only saves time. Fastify makes an error the prototype of what it gives a serializer, which adds a fifth to the cost
 * of a refusal. Where the app has no handler of its own, the same answer is sent from here.
 */
function refuseQuickly(
  refusal: ValidationError,
  request: FastifyRequest,
  reply: FastifyReply,
  { errorHandler }: FastifyInstance,
  app: App,
): void {
  // Fastify's handler still sets the status and logs.
  const { send } = reply
  reply.send = sendNothing
  errorHandler(refusal, request, reply)
  reply.send = send
  reply.type('application/json; charset=utf-8')
  reply.send(refusalBody(refusal, app, reply, undefined) || undefined)
}
