import type { FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { createCodec, registryOver } from '../api/registry.js'
import { DtoCensus } from '../http/dto-census.js'
import { DocumentWriter } from '../openapi/document.js'
import { checkedLimits, type StructTagsOptions } from './options.js'
import { REFUSAL } from './refusal.js'
import { routeHook } from './route.js'
import { setUpSwagger } from './swagger.js'
import { guardEarlierRoutes } from './unseen-routes.js'

async function register(app: FastifyInstance, options: StructTagsOptions): Promise<void> {
  const limits = checkedLimits(options)
  const codec = createCodec(options)
  const census = new DtoCensus(codec.schemas)
  const document = new DocumentWriter(census, options.problemDetails === true)

  app.decorate('structTags', registryOver(codec, limits))
  app.decorateRequest('input', undefined)
  app.decorateRequest(REFUSAL, null)
  guardEarlierRoutes(app)
  app.addHook(
    'onRoute',
    routeHook({
      codec,
      census,
      document,
      limits,
      options,
      responseLimits: options.validateResponses ? limits : undefined,
    }),
  )
  await setUpSwagger(app, options, document)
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
