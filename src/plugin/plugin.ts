import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { createCodec, registryOver } from '../api/registry.js'
import { UNSEEN, looksLikeDescriptor, type Descriptor } from '../descriptor/descriptors.js'
import { responseOf, type Response } from '../http/response.js'
import { SERVER_SIDE } from '../http/server-side.js'
import type { Planner } from '../http/route-plan.js'
import { UsedTypes } from '../http/used-types.js'
import { DocumentWriter } from '../openapi/document.js'
import { jsonParser } from '../text/json.js'
import { remember } from '../util/remember.js'
import type { App } from './app.js'
import { FastifyInternals, rootOf } from './fastify-internals.js'
import { teachMethods } from './methods.js'
import { checkedLimits, planRefusal, type StructTagsOptions } from './options.js'
import { Spools } from './request/spools.js'
import { takeOverSend } from './response/send.js'
import { EventStreams } from './response/event-streams.js'
import { setUpSwagger } from './swagger.js'
import { takeRoutes } from './take-routes.js'

async function register(scope: FastifyInstance, options: StructTagsOptions): Promise<void> {
  const limits = checkedLimits(options)
  const codec = createCodec(options)
  const usedTypes = new UsedTypes(codec.schemas)
  const responseLimits = options.validateResponses ? limits : undefined
  const planner: Planner = {
    codec,
    usedTypes,
    responseLimits,
    serverSide: SERVER_SIDE,
    parseJson: jsonParser(scope.initialConfig),
  }
  const refusal = planRefusal(options, planner)
  const document = new DocumentWriter(planner, refusal, options.components !== 'shared')
  const responses = new WeakMap<Descriptor, Response>()
  const app: App = {
    ...planner,
    limits,
    options,
    refusal,
    eventStreams: new EventStreams(),
    internals: new FastifyInternals(scope),
    spools: new Spools(),
    responseOf: (type) => remember(responses, type, () => responseOf(codec.prepare(type), codec, responseLimits)),
  }

  scope.decorate('structTags', registryOver(codec, limits))
  scope.decorateRequest('input', undefined)
  teachMethods(scope, app)
  takeOverSend(scope, app)
  guardUnseenRoutes(scope, app.internals)
  scope.addHook('preClose', () => app.eventStreams.endAll())
  scope.addHook('onClose', () => app.spools.removeAll())
  await setUpSwagger(scope, options, document, takeRoutes(scope, app, document))
}

/**
 * The plugin. Register it at the root, and await that before declaring routes.
 *
 * @example
 * await app.register(structTags, { openapi: { info: { title: 'Shop', version: '1.0.0' } } })
 */
export const structTags: FastifyPluginAsync<StructTagsOptions> = fastifyPlugin(register, {
  name: 'fastify-struct-tags',
  fastify: '5.x',
})

/**
 * Fastify ignores `schema.input`, so such a route would run unchecked if it was declared before the plugin loaded, or
 * outside its scope. Any other DTO stops Fastify's own compilers.
 */
function guardUnseenRoutes(app: FastifyInstance, internals: FastifyInternals): void {
  rootOf(app).addHook('onRequest', (request, _reply, done) =>
    done(looksLikeDescriptor(internals.contextOf(request)?.schema?.input) ? new Error(UNSEEN) : undefined),
  )
}
