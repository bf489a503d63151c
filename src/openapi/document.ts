import { randomUUID } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { encodersOf } from '../codec/encode/encoder.js'
import { TRIPWIRE } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import type { Planner, RefusalPlan } from '../http/route-plan.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Side } from '../schema/struct-schema.js'
import { setOwn } from '../util/records.js'
import { ComponentSet, nameClash } from './component-set.js'
import { Components, type DocumentContext, type Operation, type Views } from './components.js'
import { EmbeddedDtos } from './embedded.js'
import { completeOperation, type DocumentedRoute } from './operation.js'
import { PathCorrector } from './paths.js'
import { AnnotatedComponents } from './reader/annotated-components.js'
import { Sampler } from './reader/sampler.js'

/** @fastify/swagger copies `x-` keys from a route's schema to its operation, whatever it does to the URL. */
export const ROUTE_MARK = 'x-struct-tags-route'

const ADDED_BY_TRANSFORM =
  'a swagger transform has added a DTO, which only the document would know; add it in an onRoute hook, or add app.structTags.schema(dto, "docs")'

const IN_OWN_OPTIONS = "a DTO stands in the options of the app's own @fastify/swagger; only its webhooks can hold one"

/** `annotated` has rules in words and examples that pass. So has `ui`, the copy for Swagger UI alone. */
export type Audience = 'plain' | 'annotated' | 'ui'

/** The DTO routes of one app, and how they enter its document. */
export class DocumentWriter {
  readonly #routes = new Map<string, DocumentedRoute>()
  // Plugins in sibling scopes may write into one document.
  readonly #id = randomUUID()
  #marks = 0
  readonly embedded: EmbeddedDtos

  constructor(
    readonly planner: Planner,
    readonly refusal: RefusalPlan,
    readonly isSplit: boolean,
  ) {
    this.embedded = new EmbeddedDtos(planner, () => this.newMark())
  }

  /** The value that a route's schema must carry under ROUTE_MARK. */
  newMark(): string {
    return `${this.#id}/${this.#marks++}`
  }

  add(mark: string, route: DocumentedRoute): void {
    this.#routes.set(mark, route)
  }

  /** Fills in the marked operations and adds their components. A hidden route has no operation, and so adds none. */
  complete(document: JsonSchema, audience: Audience): void {
    const { codec, usedTypes } = this.planner
    const given: JsonSchema = document.components?.schemas ?? {}
    const version = String(document.openapi)
    const set = new ComponentSet((name) => Object.hasOwn(given, name) || usedTypes.hasName(name))
    const views = this.#views(
      { policy: codec.policy, set, is30: version.startsWith('3.0'), is32: version.startsWith('3.2') },
      audience,
    )
    const paths = new PathCorrector(document, codec.policy)

    for (const [path, item] of Object.entries<JsonSchema>(document.paths ?? {})) {
      // A @fastify/swagger that was registered first copies a HEAD route with an operationId before the DTOs are out of it.
      const { get, head } = item
      const isHeadSpoilt =
        this.#routes.has(get?.[ROUTE_MARK]) && head?.operationId === `${get.operationId}-head` && !head[ROUTE_MARK]
      const ours = Object.entries<Operation>({ ...item, ...item.additionalOperations }).flatMap(
        ([method, operation]) => {
          const route = this.#routes.get(operation?.[ROUTE_MARK])
          return route ? [{ method, operation, route }] : []
        },
      )
      // The methods of one route share an operation.
      for (const [operation, route] of new Map(ours.map((each) => [each.operation, each.route]))) {
        delete operation[ROUTE_MARK]
        completeOperation(operation, route, views, this.refusal, document)
      }
      for (const operation of Object.values<Operation>({ ...item, ...item.additionalOperations })) {
        if (operation?.callbacks) operation.callbacks = this.embedded.fill(operation.callbacks, views)
      }
      if (isHeadSpoilt) {
        item.head = { ...get, operationId: head.operationId }
        ours.push(
          ...ours
            .filter(({ method }) => method === 'get')
            .map((each) => ({ ...each, method: 'head', operation: item.head })),
        )
      }
      if (JSON.stringify(item).includes(TRIPWIRE.$ref)) throw new TagError({ reason: `${path}: ${ADDED_BY_TRANSFORM}` })
      paths.correct(path, ours)
    }

    if (document.webhooks) document.webhooks = this.embedded.fill(document.webhooks, views)
    const known: JsonSchema = {}
    for (const [name, schema] of Object.entries(given)) {
      const named = this.embedded.namedAs(name, schema)
      if (!named) setOwn(known, name, this.embedded.fill(schema, views))
      // It travels no way of its own, so it must not split a component that a route uses.
      else if (!set.has(name)) views.output.named(named)
    }
    if (document.components) document.components = { ...document.components, schemas: known }

    const added = set.finish(document)
    for (const [name, schema] of added) {
      if (Object.hasOwn(known, name) && !isDeepStrictEqual(known[name], schema)) throw nameClash(name)
    }
    if (added.size > 0) {
      document.components = { ...document.components, schemas: { ...known, ...Object.fromEntries(added) } }
    }
    if (JSON.stringify({ ...document, paths: {} }).includes(TRIPWIRE.$ref)) {
      throw new TagError({ reason: IN_OWN_OPTIONS })
    }
  }

  #views(context: DocumentContext, audience: Audience): Views {
    const { codec } = this.planner
    const samplers = { input: new Sampler(codec.requests), output: new Sampler(codec.responses, encodersOf(codec)) }
    const viewOf = (side: Side): Components =>
      audience === 'plain'
        ? new Components(context, side)
        : new AnnotatedComponents(context, side, samplers, audience === 'ui')
    const shared = this.isSplit ? undefined : viewOf('docs')
    return { input: shared ?? viewOf('input'), output: shared ?? viewOf('output') }
  }
}
