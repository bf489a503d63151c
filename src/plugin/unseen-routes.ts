import type { FastifyInstance } from 'fastify'
import { UNSEEN, looksLikeDescriptor } from '../descriptor/descriptors.js'
import { rootOf } from './fastify-internals.js'

/**
 * Fastify ignores `schema.input`, so such a route would run unchecked if it was declared before the plugin loaded, or
 * outside its scope. Any other DTO stops Fastify's own compilers.
 */
export function guardUnseenRoutes(app: FastifyInstance): void {
  rootOf(app).addHook('onRequest', (request, _reply, done) =>
    done(looksLikeDescriptor(request.routeOptions.schema?.input) ? new Error(UNSEEN) : undefined),
  )
}
