// Corrects what @fastify/swagger makes of a route with several methods, or with an optional path parameter.
import type { JsonSchema } from '../schema/json-schema.js'
import type { Policy } from '../schema/policy.js'
import { cloneHere } from '../util/records.js'
import type { Operation } from './components.js'
import type { ErrorEntry } from '../codec/decoding.js'
import type { RoutePlan } from '../http/route-plan.js'

export interface DocumentedRoute {
  readonly plan: RoutePlan
  /** The route's `links` for the statuses that have DTOs. */
  readonly links: Readonly<Record<string, unknown>>
  /** The bodies that the server would send: for a refusal with these errors, and by status for a body that it cannot read. */
  readonly answers: { refusal(errors: ErrorEntry[]): unknown; bodyErrors(): [status: number, body: unknown][] }
}

const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']

/** In 3.2, a method without a field of its own stands under `additionalOperations`, in upper case. */
const holderOf = (item: JsonSchema, method: string): JsonSchema =>
  method === method.toLowerCase() ? item : (item.additionalOperations ??= {})

export interface PlacedOperation {
  readonly method: string
  readonly operation: Operation
  readonly route: DocumentedRoute
}

export class PathCorrector {
  readonly #paths: Record<string, JsonSchema>
  readonly #hasQueryMethod: boolean
  readonly #ids: Set<string>

  constructor(
    { paths = {}, openapi }: JsonSchema,
    readonly policy: Policy,
  ) {
    this.#paths = paths
    this.#hasQueryMethod = !/^3\.[01]\./.test(openapi)
    const items = Object.values(this.#paths)
    const operations = items.flatMap((item) => Object.values<Operation>({ ...item, ...item.additionalOperations }))
    this.#ids = new Set(operations.map((operation) => operation?.operationId))
  }

  /** Takes these operations out from under a path, and puts each back where it is served. */
  correct(path: string, ours: readonly PlacedOperation[]): void {
    const item = this.#paths[path] as JsonSchema
    // The router makes the whole last segment optional, as in `/:name.:extension?`.
    const [, before, segment, slash] = /^(.*)\/(\{[^/]*)\?(\/?)$/.exec(path) ?? []
    const names: string[] = segment?.match(/(?<=\{)[^}]+/g) ?? []
    const named = new Set<Operation>()
    // The route's own id goes to the method that a reader would look for first.
    for (const { method, operation, route } of ours.toSorted((a, b) => rankOf(a.method) - rankOf(b.method))) {
      if (!METHODS.includes(method) && !this.#hasQueryMethod) {
        delete item[method]
        continue
      }
      const own = named.has(operation) ? this.#copy(operation, method.toLowerCase()) : operation
      named.add(operation)
      holderOf(item, method)[method] = own
      if (segment === undefined) continue

      delete holderOf(item, method)[method]
      holderOf((this.#paths[`${before}/${segment}${slash}`] ??= {}), method)[method] = own
      if (names.some((name) => demands(route, name, this.policy))) continue
      const without = this.#copy(own, `without-${names.join('-')}`)
      without.parameters &&= without.parameters.filter((p: JsonSchema) => p.in !== 'path' || !names.includes(p.name))
      if (!without.parameters?.length) delete without.parameters
      holderOf((this.#paths[`${before}${slash}` || '/'] ??= {}), method)[method] ??= without
    }
    if (item.additionalOperations && Object.keys(item.additionalOperations).length === 0) {
      delete item.additionalOperations
    }
    if (ours.length > 0 && Object.keys(item).length === 0) delete this.#paths[path]
  }

  #copy(operation: Operation, suffix: string): Operation {
    const copy = cloneHere(operation)
    if (operation.operationId === undefined) return copy
    let id = `${operation.operationId}-${suffix}`
    for (let count = 2; this.#ids.has(id); count++) id = `${operation.operationId}-${suffix}-${count}`
    this.#ids.add(id)
    return { ...copy, operationId: id }
  }
}

function rankOf(method: string): number {
  return ['get', 'post', 'put', 'patch', method].indexOf(method)
}

/** The router matches `/notes` for `/notes/:id?`, but a schema that requires `id` refuses every such request. */
function demands({ plan }: DocumentedRoute, name: string, policy: Policy): boolean {
  const { required, properties } = (plan.split.plain.params ?? {}) as JsonSchema
  if (Array.isArray(required) && required.includes(name) && properties?.[name]?.default === undefined) return true
  return plan.parts.some(({ object, parameters }) =>
    parameters.some(
      ({ location, member }) =>
        location === 'path' && member.wire === name && object && policy.isRequiredOn(object, member, 'input'),
    ),
  )
}
