// The two onRoute hooks. The first takes the DTOs out of a schema, so that other plugins meet only what they know.
// The last adds the DTOs that those have brought, and installs the route.
import type { FastifyInstance, RouteOptions, onRouteHookHandler } from 'fastify'
import { allMistakes } from '../codec/all-mistakes.js'
import type { Codec } from '../codec/codec.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import { labelOf, type Named } from '../descriptor/descriptors.js'
import { TagError, joinMistakes } from '../descriptor/tag-error.js'
import { declaredMistakes, misplacedParts } from '../http/mistakes/declared.js'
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
import type { App } from './app.js'
import type { RouteDtos } from './fastify-types.js'
import { installRoute } from './install-route.js'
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
    route.config = { ...route.config, dtos: dtosOf(split) }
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

    if (added || !route.config?.dtos) route.config = { ...route.config, dtos: dtosOf(split) }
    // For an empty one, Fastify would load its serializer compiler.
    if (Object.keys(split.plain.response ?? {}).length === 0) delete split.plain.response
    route.schema = Object.assign(split.plain, { [ROUTE_MARK]: mark }) as RouteOptions['schema']
    document.add(mark, { plan, links: takeLinks(route, plan), answers: sampleAnswers(route, plan, this, app) })
    scopes.add(this)
    installRoute(route, plan, this, app)
  }

  root.addHook('onRoute', first).addHook('onRoute', finish)
  // It would compile a DTO as a schema of its own. Other hooks that came first may rely on seeing the DTOs.
  if (root.hasPlugin('@fastify/response-validation')) app.internals.runFirst(root, first)
  return scopes
}

function splitOf(route: RouteOptions, { embedded }: DocumentWriter): SplitSchema | undefined {
  const { method, url } = route
  try {
    const given = (route.schema as RouteSchema | undefined)?.callbacks
    const callbacks = given && embedded.take(given, ['schema', 'callbacks'], inCallbacks)
    if (callbacks !== given) route.schema = { ...route.schema, callbacks } as RouteOptions['schema']
    return splitRouteSchema(route.schema as RouteSchema | undefined)
  } catch (error) {
    throw error instanceof TagError ? joinMistakes([error], `${method} ${url}`) : error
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
      // First what can be set aside: a mistake in the route itself ends the search.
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
