// Sets up @fastify/swagger and its UI, and has the document completed from the DTOs.
import type { FastifyInstance } from 'fastify'
import { warn } from '../descriptor/warn.js'
import { nameClash, type DocumentWriter } from '../openapi/document.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { StructTagsOptions } from './options.js'
import type { TakenRoutes } from './take-routes.js'

const DEFAULT_INFO = { title: 'API', version: '1.0.0' }
const NEEDS_OPENAPI =
  'fastify-struct-tags needs OpenAPI 3, but @fastify/swagger is in Swagger 2 mode; give it the `openapi` option'

/* eslint-disable @typescript-eslint/no-require-imports -- each is loaded only by an app that needs it */

export async function setUpSwagger(
  app: FastifyInstance,
  { openapi, docs }: StructTagsOptions,
  writer: DocumentWriter,
  routes: TakenRoutes,
): Promise<void> {
  const isAppsOwn = app.hasDecorator('swagger')
  if (!isAppsOwn) {
    await app.register(require('@fastify/swagger'), {
      openapi: { openapi: '3.1.0', ...openapi, info: { ...DEFAULT_INFO, ...openapi?.info } },
    })
  }
  const completeDocumentsAbove = documentCompleter(writer, routes)
  completeDocumentsAbove(app)

  app.addHook('onReady', async () => {
    routes.tidy()
    routes.scopes.forEach(completeDocumentsAbove)
    // Only its document tells what the app's own @fastify/swagger was given.
    if (isAppsOwn && !('openapi' in app.swagger())) throw new Error(NEEDS_OPENAPI)
    const clash = Object.keys(openapi?.components?.schemas ?? {}).find((name) => writer.usedTypes.hasName(name))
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

type MakeDocument = (options?: { yaml?: boolean }) => JsonSchema | string

/** @fastify/swagger does not say which `decorator` it was given. Its function is known by an option that it reads. */
function makesDocument(name: string, value: unknown): value is MakeDocument {
  return typeof value === 'function' && (name === 'swagger' || String(value).includes('.transformObject'))
}

/** Gives a function that has every document completed in which the routes of a scope can appear. */
function documentCompleter(writer: DocumentWriter, routes: TakenRoutes): (scope: FastifyInstance) => void {
  const wrappers = new WeakSet<MakeDocument>()

  function wrap(make: MakeDocument): MakeDocument {
    let completed: JsonSchema | undefined
    return (options) => {
      routes.tidy()
      const document = make() as JsonSchema
      if (document !== completed) {
        if (document.openapi) writer.complete(document)
        else warn(NEEDS_OPENAPI)
        completed = document
      }
      return options?.yaml
        ? (require('yaml') as typeof import('yaml')).stringify(document, { aliasDuplicateObjects: false })
        : document
    }
  }

  const searched = new Map<FastifyInstance, number>()
  return (scope) => {
    for (let owner = scope; 'addHook' in owner; owner = Object.getPrototypeOf(owner)) {
      const names = Object.keys(owner)
      if (searched.get(owner) === names.length) continue
      searched.set(owner, names.length)
      for (const name of names) {
        const value: unknown = Object.getOwnPropertyDescriptor(owner, name)?.value
        if (!makesDocument(name, value) || wrappers.has(value)) continue
        const wrapper = Object.assign(wrap(value.bind(owner)), { toString: () => String(value) })
        wrappers.add(wrapper)
        Reflect.set(owner, name, wrapper)
      }
    }
  }
}
