// The two onRoute hooks. The first takes the DTOs out of a schema, so that other plugins meet only what they know.
// The last adds the DTOs that those have brought, and installs the route.
import type { FastifyInstance, RouteOptions, onRouteHookHandler } from 'fastify'
import { allMistakes } from '../codec/all-mistakes.js'
import type { Codec } from '../codec/codec.js'
import { labelOf, type Descriptor, type Named } from '../descriptor/descriptors.js'
import { TagError, joinMistakes } from '../descriptor/tag-error.js'
import type { Body } from '../http/body/body-format.js'
import { declaredMistakes, misplacedParts } from '../http/route-mistakes.js'
import { planRoute, type RoutePlace, type RoutePlan } from '../http/route-plan.js'
import {
  errorsIn,
  joinSplits,
  splitRouteSchema,
  withPlaceholders,
  type RouteSchema,
  type SplitSchema,
} from '../http/route-schema.js'
import { UsedTypes } from '../http/used-types.js'
import { ROUTE_MARK, type DocumentWriter } from '../openapi/document.js'
import { inCallbacks } from '../openapi/embedded.js'
import { setOwn } from '../util/records.js'
import { ROUTE_STATE, routeStateOf, type App, type RouteState } from './app.js'
import type { ParserTable } from './fastify-internals.js'
import type { RouteDtos } from './fastify-types.js'
import { announceBody, dropBrokenType, emptyBodyParser } from './request/app-parser.js'
import { refusesBody, requestChecker } from './request/check-request.js'
import { bodyParser } from './request/read-body.js'
import { sampleAnswers } from './sample-answers.js'

/** Gives the scopes that have routes with DTOs, which grow as routes are declared. */
export function takeRoutes(root: FastifyInstance, app: App, document: DocumentWriter): ReadonlySet<FastifyInstance> {
  const scopes = new Set<FastifyInstance>()
  const taken = new Map<RouteOptions, { written: unknown; split: SplitSchema; mark: string }>()
  const { maxParamLength = 100 } = {
    ...root.initialConfig,
    ...(root.initialConfig as { routerOptions?: object }).routerOptions,
  }
  // A GET route comes again at once, for HEAD.
  let last: { written: unknown; url: string; plan: RoutePlan } | undefined

  const first: onRouteHookHandler = function (this: FastifyInstance, route) {
    app.internals.runLast(this, finish)
    const split = splitOf(route, document)
    if (!split) return
    const mark = document.newMark()
    taken.set(route, { written: route.schema, split, mark })
    route.schema = Object.assign(withPlaceholders(split), { [ROUTE_MARK]: mark }) as RouteOptions['schema']
    addToConfig(route, { dtos: dtosOf(split) })
  }

  const finish: onRouteHookHandler = function (this: FastifyInstance, route) {
    const added = splitOf(route, document)
    const declared = taken.get(route) ?? (added && { written: undefined, split: added, mark: document.newMark() })
    taken.delete(route)
    const { url, method } = route
    const misplaced = misplacedParts(route)
    if (!declared && misplaced.length > 0) throw joinMistakes(misplaced, `${method} ${url}`)
    if (!declared) return
    const { written, mark } = declared
    const split = joinSplits(declared.split, added, route.schema as RouteSchema | undefined)
    if (method !== 'HEAD' || added || last?.written !== written || last?.url !== url) {
      const { bodyless: bodiless } = app.internals.read(this, 'acceptedHTTPMethods')
      const place = { url, methods: [method].flat(), bodiless, declared: declared.split }
      const plan = planOrThrow(split, place, app, (made, { vocabulary }) => [
        ...misplaced,
        ...declaredMistakes(made, maxParamLength, vocabulary),
      ])
      last = { written, url, plan }
    }
    const { plan } = last

    if (added || !route.config?.dtos) addToConfig(route, { dtos: dtosOf(split) })
    // For an empty one, Fastify would load its serializer compiler.
    if (Object.keys(split.plain.response ?? {}).length === 0) delete split.plain.response
    route.schema = Object.assign(split.plain, { [ROUTE_MARK]: mark }) as RouteOptions['schema']
    document.add(mark, { plan, links: takeLinks(route, plan), answers: sampleAnswers(route, plan, this, app) })
    scopes.add(this)
    installRoute(route, plan, this, app)
  }

  root.addHook('onRoute', first).addHook('onRoute', finish)
  // That plugin would compile a DTO as a JSON schema. Other hooks that came first may rely on seeing the DTOs.
  if (root.hasPlugin('@fastify/response-validation')) app.internals.runFirst(root, first)
  return scopes
}

/** Routes may share a `config`, so it is copied. On Node 20, adding a key to a spread copy is much slower. */
function addToConfig(route: RouteOptions, added: object): void {
  route.config = Object.assign({}, route.config, added)
}

function splitOf(route: RouteOptions, { embedded }: DocumentWriter): SplitSchema | undefined {
  let schema = route.schema as RouteSchema | undefined
  try {
    const given = schema?.callbacks
    const callbacks = given && embedded.take(given, ['schema', 'callbacks'], inCallbacks)
    if (callbacks !== given) route.schema = schema = { ...schema, callbacks } as RouteSchema
    return splitRouteSchema(schema)
  } catch (error) {
    throw error instanceof TagError ? joinMistakes([error], `${route.method} ${route.url}`) : error
  }
}

/** Plans the route, or throws one error with all its mistakes. */
function planOrThrow(
  split: SplitSchema,
  place: RoutePlace,
  app: App,
  mistakesIn: (plan: RoutePlan, codec: Codec) => TagError[],
): RoutePlan {
  const route = `${place.methods} ${place.url}`
  let plan: RoutePlan
  try {
    plan = planRoute(split, place, app)
  } catch (error) {
    if (!(error instanceof TagError)) throw error
    const descriptors = [...split.parts.values(), ...split.responses.values()].flatMap((slot) =>
      slot.descriptors.map(([, each]) => each),
    )
    for (const each of errorsIn(split.plain)) if (typeof each !== 'number') descriptors.push(each.type as Descriptor)
    const build = (codec: Codec): TagError[] => {
      // The DTOs first: the search goes on after a mistake in a field, but not after one in the route.
      for (const descriptor of descriptors) codec.prepare(descriptor)
      return mistakesIn(planRoute(split, place, { ...app, codec, usedTypes: new UsedTypes(codec.schemas) }), codec)
    }
    const root = descriptors.find((each) => 'name' in each && labelOf(each as Named) === error.dto)
    throw allMistakes(error, app.codec, build, route, root)
  }
  const mistakes = mistakesIn(plan, app.codec)
  if (mistakes.length > 0) throw joinMistakes(mistakes, route)
  return plan
}

function dtosOf({ parts, responses }: SplitSchema): RouteDtos {
  const dtos: Record<string, unknown> = {}
  for (const [name, slot] of parts) dtos[name] = slot.descriptors[0]?.[1]
  if (responses.size === 0) return dtos
  const response: Record<string, unknown> = (dtos.response = {})
  for (const [status, slot] of responses) setOwn(response, status, slot.descriptors[0]?.[1])
  return dtos
}

/** @fastify/swagger would refuse a link on a status that it does not see. */
function takeLinks(route: RouteOptions, { statuses }: RoutePlan): Record<string, unknown> {
  if (!route.links) return {}
  const links = Object.entries(route.links)
  route.links = Object.fromEntries(links.filter(([status]) => !statuses.has(status)))
  return Object.fromEntries(links)
}

/** A route's hooks are none, one or a list. */
function joined<Hook>(first: Hook | Hook[] | undefined, second: Hook | Hook[] | undefined): Hook[] {
  return ([] as Hook[]).concat(first ?? [], second ?? [])
}

/** Gives a planned route its state, its parser, and the hooks that check a request. */
function installRoute(route: RouteOptions, plan: RoutePlan, scope: FastifyInstance, app: App): void {
  const { schemaErrorFormatter } = route
  const state: RouteState = {
    plan,
    app,
    parserFor: installParser(route, plan, scope, app),
    formatter: () => schemaErrorFormatter ?? app.internals.read(scope, 'schemaErrorFormatter') ?? undefined,
  }
  addToConfig(route, { [ROUTE_STATE]: state })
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
  if (body?.formats.some(({ readAs }) => readAs === 'other')) {
    // A parser may be added after the route.
    scope.addHook('onReady', async () => refuseUnreadTypes(body, parsers, `${route.method} ${plan.url}`))
  }
  return body ? bodyParser(body, { scope, parsers, routeLimit: route.bodyLimit }, app) : emptyBodyParser(parsers)
}

function refuseUnreadTypes({ formats }: Body, parsers: ParserTable, place: string): void {
  const unread = formats
    .filter(({ readAs }) => readAs === 'other')
    .map(({ written, mediaType }) => written ?? mediaType)
    .filter((type) => !parsers.getParser(type.toLowerCase()))
  if (unread.length === 0) return
  const advice = `call app.addContentTypeParser('${unread[0]}', …), or take it out`
  throw new TagError({ reason: `${place}: consumes lists ${unread.join(' and ')}, which no parser reads; ${advice}` })
}
