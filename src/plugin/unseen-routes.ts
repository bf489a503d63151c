import type { FastifyInstance } from 'fastify'
import { typeOfError } from '../api/define-error.js'
import { UNSEEN, looksLikeDescriptor } from '../descriptor/descriptors.js'
import type { App } from './app.js'
import { rootOf } from './fastify-internals.js'
import { routeStateOf } from './route-state.js'

/**
 * Fastify ignores `schema.input`, so such a route would run unchecked if it was declared before the plugin loaded, or
 * outside its scope. Any other DTO stops Fastify's own compilers.
 */
export function guardUnseenRoutes(app: FastifyInstance): void {
  rootOf(app).addHook('onRequest', (request, _reply, done) =>
    done(looksLikeDescriptor(request.routeOptions.schema?.input) ? new Error(UNSEEN) : undefined),
  )
}

/** Only a DTO route has the serializer that writes such an error's body. */
export function warnOfLostErrors(scope: FastifyInstance, { codec }: App): void {
  scope.addHook('onError', (request, _reply, error, done) => {
    if (typeOfError(error) && !routeStateOf(request)) {
      const { method, url = '(no route)' } = request.routeOptions
      codec.warnings.tell(
        `${method} ${url}`,
        `${error.name} was thrown, and went out without its body; add it to schema.errors`,
      )
    }
    done()
  })
}
