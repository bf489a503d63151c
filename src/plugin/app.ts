import type { Limits } from '../codec/decoding.js'
import type { Planner, RefusalPlan } from '../http/route-plan.js'
import type { EventStreams } from './event-streams.js'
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
}
