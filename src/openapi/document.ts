// Completes the document, which @fastify/swagger has written from the plain parts of the routes' schemas.
import { randomUUID } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { TRIPWIRE } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import type { Planner, RefusalPlan } from '../http/route-plan.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { setOwn } from '../util/records.js'
import { addBody } from './bodies.js'
import { ComponentSet, nameClash } from './component-set.js'
import { createComponents, type DocumentContext, type Operation, type Views } from './components.js'
import { EmbeddedDtos } from './embedded.js'
import { addParameters } from './parameters.js'
import { PathCorrector, type DocumentedRoute } from './paths.js'
import type { Reader } from './reader/reader.js'
import { addFailures, responseObject } from './responses.js'

export function completeOperation(
  operation: Operation,
  { plan, links }: DocumentedRoute,
  { input, output }: Views,
  refusal: RefusalPlan,
  document: JsonSchema,
): void {
  for (const part of plan.parts) {
    addParameters(operation, part, document, input)
    addBody(operation, part, plan, input)
  }
  // Put last, where readers look for them.
  const { responses } = operation
  delete operation.responses
  operation.responses = responses
  // @fastify/swagger gives a 200 to a route in which it sees no response.
  const isMadeUp = Object.keys(responses).length === 1 && !plan.split.plain.response && !responses[200]?.content
  if (isMadeUp && plan.statuses.size > 0) delete responses[200]
  for (const [status, statusPlan] of plan.statuses) {
    const key = status === 'default' ? status : status.toUpperCase()
    operation.responses[key] = {
      ...responseObject(status, statusPlan, operation.responses[key], output),
      ...(status in links && { links: links[status] }),
    }
  }
  addFailures(operation, plan, refusal, output)
}

/** @fastify/swagger copies `x-` keys from a route's schema to its operation, whatever it does to the URL. */
export const ROUTE_MARK = 'x-struct-tags-route'

const ADDED_BY_TRANSFORM =
  'a swagger transform has added a DTO, which only the document would know; add it in an onRoute hook, or add app.structTags.schema(dto, "docs")'

const IN_OWN_OPTIONS = "a DTO stands in the options of the app's own @fastify/swagger; only its webhooks can hold one"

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
  complete(document: JsonSchema, reader: Reader | undefined): void {
    const { codec, usedTypes } = this.planner
    const given: JsonSchema = document.components?.schemas ?? {}
    const version = String(document.openapi)
    const set = new ComponentSet((name) => Object.hasOwn(given, name) || usedTypes.hasName(name))
    const views = this.#views({
      policy: codec.policy,
      set,
      is30: version.startsWith('3.0'),
      is32: version.startsWith('3.2'),
      onSchema: reader?.markSchema.bind(reader),
    })
    const paths = new PathCorrector(document, codec.policy)

    for (const [path, item] of Object.entries<JsonSchema>(document.paths ?? {})) {
      // An @fastify/swagger that was registered first copies a HEAD route that has an operationId before it is marked.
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
        reader?.markOperation(operation, route, views)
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
      // If a route only reads this DTO, adding it as a response would split its component in two.
      else if (!set.has(name)) views.output.named(named)
    }
    if (document.components) document.components = { ...document.components, schemas: known }

    const added = set.finish(document)
    if (added.size > 0) {
      document.components = { ...document.components, schemas: { ...known, ...Object.fromEntries(added) } }
    }
    reader?.settle(document)
    for (const [name, schema] of added) {
      if (Object.hasOwn(known, name) && !isDeepStrictEqual(known[name], schema)) throw nameClash(name)
    }
    if (JSON.stringify({ ...document, paths: {} }).includes(TRIPWIRE.$ref)) {
      throw new TagError({ reason: IN_OWN_OPTIONS })
    }
  }

  #views(context: DocumentContext): Views {
    const shared = this.isSplit ? undefined : createComponents(context, 'both')
    return {
      input: shared ?? createComponents(context, 'input'),
      output: shared ?? createComponents(context, 'output'),
    }
  }
}
