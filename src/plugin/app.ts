import type { Limits } from '../codec/decoding.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import type { Response } from '../http/response.js'
import type { Planner, RefusalPlan } from '../http/route-plan.js'
import type { EventStreams } from './response/event-streams.js'
import type { FastifyInternals } from './fastify-internals.js'
import type { StructTagsOptions } from './options.js'
import type { Spools } from './spools.js'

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
