// Sets up @fastify/swagger and its UI, and has the document completed from the DTOs.
import type { FastifyInstance } from 'fastify'
import { looksLikeDescriptor } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import { nameClash } from '../openapi/component-set.js'
import type { DocumentWriter } from '../openapi/document.js'
import { inOptions } from '../openapi/embedded.js'
import { carryOver } from '../openapi/reader/carry-over.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { hasObjectTag, isRecord, mapValues, withoutUndefined } from '../util/records.js'
import { once, remember } from '../util/remember.js'
import { walk } from '../util/walk.js'
import { makesDocument, moved } from './fastify-internals.js'
import type { StructTagsOptions } from './options.js'
import { serveUi } from './swagger-ui.js'

const DEFAULT_INFO = { title: 'API', version: '1.0.0' }
const NEEDS_OPENAPI =
  'fastify-struct-tags needs OpenAPI 3, but @fastify/swagger is in Swagger 2 mode; give it the `openapi` option'

/* eslint-disable @typescript-eslint/no-require-imports -- each is loaded only by an app that needs it */

export async function setUpSwagger(
  app: FastifyInstance,
  { openapi: given, docs, annotate }: StructTagsOptions,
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
  // The app may have wrapped its own, which is still known by its name.
  if (!isAppsOwn && !makesDocument(app.swagger)) throw moved('this version of @fastify/swagger', 'transformObject')
  const hasUi = docs ?? !isAppsOwn
  const audience = annotate ? 'annotated' : 'plain'
  // Each document as it was before the DTOs were filled in, for the UI's own copy.
  const bare = new WeakMap<JsonSchema, JsonSchema>()
  const completeDocumentsAbove = documentCompleter((document) => {
    // Those of an @fastify/swagger that the app has registered itself.
    if (document.webhooks) {
      document.webhooks = writer.embedded.take(document.webhooks, ['openapi', 'webhooks'], inOptions)
    }
    if (hasUi) bare.set(document, copyOf(document))
    writer.complete(document, audience)
  })

  const scopes = [app]
  app.addHook('onRegister', (scope) => void scopes.push(scope))
  app.addHook('onReady', async () => {
    scopes.splice(0).forEach(refuseSharedDtos)
    routeScopes.forEach(completeDocumentsAbove)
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

  if (!hasUi) return
  const written = once(() =>
    ([audience, 'ui'] as const).map((each) => {
      const document = copyOf(bare.get(app.swagger()) ?? {})
      writer.complete(document, each)
      return copyOf(document)
    }),
  )
  // The app may change its document at any time, which the text shows.
  let last: { text: string; copy: JsonSchema } | undefined
  await serveUi(app, typeof docs === 'object' ? docs : {}, (current) => {
    const text = JSON.stringify(current)
    if (last?.text !== text) last = { text, copy: carryOver(written()[0], written()[1], copyOf(current)) as JsonSchema }
    return typeof docs === 'object' && docs.transformSpecification ? copyOf(last.copy) : { ...last.copy }
  })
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

/** Its objects and arrays, with an object that stands twice still one. Through JSON, the methods of a route would part. */
function copyOf(value: JsonSchema, copies = new Map<object, JsonSchema>()): JsonSchema {
  const inner = (item: unknown): unknown =>
    Array.isArray(item) ? item.map(inner) : isRecord(item) && hasObjectTag(item) ? copyOf(item, copies) : item
  return remember(copies, value, () => withoutUndefined(mapValues(value, inner)))
}

type MakeDocument = (options?: { yaml?: boolean }) => JsonSchema | string

/** Gives a function that has every document completed in which the routes of a scope can appear, and lists the new ones. */
function documentCompleter(complete: (document: JsonSchema) => void): (scope: FastifyInstance) => MakeDocument[] {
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

  const searched = new Map<FastifyInstance, number>()
  return (scope) => {
    const found: MakeDocument[] = []
    for (let owner = scope; 'addHook' in owner; owner = Object.getPrototypeOf(owner)) {
      const names = Object.keys(owner)
      if (searched.get(owner) === names.length) continue
      searched.set(owner, names.length)
      for (const name of names) {
        const value = Object.getOwnPropertyDescriptor(owner, name)?.value as MakeDocument
        if (!(name === 'swagger' ? typeof value === 'function' : makesDocument(value)) || wrappers.has(value)) continue
        const wrapper = Object.assign(wrap(value.bind(owner)), { toString: () => String(value) })
        wrappers.add(wrapper)
        Reflect.set(owner, name, wrapper)
        found.push(wrapper)
      }
    }
    return found
  }
}
