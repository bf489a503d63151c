// The error bodies that the reader's copy shows, written by the code that writes the real ones.
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify'
import type { RoutePlan } from '../http/route-plan.js'
import type { DocumentedRoute } from '../openapi/paths.js'
import { mustBeOneOf, tooLarge, type BodyError } from '../text/texts.js'
import type { App } from './app.js'
import { fastifyErrorOf } from './request/incoming.js'
import { limitFor } from './request/read-body.js'
import { reworded, validationError } from './request/refusal.js'
import { ordinaryAnswer, refusalAnswer } from './response/error-body.js'

export function sampleAnswers(
  route: RouteOptions,
  plan: RoutePlan,
  scope: FastifyInstance,
  app: App,
): DocumentedRoute['answers'] {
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
    bodyErrors() {
      if (!plan.body) return []
      const { formats } = plan.body
      const [first] = formats
      const parsers = app.internals.read(scope, 'contentTypeParser')
      const context = { scope, parsers, routeLimit: route.bodyLimit }
      const answer = (status: number, cause: BodyError): [number, unknown] => [
        status,
        JSON.parse(ordinaryAnswer(fastifyErrorOf(cause), status, app).text),
      ]
      const { limit } = limitFor(first, first && parsers.getParser(first.mediaType), context, app)
      const large = answer(413, tooLarge(limit))
      return formats.some(({ mediaType }) => mediaType === '*/*') ? [large] : [large, answer(415, mustBeOneOf(formats))]
    },
  }
}
