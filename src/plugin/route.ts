// The onRoute hook: plans a route that has DTOs, and gives it the hooks that carry the plan out.
import type { FastifyInstance, RouteOptions, onRouteHookHandler, onSendHookHandler } from 'fastify'
import type { Limits } from '../codec/run.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import { planRoute, type Planner, type RoutePlan } from '../http/route-plan.js'
import { nameOf, splitRouteSchema, type RouteSchema, type Slot, type SplitSchema } from '../http/route-schema.js'
import { ROUTE_MARK, type DocumentWriter } from '../openapi/document.js'
import { keepFirstError, requestChecker } from './check-request.js'
import { schemaErrorFormatterOf } from './fastify-settings.js'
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
  let last: { schema: unknown, url: string, plan: RoutePlan | undefined } | undefined

  return function (this: FastifyInstance, route) {
    const { schema, url } = route
    if (!schema) return
    if (last?.schema !== schema || last.url !== url) {
      const split = splitRouteSchema(schema as RouteSchema)
      last = { schema, url, plan: split && planRoute(split, url, app) }
    }
    const { plan } = last
    if (!plan) return

    const dtos = dtosOf(plan.split)
    const method = plan.body && [route.method].flat().find((each) => WITHOUT_BODY.includes(each))
    if (method) throw new TagError({ dto: nameOf((dtos.body ?? dtos.input) as Descriptor), reason: `${method} ${url} cannot have a body` })

    route.schema = { ...plan.split.plain, [ROUTE_MARK]: app.document.add({ plan, links: takeLinks(route, plan) }) } as RouteOptions['schema']
    route.config = { ...route.config, dtos }
    // Once every other plugin's onRoute has run, so that the plugin's hooks keep their places among theirs.
    this.after(() => addHooks(route, plan, this, app))
  }
}

function dtosOf({ parts, responses }: SplitSchema): RouteDtos {
  const firsts = (slots: ReadonlyMap<string, Slot>): Record<string, Descriptor> =>
    Object.fromEntries([...slots].map(([key, { descriptors }]) => [key, descriptors[0]?.[1] as Descriptor]))
  return { ...firsts(parts), ...(responses.size > 0 && { response: firsts(responses) }) }
}

/** @fastify/swagger would refuse a link on a status that it does not see. */
function takeLinks(route: RouteOptions, { statuses }: RoutePlan): Record<string, unknown> {
  if (!route.links) return {}
  const links = Object.entries(route.links)
  route.links = Object.fromEntries(links.filter(([status]) => !statuses.has(status)))
  return Object.fromEntries(links)
}

function addHooks(route: RouteOptions, plan: RoutePlan, scope: FastifyInstance, { options, limits }: App): void {
  const listOf = <Hook>(hooks: Hook | Hook[] | undefined): Hook[] => [hooks ?? []].flat() as Hook[]
  if (plan.body) {
    route.preParsing = [...listOf(route.preParsing), bodyReader(plan.body, scope, route.bodyLimit ?? scope.initialConfig.bodyLimit as number, options)]
  }
  if (plan.parts.length > 0) {
    let formatter: { value: RouteOptions['schemaErrorFormatter'] } | undefined
    route.preValidation = [...listOf(route.preValidation), requestChecker(plan, {
      limits,
      message: options.message,
      attachValidation: route.attachValidation === true,
      formatter: () => (formatter ??= { value: route.schemaErrorFormatter ?? schemaErrorFormatterOf(scope) }).value,
    })]
    if (route.attachValidation) route.preHandler = [keepFirstError, ...listOf(route.preHandler)]
  }
  const writer = plan.statuses.size > 0 ? new ResponseWriter(plan, scope) : undefined
  if (writer) {
    route.onRequest = [writer.onRequest, ...listOf(route.onRequest)]
    route.preSerialization = [...listOf(route.preSerialization), writer.preSerialization]
  }

  const onSend: onSendHookHandler = (request, reply, payload, done) => done(null,
    typeof payload === 'string' ? withErrors(request, reply, payload, options.problemDetails === true) : (writer?.unserialized(reply, payload) ?? payload))
  route.onSend = [onSend, ...listOf(route.onSend)]
}
