// DTOs that stand in the document, but in no request or response of a route: in webhooks, callbacks and components.
import { prepareOrThrow } from '../codec/all-mistakes.js'
import { looksLikeDescriptor, type Named } from '../descriptor/descriptors.js'
import { TagError, blaming } from '../descriptor/tag-error.js'
import type { Planner } from '../http/route-plan.js'
import { descriptorIn, nameOf } from '../http/route-schema.js'
import { namedOf } from '../model/type.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { OneWay } from '../schema/references.js'
import { IN_JSON } from '../schema/view.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { hasObjectTag, mapValues } from '../util/records.js'
import type { Views } from './components.js'

/** @fastify/swagger copies schemas, but keeps their `x-` keys. */
const MARK = 'x-struct-tags-schema'

type Keys = readonly string[]

/** The direction of a DTO at this place. Undefined where none may stand. */
export type DirectionAt = (path: Keys) => OneWay | undefined

/** This server sends the request of a webhook or callback, and reads the response. */
function inOperation(path: Keys): OneWay | undefined {
  return !path.includes('schema') ? undefined : path[0] === 'responses' ? 'input' : 'output'
}

/** An operation stands at `schema.callbacks.name.url.method`. */
export const inCallbacks: DirectionAt = (path) => inOperation(path.slice(5))

export const inOptions: DirectionAt = (path) => {
  if (path[1] === 'webhooks') return inOperation(path.slice(4))
  return path[1] === 'components' && path[2] === 'schemas' && path.length > 3 ? 'output' : undefined
}

interface Embedded {
  readonly node: Node
  readonly direction: OneWay
  readonly notes: JsonSchema
}

export class EmbeddedDtos {
  readonly #byMark = new Map<unknown, Embedded>()

  constructor(
    readonly planner: Planner,
    readonly newMark: () => string,
  ) {}

  /** The value with a mark in the place of each DTO; itself, if it has none. Throws on one that is misplaced or unsound. */
  take<T>(value: T, path: Keys, directionAt: DirectionAt, around: readonly unknown[] = []): T {
    if (typeof value !== 'object' || value === null || around.includes(value)) return value
    if (looksLikeDescriptor(value)) return { [MARK]: this.#add(value, path, directionAt(path)) } as T
    if (!Array.isArray(value) && !hasObjectTag(value)) return value
    const entries = Object.entries(value).map(
      ([key, inner]) => [key, this.take(inner, [...path, key], directionAt, [...around, value])] as const,
    )
    if (entries.every(([key, inner]) => inner === Reflect.get(value, key))) return value
    return (Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries)) as T
  }

  #add(value: { readonly name?: string }, path: Keys, direction: OneWay | undefined): string {
    const { codec, usedTypes } = this.planner
    const found = descriptorIn(value)
    if (!found || !direction) {
      const reason = found
        ? `a DTO cannot stand at ${path.join('.')}; it may be a schema in webhooks or in a route's callbacks, or stand in components.schemas`
        : `the DTO at ${path.join('.')} is a clone; give the DTO itself`
      throw new TagError({ dto: value.name, reason })
    }
    const node = prepareOrThrow(codec, found.descriptor)
    blaming({ dto: nameOf(found.descriptor) }, () => usedTypes.add(extrasOf(node).type, 'json', direction))
    const mark = this.newMark()
    this.#byMark.set(mark, { node, direction, notes: found.notes })
    return mark
  }

  /** Gives the value with the schema of each DTO in the place of its mark. */
  fill<T>(value: T, views: Views): T {
    if (this.#byMark.size === 0 || typeof value !== 'object' || value === null) return value
    if (Array.isArray(value)) return value.map((inner) => this.fill(inner, views)) as T
    const embedded = this.#byMark.get(Reflect.get(value, MARK))
    if (!embedded) {
      return hasObjectTag(value) ? (mapValues(value as JsonSchema, (inner) => this.fill(inner, views)) as T) : value
    }
    const view = views[embedded.direction]
    return view.spell({ ...view.node(embedded.node, IN_JSON), ...embedded.notes }) as T
  }

  /** The DTO or type that a schema stands for, if it has this name. */
  namedAs(name: string, schema: JsonSchema | undefined): Named | undefined {
    const node = this.#byMark.get(schema?.[MARK])?.node
    const named = node && namedOf(extrasOf(node).type)
    return named?.name === name ? named : undefined
  }
}
