// The onRoute hook: plans a route that has DTOs, and gives it the hooks that carry the plan out.
import type { FastifyInstance, RouteOptions, onRouteHookHandler, onSendHookHandler } from 'fastify'
import type { Limits } from '../codec/run.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import { planRoute, type Planner, type RoutePlan } from '../http/route-plan.js'
import { nameOf, splitRouteSchema, type RouteSchema, type Slot, type SplitSchema } from '../http/route-schema.js'
import { ROUTE_MARK, type DocumentWriter } from '../openapi/document.js'
import { keepFirstError, requestChecker } from './check-request.js'
import type { RouteDtos } from './fastify-types.js'
import type { StructTagsOptions } from './options.js'
import { bodyReader } from './read-body.js'
import { withErrors } from './refusal.js'
import { ResponseWriter } from './write-response.js'

export interface App extends Planner {
  readonly options: StructTagsOptions
  readonly limits: Limits
  readonly document: DocumentWriter
}

const WITHOUT_BODY = ['GET', 'HEAD', 'TRACE']

export function routeHook(app: App): onRouteHookHandler {
  // A GET route comes again at once, for HEAD.
  let last: { schema: unknown; url: string; plan: RoutePlan | undefined } | undefined
  const waiting: [RouteOptions, RoutePlan, FastifyInstance][] = []

  return function (this: FastifyInstance, route) {
    const { schema, url } = route
    if (!schema) return
    if (route.method !== 'HEAD' || last?.schema !== schema || last.url !== url) {
      const split = splitRouteSchema(schema as RouteSchema)
      last = { schema, url, plan: split && planRoute(split, url, app) }
    }
    const { plan } = last
    if (!plan) return

    const dtos = dtosOf(plan.split)
    // Fastify has refused a `body` part already.
    const method =
      dtos.input && !dtos.body && plan.body && [route.method].flat().find((each) => WITHOUT_BODY.includes(each))
    if (method) {
      throw new TagError({
        dto: nameOf(dtos.input as Descriptor),
        reason: `${method} ${url} cannot have a body`,
      })
    }

    route.schema = {
      ...plan.split.plain,
      [ROUTE_MARK]: app.document.add({ plan, links: takeLinks(route, plan) }),
    } as RouteOptions['schema']
    route.config = { ...route.config, dtos }
    // The hooks wait until every other plugin's onRoute has run, so that they keep their places among theirs.
    if (waiting.push([route, plan, this]) === 1) {
      this.after(() => waiting.splice(0).forEach((each) => addHooks(...each, app)))
    }
  }
}

function dtosOf({ parts, responses }: SplitSchema): RouteDtos {
  const dtos: Record<string, unknown> = {}
  for (const [name, slot] of parts) dtos[name] = firstOf(slot)
  if (responses.size === 0) return dtos
  // Made when asked for: V8 gives an object with the key 200 an array of some 300 slots.
  let byStatus: object | undefined
  return Object.defineProperty(dtos, 'response', {
    enumerable: true,
    get: () => (byStatus ??= Object.fromEntries([...responses].map(([status, slot]) => [status, firstOf(slot)]))),
  })
}

function firstOf({ descriptors }: Slot): Descriptor | undefined {
  return descriptors[0]?.[1]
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

function addHooks(route: RouteOptions, plan: RoutePlan, scope: FastifyInstance, { options, limits }: App): void {
  if (plan.body) {
    route.preParsing = joined(
      route.preParsing,
      bodyReader(plan.body, scope, route.bodyLimit ?? (scope.initialConfig.bodyLimit as number), options),
    )
  }
  if (plan.parts.length > 0) {
    route.preValidation = joined(
      route.preValidation,
      requestChecker(plan, route, scope, { limits, message: options.message }),
    )
    if (route.attachValidation) route.preHandler = joined(keepFirstError, route.preHandler)
  }
  const writer = plan.statuses.size > 0 ? new ResponseWriter(plan, scope) : undefined
  if (writer) {
    route.preValidation = joined(writer.preValidation, route.preValidation)
    route.preSerialization = joined(route.preSerialization, writer.preSerialization)
  }
  const onSend: onSendHookHandler = (request, reply, payload, done) =>
    done(
      null,
      typeof payload === 'string'
        ? withErrors(request, reply, payload, options.problemDetails === true)
        : (writer?.unserialized(reply, payload) ?? payload),
    )
  route.onSend = joined(onSend, route.onSend)
}
