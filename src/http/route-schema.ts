// Takes the DTOs out of a route's schema, and leaves Fastify the rest.
import { Descriptor, labelOf } from '../descriptor/descriptors.js'
import { innermost } from '../descriptor/go-type.js'
import { resolveType } from '../descriptor/resolve-type.js'
import { TagError } from '../descriptor/tag-error.js'
import { isRecord } from '../tags/tag-value.js'
import type { PartName } from './request-part.js'

export type RouteSchema = Readonly<Record<string, unknown>>

/** A place that holds one DTO, or one for each of some media types under `content`. */
export interface Slot {
  readonly descriptors: readonly (readonly [mediaType: string | undefined, descriptor: Descriptor])[]
  /** The media types under `content` that have plain schemas. */
  readonly plainTypes: readonly string[]
  /** What stands beside `content`, such as `description` and `headers`. */
  readonly notes: RouteSchema
  /** What stands beside each `schema` under `content`, such as `examples`. */
  readonly mediaNotes: Readonly<Record<string, RouteSchema>>
}

export interface SplitSchema {
  readonly parts: ReadonlyMap<PartName, Slot>
  /** By status as written. */
  readonly responses: ReadonlyMap<string, Slot>
  readonly plain: Record<string, unknown>
}

/** In the order in which Fastify checks them. */
export const PART_ORDER: readonly PartName[] = ['input', 'params', 'body', 'querystring', 'headers']

const NOTHING = Object.freeze({})

/** Parts a value of the schema into its DTOs, and what is left for Fastify. */
function divide(value: unknown, mayHaveContent: boolean): { slot?: Slot; rest?: unknown } {
  if (value instanceof Descriptor) {
    return { slot: { descriptors: [[undefined, value]], plainTypes: [], notes: NOTHING, mediaNotes: NOTHING } }
  }
  if (!mayHaveContent || !isRecord(value) || !isRecord(value.content)) return { rest: value }

  const { content, ...notes } = value
  const media = Object.entries(content as Record<string, RouteSchema>)
  const ours = media.filter(([, entry]) => entry?.schema instanceof Descriptor)
  const plain = media.filter((entry) => !ours.includes(entry))
  if (ours.length === 0) return { rest: value }
  const mediaNotes = Object.fromEntries(ours.map(([type, entry]) => [type, { ...entry, schema: undefined }]))
  refuseNested({ ...notes, content: mediaNotes }, 'schema', new Set())
  return {
    slot: {
      descriptors: ours.map(([type, { schema }]) => [type, schema as Descriptor]),
      plainTypes: plain.map(([type]) => type),
      notes,
      mediaNotes,
    },
    rest: plain.length > 0 ? { ...notes, content: Object.fromEntries(plain) } : undefined,
  }
}

/** Undefined for a schema without DTOs. The schema itself is never changed: Fastify hands it over again for HEAD. */
export function splitRouteSchema(schema: RouteSchema): SplitSchema | undefined {
  const plain: Record<string, unknown> = {}
  const parts = new Map<PartName, Slot>()
  const responses = new Map<string, Slot>()
  for (const key of Object.keys(schema)) {
    const value = schema[key]
    const name = (key === 'query' && !schema.querystring ? 'querystring' : key) as PartName
    if (key === 'response' && isRecord(value) && !(value instanceof Descriptor)) {
      for (const status of Object.keys(value)) {
        const { slot, rest } = divide(value[status], true)
        if (slot) responses.set(status, slot)
        if (rest !== undefined) ((plain.response ??= {}) as Record<string, unknown>)[status] = rest
      }
    } else {
      const { slot, rest } = PART_ORDER.includes(name) ? divide(value, name === 'body') : { rest: value }
      if (slot) parts.set(name, slot)
      if (rest !== undefined) plain[key] = rest
    }
  }
  refuseNested(plain, 'schema', new Set())
  return parts.size + responses.size > 0 ? { parts, responses, plain } : undefined
}

/** What errors call a descriptor: the DTO inside it. */
export function nameOf(descriptor: Descriptor): string {
  const type = innermost(resolveType(descriptor))
  return type.kind === 'struct' ? labelOf(type.struct) : `${descriptor.descriptor}()`
}

/** Fastify would take a DTO inside a plain schema for one that allows anything. */
function refuseNested(value: unknown, where: string, seen: Set<unknown>): void {
  if (typeof value !== 'object' || value === null || seen.has(value)) return
  if (value instanceof Descriptor) {
    const reason = `a DTO cannot stand at ${where}; it goes directly in a part, under a status or under content, and slice(), map() and ptr() wrap it`
    throw new TagError({ dto: nameOf(value), reason })
  }
  seen.add(value)
  // The schema objects of other libraries, such as zod, are none of our business.
  if (!Array.isArray(value) && ![Object.prototype, null].includes(Object.getPrototypeOf(value))) return
  for (const [key, inner] of Object.entries(value)) refuseNested(inner, `${where}.${key}`, seen)
}
