import type { FastifyReply, FastifyRequest } from 'fastify'
import type { RoutePlan } from '../http/route-plan.js'
import type { App } from './app.js'
import type { FastifyInternals, Parser } from './fastify-internals.js'
import type { ErrorFormatter } from './validation-error.js'

/** What a DTO route keeps in its `config`, for code that has only the request. */
export interface RouteState {
  readonly plan: RoutePlan
  readonly app: App
  readonly parserFor?: (request: FastifyRequest, reply: FastifyReply, contentType: string) => Parser | undefined
  /** The route's `schemaErrorFormatter`, or else that of its scope. */
  formatter(): ErrorFormatter
}

export const ROUTE_STATE = Symbol('fastify-struct-tags')

export function routeStateOf(request: FastifyRequest, internals: FastifyInternals): RouteState | undefined {
  return (internals.contextOf(request)?.config as { [ROUTE_STATE]?: RouteState } | undefined)?.[ROUTE_STATE]
}
