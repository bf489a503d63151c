import type { FastifyInstance } from 'fastify'
import { Descriptor, refuseUnseen } from '../descriptor/descriptors.js'

/**
 * Fastify ignores `schema.input`, so such a route would run unchecked if it was declared before the plugin loaded.
 * Any other DTO stops Fastify's own compilers. The guard costs each request, so only an app with earlier routes gets it.
 */
export function guardEarlierRoutes(app: FastifyInstance): void {
  if (app.printRoutes().startsWith('(empty tree)')) return
  app.addHook('onRequest', (request, _reply, done) => {
    if (request.routeOptions.schema?.input instanceof Descriptor) refuseUnseen()
    done()
  })
}
