// Sets up @fastify/swagger and its UI, and has the document completed from the DTOs.
import type { FastifyInstance } from 'fastify'
import { nameClash, type DocumentWriter } from '../openapi/document.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { StructTagsOptions } from './options.js'

const DEFAULT_INFO = { title: 'API', version: '1.0.0' }

/* eslint-disable @typescript-eslint/no-require-imports -- each is loaded only by an app that needs it */

export async function setUpSwagger(
  app: FastifyInstance,
  { openapi, docs }: StructTagsOptions,
  writer: DocumentWriter,
): Promise<void> {
  const isAppsOwn = app.hasDecorator('swagger')
  if (!isAppsOwn) {
    await app.register(require('@fastify/swagger'), {
      openapi: { openapi: '3.1.0', ...openapi, info: { ...DEFAULT_INFO, ...openapi?.info } },
    })
  }
  wrapSwagger(app, writer)

  app.addHook('onReady', async () => {
    // Only its document tells what the app's own @fastify/swagger was given.
    if (isAppsOwn) app.swagger()
    const clash = Object.keys(openapi?.components?.schemas ?? {}).find((name) => writer.census.hasName(name))
    if (clash !== undefined) throw nameClash(clash)
  })

  if (docs ?? !isAppsOwn) {
    const given = typeof docs === 'object' ? docs : {}
    // Extensions are shown so that readers see `x-validate`.
    const uiConfig = { showExtensions: true, ...given.uiConfig }
    await app.register(require('@fastify/swagger-ui'), {
      routePrefix: '/docs',
      indexPrefix: app.prefix,
      ...given,
      uiConfig,
    })
  }
}

function wrapSwagger(app: FastifyInstance, writer: DocumentWriter): void {
  // The scope that was decorated, so that a UI registered there shows the whole document too.
  let owner = app
  while (!Object.hasOwn(owner, 'swagger')) owner = Object.getPrototypeOf(owner)
  const original = owner.swagger.bind(owner)
  let completed: JsonSchema | undefined

  owner.swagger = ((options?: { yaml?: boolean }) => {
    const document: JsonSchema = original()
    if (document !== completed) {
      if (!document.openapi) {
        throw new Error(
          'fastify-struct-tags needs OpenAPI 3, but @fastify/swagger is in Swagger 2 mode; give it the `openapi` option',
        )
      }
      writer.complete(document)
      completed = document
    }
    return options?.yaml
      ? (require('yaml') as typeof import('yaml')).stringify(document, { aliasDuplicateObjects: false })
      : document
  }) as FastifyInstance['swagger']
}
