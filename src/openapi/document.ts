import { randomUUID } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import { TRIPWIRE } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import type { Planner, RefusalPlan } from '../http/route-plan.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { Components, type Operation } from './components.js'
import { completeOperation, type DocumentedRoute } from './operation.js'
import { PathCorrector } from './paths.js'
import { AnnotatedComponents } from './reader/annotated-components.js'

/** @fastify/swagger copies `x-` keys from a route's schema to its operation, whatever it does to the URL. */
export const ROUTE_MARK = 'x-struct-tags-route'

const ADDED_BY_TRANSFORM =
  'a swagger transform has added a DTO, which only the document would know; add it in an onRoute hook, or add app.structTags.schema(dto, "docs")'

/** `annotated` has rules in words and examples that pass. So has `ui`, the copy for Swagger UI alone. */
export type Audience = 'plain' | 'annotated' | 'ui'

/** The DTO routes of one app, and how they enter its document. */
export class DocumentWriter {
  readonly #routes = new Map<string, DocumentedRoute>()
  // Plugins in sibling scopes may write into one document.
  readonly #id = randomUUID()
  #marks = 0

  constructor(
    readonly planner: Planner,
    readonly refusal: RefusalPlan,
  ) {}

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
    const known: JsonSchema = document.components?.schemas ?? {}
    const isTaken = (name: string): boolean => Object.hasOwn(known, name) || usedTypes.hasName(name)
    const is30 = String(document.openapi).startsWith('3.0')
    const components =
      audience === 'plain'
        ? new Components(codec.policy, is30, isTaken)
        : new AnnotatedComponents(codec, is30, isTaken, audience === 'ui')
    const paths = new PathCorrector(document, codec.policy)

    for (const [path, item] of Object.entries<JsonSchema>(document.paths ?? {})) {
      // A @fastify/swagger that was registered first copies a HEAD route with an operationId before the DTOs are out of it.
      const { get, head } = item
      const isHeadSpoilt =
        this.#routes.has(get?.[ROUTE_MARK]) && head?.operationId === `${get.operationId}-head` && !head[ROUTE_MARK]
      const ours = Object.entries<Operation>(item).flatMap(([method, operation]) => {
        const route = this.#routes.get(operation?.[ROUTE_MARK])
        return route ? [{ method, operation, route }] : []
      })
      // The methods of one route share an operation.
      for (const [operation, route] of new Map(ours.map((each) => [each.operation, each.route]))) {
        delete operation[ROUTE_MARK]
        completeOperation(operation, route, components, this.refusal, schemesOf(operation, document))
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

    const added = components.all()
    for (const [name, schema] of added) {
      if (Object.hasOwn(known, name) && !isDeepStrictEqual(known[name], schema)) throw nameClash(name)
    }
    if (added.size > 0) {
      document.components = { ...document.components, schemas: { ...known, ...Object.fromEntries(added) } }
    }
  }
}

function schemesOf(operation: Operation, { security, components }: JsonSchema): JsonSchema[] {
  const names = (operation.security ?? security ?? []).flatMap(Object.keys) as string[]
  return names.flatMap((name) => components?.securitySchemes?.[name] ?? [])
}

export function nameClash(name: string): TagError {
  return new TagError({ dto: name, reason: 'the OpenAPI document already has another component of this name' })
}
