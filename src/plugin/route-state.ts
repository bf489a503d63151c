import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { RoutePlan } from '../http/route-plan.js'
import type { Parser } from './fastify-internals.js'
import type { ResponseWriter } from './write-response.js'

/** What a DTO route keeps in its `config`, for code that has only the request. */
export interface RouteState {
  readonly plan: RoutePlan
  readonly writer: ResponseWriter
  readonly parserFor?: (request: FastifyRequest, reply: FastifyReply, contentType: string) => Parser | undefined
  preSerialization(): RouteOptions['preSerialization']
}

export const ROUTE_STATE = Symbol('fastify-struct-tags')

export function routeStateOf(request: FastifyRequest): RouteState | undefined {
  return (request.routeOptions.config as { [ROUTE_STATE]?: RouteState } | undefined)?.[ROUTE_STATE]
}
