import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import type { Limits } from '../codec/decoding.js'
import type { Planner, RefusalPlan, RoutePlan } from '../http/route-plan.js'
import type { FastifyInternals, Parser } from './fastify-internals.js'
import type { StructTagsOptions } from './options.js'
import type { ResponseWriter } from './write-response.js'

/** What all routes of one registration share. */
export interface App extends Planner {
  readonly options: StructTagsOptions
  readonly limits: Limits
  readonly refusal: RefusalPlan
  readonly internals: FastifyInternals
}

/** What a DTO route keeps in its `config`, for code that has only the request. */
export interface Seat {
  readonly plan: RoutePlan
  readonly writer: ResponseWriter
  readonly parserFor?: (request: FastifyRequest, reply: FastifyReply, contentType: string) => Parser | undefined
  preSerialization(): RouteOptions['preSerialization']
}

export const SEAT = Symbol('fastify-struct-tags')

export function seatOf(request: FastifyRequest): Seat | undefined {
  return (request.routeOptions.config as { [SEAT]?: Seat } | undefined)?.[SEAT]
}
