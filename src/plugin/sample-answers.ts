// The error bodies that the reader's copy shows, written by the code that writes the real ones.
import { STATUS_CODES } from 'node:http'
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify'
import type { Body } from '../http/body/body-format.js'
import type { RoutePlan } from '../http/route-plan.js'
import type { DocumentedRoute } from '../openapi/operation.js'
import { mustBeOneOf, tooLarge, type BodyError } from '../text/body-error.js'
import type { App } from './app.js'
import { reworded } from './request/refusal.js'
import { fastifyErrorOf } from './request/incoming.js'
import { limitFor } from './request/read-body.js'
import { ordinaryAnswer, refusalAnswer } from './response/error-body.js'
import { validationError } from './validation-error.js'

export function sampleAnswers(
  route: RouteOptions,
  plan: RoutePlan,
  scope: FastifyInstance,
  app: App,
): DocumentedRoute['answers'] {
  function bodyError(status: number, body: Body): BodyError | undefined {
    const parsers = app.internals.read(scope, 'contentTypeParser')
    if (status === 415) return mustBeOneOf(body.formats)
    const [first] = body.formats
    const context = { scope, parsers, routeLimit: route.bodyLimit }
    return status === 413 ? tooLarge(limitFor(first, first && parsers.getParser(first.mediaType), context)) : undefined
  }

  return {
    refusal(entries) {
      const { status } = app.refusal
      const request = { method: route.method, url: route.url, headers: {}, params: {}, query: {} } as FastifyRequest
      try {
        const errors = reworded(entries, request, app, plan)
        return JSON.parse(refusalAnswer(validationError(errors, status), status, request, app).text)
      } catch {
        // The app's own functions may need more of a request than this.
        return undefined
      }
    },
    error(statusCode) {
      const cause = plan.body && bodyError(statusCode, plan.body)
      const error = cause ? fastifyErrorOf(cause) : { message: STATUS_CODES[statusCode] ?? 'Error' }
      return JSON.parse(ordinaryAnswer(error, statusCode, app).text)
    },
  }
}
