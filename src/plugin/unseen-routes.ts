import type { FastifyInstance } from 'fastify'
import { UNSEEN, looksLikeDescriptor } from '../descriptor/descriptors.js'
import { rootOf, type FastifyInternals } from './fastify-internals.js'

/**
 * Fastify ignores `schema.input`, so such a route would run unchecked if it was declared before the plugin loaded, or
 * outside its scope. Any other DTO stops Fastify's own compilers.
 */
export function guardUnseenRoutes(app: FastifyInstance, internals: FastifyInternals): void {
  rootOf(app).addHook('onRequest', (request, _reply, done) =>
    done(looksLikeDescriptor(internals.contextOf(request)?.schema?.input) ? new Error(UNSEEN) : undefined),
  )
}
