// Gives a planned route its state, its parser, and the hooks that check a request.
import type { FastifyInstance, RouteOptions } from 'fastify'
import type { RoutePlan } from '../http/route-plan.js'
import { readTypes } from './accepted-bodies.js'
import { bodyAnnouncer } from './announce-body.js'
import type { App } from './app.js'
import { requestChecker } from './check-request.js'
import { dropBrokenType, emptyBodyParser } from './empty-body.js'
import { bodyParser } from './read-body.js'
import { ROUTE_STATE, routeStateOf, type RouteState } from './route-state.js'

/** A route's hooks are none, one or a list. */
function joined<Hook>(first: Hook | Hook[] | undefined, second: Hook | Hook[] | undefined): Hook[] {
  return ([] as Hook[]).concat(first ?? [], second ?? [])
}

export function installRoute(route: RouteOptions, plan: RoutePlan, scope: FastifyInstance, app: App): void {
  const { schemaErrorFormatter } = route
  const state: RouteState = {
    plan,
    app,
    parserFor: installParser(route, plan, scope, app),
    formatter: () => schemaErrorFormatter ?? app.internals.read(scope, 'schemaErrorFormatter') ?? undefined,
  }
  route.config = { ...route.config, [ROUTE_STATE]: state } as RouteOptions['config']
  if (plan.parts.length === 0) return

  // Fastify leaves out a route's hooks when the route's plugin has failed.
  let hasHooks = false
  const { preValidation, preHandler } = requestChecker(state, route, () => (hasHooks = true))
  route.preValidation = joined(route.preValidation, preValidation)
  if (preHandler) route.preHandler = joined(preHandler, route.preHandler)
  const own = route.handler
  route.handler = function handler(request, reply) {
    if (hasHooks) return own.call(this, request, reply)
    reply.code(500)
    throw new Error('the DTOs of this route were never put in place, as the plugin that declared it failed to load')
  }
  // For tracing tools. Renaming a function is slow, and most have this name or none.
  if (own.name && own.name !== 'handler') Object.defineProperty(route.handler, 'name', { value: own.name })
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
    routeStateOf(request, app.internals)?.parserFor?.(request, reply, contentType),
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
