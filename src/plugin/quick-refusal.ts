import type { FastifyInstance, FastifyReply, RouteOptions } from 'fastify'
import { refusalBody } from './error-body.js'
import type { App } from './seat.js'
import { isValidationError } from './validation-error.js'
import type { ResponseWriter } from './write-response.js'

function sendNothing(this: FastifyReply): FastifyReply {
  return this
}

/**
 * An error handler that only saves time. Fastify makes an error the prototype of what it gives a serializer, which adds
 * a fifth to the cost of a refusal. Where the app has no handler of its own, the same answer is sent from here.
 */
export function quickRefusal(scope: FastifyInstance, writer: ResponseWriter, app: App): RouteOptions['errorHandler'] {
  return (error, request, reply) => {
    // What is no Error reaches the next handler only as a rejection.
    if (!(error instanceof Error)) return Promise.reject(error)
    const { errorHandler } = scope
    if (!isValidationError(error) || errorHandler.name !== 'defaultErrorHandler' || writer.hasOwnSerializer(reply)) {
      throw error
    }

    // Fastify's handler still sets the status and logs.
    const { send } = reply
    reply.send = sendNothing
    errorHandler(error, request, reply)
    reply.send = send
    reply.type('application/json; charset=utf-8')
    reply.send(refusalBody(error, app, reply, undefined))
  }
}
