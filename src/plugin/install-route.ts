// Gives a planned route its serializer compiler, its parser, and the hooks that it needs.
import type { FastifyInstance, RouteOptions } from 'fastify'
import type { RoutePlan } from '../http/route-plan.js'
import { readTypes } from './accepted-bodies.js'
import { bodyAnnouncer } from './announce-body.js'
import type { App } from './app.js'
import { requestChecker } from './check-request.js'
import { dropBrokenType, emptyBodyParser } from './empty-body.js'
import { errorHandlerOf } from './error-handler.js'
import { bodyParser } from './read-body.js'
import { ROUTE_STATE, routeStateOf, type RouteState } from './route-state.js'
import { serializerCompiler, withStandIns } from './serializer-compiler.js'
import { ResponseWriter } from './write-response.js'

/** A route's hooks are none, one or a list. */
function joined<Hook>(first: Hook | Hook[] | undefined, second: Hook | Hook[] | undefined): Hook[] {
  return ([] as Hook[]).concat(first ?? [], second ?? [])
}

/** `route.schema` must be the plugin's own copy. Gives the function that takes the stand-ins out of it again. */
export function installRoute(route: RouteOptions, plan: RoutePlan, scope: FastifyInstance, app: App): () => void {
  const writer = new ResponseWriter(plan, app)
  const { preSerialization } = route
  const state: RouteState = {
    plan,
    writer,
    parserFor: installParser(route, plan, scope, app),
    preSerialization() {
      const ofScope = app.internals.read(scope, 'replySerializerDefault') ?? undefined
      return ofScope || writer.needsReply ? joined(preSerialization, writer.hook(ofScope)) : preSerialization
    },
  }
  route.config = { ...route.config, [ROUTE_STATE]: state } as RouteOptions['config']

  if (plan.parts.length > 0) {
    const { preValidation, preHandler } = requestChecker(plan, route, scope, app)
    route.preValidation = joined(route.preValidation, preValidation)
    if (preHandler) route.preHandler = joined(preHandler, route.preHandler)
  }
  route.errorHandler = errorHandlerOf(route, scope, writer, app)
  installWriter(route, writer)

  // Fastify takes up a route's hooks and compilers together, and neither when the route's plugin has failed.
  let isCompiled = false
  const compile = serializerCompiler(writer, route.serializerCompiler, scope, app)
  route.serializerCompiler = (place) => {
    isCompiled = true
    return compile(place)
  }
  const own = route.handler
  route.handler = function handler(request, reply) {
    if (isCompiled) return own.call(this, request, reply)
    reply.code(500)
    throw new Error('the DTOs of this route were never put in place, as the plugin that declared it failed to load')
  }
  // For tracing tools. Renaming a function is slow, and most have this name or none.
  if (own.name && own.name !== 'handler') Object.defineProperty(route.handler, 'name', { value: own.name })

  return withStandIns(route.schema as Record<string, unknown>, writer)
}

function installParser(
  route: RouteOptions,
  { body, split, warn }: RoutePlan,
  scope: FastifyInstance,
  app: App,
): RouteState['parserFor'] {
  const { bodyless } = app.internals.read(scope, 'acceptedHTTPMethods')
  if (!body && (split.plain.body || bodyless.has(route.method as string))) return undefined
  const announce = body ? bodyAnnouncer(body, scope) : dropBrokenType
  if (announce) route.preParsing = joined(route.preParsing, announce)
  const parsers = app.internals.chooseParsers(scope, (request, reply, contentType) =>
    routeStateOf(request)?.parserFor?.(request, reply, contentType),
  )
  if (body?.formats.some(({ reading }) => reading === 'other')) {
    // A parser may be added after the route.
    scope.addHook('onReady', async () => {
      const read = readTypes(body, parsers)
      for (const { mediaType: type } of body.formats.filter(({ mediaType }) => !read.includes(mediaType))) {
        warn(
          `consumes lists ${type}, but no parser reads it; call app.addContentTypeParser('${type}', …), or take it out`,
        )
      }
    })
  }
  return body ? bodyParser(body, { scope, parsers, routeLimit: route.bodyLimit }, app) : emptyBodyParser(parsers)
}

function installWriter(route: RouteOptions, writer: ResponseWriter): void {
  if (writer.needsWatching) {
    route.onRequest = joined((_request, reply, done) => {
      writer.watch(reply)
      done()
    }, route.onRequest)
  }
  if (writer.plan.statuses.size > 0) Object.defineProperty(route, 'preSerialization', LATE_PRE_SERIALIZATION)
}

/** Fastify reads hooks when the app gets ready. Only then is it known whether setReplySerializer was called. */
const LATE_PRE_SERIALIZATION: PropertyDescriptor = {
  enumerable: true,
  configurable: true,
  get(this: { config: { [ROUTE_STATE]: RouteState } }) {
    return this.config[ROUTE_STATE].preSerialization()
  },
}
