// Sets up @fastify/swagger and its UI, and has the document completed from the DTOs.
import type { FastifyInstance } from 'fastify'
import { looksLikeDescriptor } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import { nameClash } from '../openapi/component-set.js'
import type { DocumentWriter } from '../openapi/document.js'
import { inOptions } from '../openapi/embedded.js'
import { Reader } from '../openapi/reader/reader.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { walk } from '../util/walk.js'
import { timesRegistered } from './fastify-internals.js'
import type { StructTagsOptions } from './options.js'
import { serveUi } from './swagger-ui.js'

const DEFAULT_INFO = { title: 'API', version: '1.0.0' }
const NEEDS_OPENAPI =
  'fastify-struct-tags needs OpenAPI 3, but @fastify/swagger is in Swagger 2 mode; give it the `openapi` option'

/* eslint-disable @typescript-eslint/no-require-imports -- each is loaded only by an app that needs it */

export async function setUpSwagger(
  app: FastifyInstance,
  { openapi: given, docs, annotate = false, swaggerDecorators = [] }: StructTagsOptions,
  writer: DocumentWriter,
  routeScopes: ReadonlySet<FastifyInstance>,
): Promise<void> {
  const isAppsOwn = app.hasDecorator('swagger')
  const openapi = writer.embedded.take(given, ['openapi'], inOptions)
  if (given && 'webhooks' in given && given.openapi?.startsWith('3.0')) {
    throw new TagError({
      reason: "OpenAPI 3.0 has no webhooks, so tools would refuse the document; write openapi: '3.1.0'",
    })
  }
  writer.embedded.take(docs, ['docs'], inOptions)
  if (!isAppsOwn) {
    await app.register(require('@fastify/swagger'), {
      openapi: { openapi: '3.1.0', ...openapi, info: { ...DEFAULT_INFO, ...openapi?.info } },
    })
  }
  const hasUi = docs ?? !isAppsOwn
  const reader = hasUi || annotate ? new Reader(writer.planner, writer.refusal, annotate) : undefined
  const decorators = [...new Set(['swagger', ...swaggerDecorators])]
  const completeDocumentsAbove = documentCompleter(decorators, (document) => {
    // Those of an @fastify/swagger that the app has registered itself.
    if (document.webhooks) {
      document.webhooks = writer.embedded.take(document.webhooks, ['openapi', 'webhooks'], inOptions)
    }
    writer.complete(document, reader)
  })

  const scopes = [app]
  app.addHook('onRegister', (scope) => void scopes.push(scope))
  app.addHook('onReady', async () => {
    const missing = swaggerDecorators.find((name) => !scopes.some((scope) => scope.hasDecorator(name)))
    if (missing !== undefined) {
      throw new TagError({ reason: `swaggerDecorators names ${missing}, but no @fastify/swagger has that decorator` })
    }
    scopes.splice(0).forEach(refuseSharedDtos)
    for (const scope of routeScopes) {
      completeDocumentsAbove(scope)
      refuseUnlistedDocuments(scope, decorators)
    }
    const { usedTypes } = writer.planner
    const schemas: JsonSchema = openapi?.components?.schemas ?? {}
    const clash = Object.keys(schemas).find(
      (name) => usedTypes.hasName(name) && !writer.embedded.namedAs(name, schemas[name]),
    )
    if (clash !== undefined) throw nameClash(clash)
    // Only the document tells whether such a name is needed twice.
    const mayClash = (name: string): boolean =>
      name.endsWith('Input') && usedTypes.hasName(name.slice(0, -'Input'.length))
    if (writer.isSplit && [...usedTypes.names, ...Object.keys(schemas)].some(mayClash)) app.swagger()
  })

  // Only its document tells what the app's own @fastify/swagger was given, and it makes none before its own onReady.
  const tryDocumentsAbove = (scope: FastifyInstance): void => {
    for (const make of completeDocumentsAbove(scope)) {
      if (isAppsOwn || make !== app.swagger) scope.addHook('onReady', async () => void make())
    }
  }
  tryDocumentsAbove(app)
  const tried = new WeakSet<FastifyInstance>()
  app.addHook('onRoute', function (route) {
    if (!route.config?.dtos || tried.has(this)) return
    tried.add(this)
    tryDocumentsAbove(this)
  })

  if (hasUi && reader) await serveUi(app, typeof docs === 'object' ? docs : {}, () => reader.copyForUi(app.swagger()))
}

/** Fastify would take the tag maps for keywords, and the document would publish them. */
function refuseSharedDtos(scope: FastifyInstance): void {
  for (const [id, schema] of Object.entries(scope.getSchemas())) {
    const seen = new Set<unknown>()
    walk(schema, (value) => {
      if (typeof value !== 'object' || value === null || seen.has(value)) return []
      seen.add(value)
      if (!looksLikeDescriptor(value)) return Object.values(value)
      throw new TagError({
        dto: value.name,
        reason: `a DTO cannot stand in addSchema, as in ${id}; use it directly in a route`,
      })
    })
  }
}

/** A scope and those around it. */
const scopesAbove = (scope: FastifyInstance): FastifyInstance[] =>
  'addHook' in scope ? [scope, ...scopesAbove(Object.getPrototypeOf(scope))] : []

/** Such a document would show the scope's routes without their parameters, bodies and responses. */
function refuseUnlistedDocuments(scope: FastifyInstance, decorators: readonly string[]): void {
  const known = scopesAbove(scope).flatMap((owner) => decorators.filter((name) => Object.hasOwn(owner, name)))
  if (timesRegistered(scope, '@fastify/swagger') <= known.length) return
  throw new TagError({
    reason:
      'an @fastify/swagger has a decorator of its own, so its document would lack the DTOs; list that name in the option swaggerDecorators',
  })
}

type MakeDocument = (options?: { yaml?: boolean }) => JsonSchema | string

/** Gives a function that has every document completed in which the routes of a scope can appear, and lists the new ones. */
function documentCompleter(
  decorators: readonly string[],
  complete: (document: JsonSchema) => void,
): (scope: FastifyInstance) => MakeDocument[] {
  const wrappers = new WeakSet<MakeDocument>()

  function wrap(make: MakeDocument): MakeDocument {
    let completed: JsonSchema | undefined
    return (options) => {
      const document = make() as JsonSchema
      if (document !== completed) {
        if (!document.openapi) throw new TagError({ reason: NEEDS_OPENAPI })
        complete(document)
        completed = document
      }
      return options?.yaml
        ? (require('yaml') as typeof import('yaml')).stringify(document, { aliasDuplicateObjects: false })
        : document
    }
  }

  return (scope) => {
    const found: MakeDocument[] = []
    for (const owner of scopesAbove(scope)) {
      for (const name of decorators) {
        const value = Object.getOwnPropertyDescriptor(owner, name)?.value as MakeDocument
        if (typeof value !== 'function' || wrappers.has(value)) continue
        const wrapper = wrap(value.bind(owner))
        wrappers.add(wrapper)
        Reflect.set(owner, name, wrapper)
        found.push(wrapper)
      }
    }
    return found
  }
}
