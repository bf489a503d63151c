import type { FastifyReply, FastifyRequest } from 'fastify'
import type { Limits } from '../codec/decoding.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import type { Response } from '../http/response.js'
import type { Planner, RefusalPlan, RoutePlan } from '../http/route-plan.js'
import type { ErrorFormatter, FastifyInternals, Parser } from './fastify-internals.js'
import type { StructTagsOptions } from './options.js'
import type { Spools } from './request/spools.js'
import type { EventStreams } from './response/event-streams.js'

/** What all routes of one registration share. */
export interface App extends Planner {
  readonly options: StructTagsOptions
  readonly limits: Limits
  readonly refusal: RefusalPlan
  readonly eventStreams: EventStreams
  readonly internals: FastifyInternals
  readonly spools: Spools
  /** For a descriptor that is met at run time, outside a route's schema. */
  responseOf(type: Descriptor): Response
}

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
