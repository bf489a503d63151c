// Gives a planned route its state, its parser, and the hooks that check a request.
import type { FastifyInstance, RouteOptions } from 'fastify'
import { TagError } from '../descriptor/tag-error.js'
import type { Body } from '../http/body/body-format.js'
import type { RoutePlan } from '../http/route-plan.js'
import type { App } from './app.js'
import { refusesBody, requestChecker } from './check-request.js'
import type { ParserTable } from './fastify-internals.js'
import { announceBody, dropBrokenType, emptyBodyParser } from './request/empty-body.js'
import { bodyParser } from './request/read-body.js'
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
  plan: RoutePlan,
  scope: FastifyInstance,
  app: App,
): RouteState['parserFor'] {
  const { body, split } = plan
  const { bodyless } = app.internals.read(scope, 'acceptedHTTPMethods')
  if (!body && (split.plain.body || bodyless.has(route.method as string))) return undefined
  if (!body) route.preParsing = joined(route.preParsing, dropBrokenType)
  const takesAnyType = body?.formats.some(({ mediaType }) => mediaType === '*/*')
  if (takesAnyType || (scope.initialConfig.http2 && (body || refusesBody(plan)))) {
    route.preParsing = joined(route.preParsing, announceBody)
  }
  const parsers = app.internals.chooseParsers(scope, (request, reply, contentType) =>
    routeStateOf(request, app.internals)?.parserFor?.(request, reply, contentType),
  )
  if (body?.formats.some(({ reading }) => reading === 'other')) {
    // A parser may be added after the route.
    scope.addHook('onReady', async () => refuseUnreadTypes(body, parsers, `${route.method} ${plan.url}`))
  }
  return body ? bodyParser(body, { scope, parsers, routeLimit: route.bodyLimit }, app) : emptyBodyParser(parsers)
}

function refuseUnreadTypes({ formats }: Body, parsers: ParserTable, place: string): void {
  const unread = formats
    .filter(({ reading }) => reading === 'other')
    .map(({ written, mediaType }) => written ?? mediaType)
    .filter((type) => !parsers.getParser(type.toLowerCase()))
  if (unread.length === 0) return
  const advice = `call app.addContentTypeParser('${unread[0]}', …), or take it out`
  throw new TagError({ reason: `${place}: consumes lists ${unread.join(' and ')}, which no parser reads; ${advice}` })
}
