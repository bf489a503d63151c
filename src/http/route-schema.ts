// Takes the DTOs out of a route's schema, and leaves Fastify the rest.
import { isErrorClass, isErrorStatus, type AnyErrorClass } from '../api/define-error.js'
import { Descriptor, ORIGINAL, labelOf, looksLikeDescriptor } from '../descriptor/descriptors.js'
import { TagError } from '../descriptor/tag-error.js'
import { resolveType } from '../model/resolve.js'
import { findLayer, namedOf, type DataType } from '../model/type.js'
import { isPlainObject, isRecord, setOwn } from '../util/records.js'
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

/** What may stand beside a spread descriptor. Any other keyword would be a check that nothing makes. */
const NOTE = /^(?:description|summary|title|headers|examples?|x-.*)$/s

/** The descriptor that a value is, or is a spread copy of, with what was written beside it. */
export function descriptorIn(value: unknown): { descriptor: Descriptor; notes: RouteSchema } | undefined {
  if (value instanceof Descriptor) return { descriptor: value, notes: NOTHING }
  const descriptor = isRecord(value) ? Reflect.get(value, ORIGINAL) : undefined
  if (!(descriptor instanceof Descriptor)) return undefined
  const original: RouteSchema = { ...descriptor }
  const notes = Object.entries(value as object).filter(([key, entry]) => entry !== original[key])
  const [stray] = notes.find(([key]) => !NOTE.test(key)) ?? []
  if (stray === undefined) return { descriptor, notes: Object.fromEntries(notes) }
  const reason = `a copy of a DTO cannot change "${stray}"; it takes a description, and partial(), pick() and omit() derive DTOs`
  throw new TagError({ dto: nameOf(descriptor), reason })
}

/** Splits a value of the schema into its DTOs, and what is left for Fastify. */
function divide(value: unknown, mayHaveContent: boolean): { slot?: Slot; rest?: unknown } {
  const whole = descriptorIn(value)
  if (whole) {
    const { descriptor, notes } = whole
    return { slot: { descriptors: [[undefined, descriptor]], plainTypes: [], notes, mediaNotes: NOTHING } }
  }
  if (!mayHaveContent || !isRecord(value) || !isRecord(value.content)) return { rest: value }

  const { content, ...beside } = value
  const media = Object.entries(content as Record<string, RouteSchema>)
  const ours = media.flatMap(([type, entry]) => {
    const found = descriptorIn(entry?.schema)
    return found ? [{ ...found, type, entry }] : []
  })
  if (ours.length === 0) return { rest: value }
  const plain = media.filter(([type]) => !ours.some((each) => each.type === type))
  const notes = { ...ours[0]?.notes, ...beside }
  const mediaNotes = Object.fromEntries(ours.map(({ type, entry }) => [type, { ...entry, schema: undefined }]))
  refuseStrays({ ...notes, content: mediaNotes }, 'schema', new Set())
  return {
    slot: {
      descriptors: ours.map(({ type, descriptor }) => [type, descriptor]),
      plainTypes: plain.map(([type]) => type),
      notes,
      mediaNotes,
    },
    rest: plain.length > 0 ? { ...beside, content: Object.fromEntries(plain) } : undefined,
  }
}

const isListed = (each: unknown): each is number | AnyErrorClass => isErrorStatus(each) || isErrorClass(each)

/** A route's `errors`. They stay in its schema, where a hook may add to them. A list of other things may be another plugin's. */
export function errorsIn({ errors }: RouteSchema): readonly (number | AnyErrorClass)[] {
  if (!Array.isArray(errors)) return []
  if (errors.every(isListed)) return errors
  if (!errors.some(isErrorClass)) return []
  throw new TagError({ reason: 'schema.errors takes statuses from 400 to 599, and classes from defineError' })
}

/** Undefined for a schema without DTOs. The schema itself is never changed: Fastify hands it over again for HEAD. */
export function splitRouteSchema(schema: RouteSchema = NOTHING): SplitSchema | undefined {
  const plain: Record<string, unknown> = {}
  const parts = new Map<PartName, Slot>()
  const responses = new Map<string, Slot>()
  for (const key of Object.keys(schema ?? NOTHING)) {
    const value = schema[key]
    const name = (key === 'query' && !schema.querystring ? 'querystring' : key) as PartName
    if (key === 'response' && isRecord(value) && !looksLikeDescriptor(value)) {
      const rests: Record<string, unknown> = (plain.response = {})
      for (const status of Object.keys(value)) {
        const { slot, rest } = divide(value[status], true)
        if (slot) responses.set(status, slot)
        if (rest !== undefined) rests[status] = rest
      }
    } else {
      const { slot, rest } = PART_ORDER.includes(name) ? divide(value, name === 'body') : { rest: value }
      if (slot) parts.set(name, slot)
      if (rest !== undefined) plain[key] = rest
    }
  }
  refuseStrays(plain, 'schema', new Set())
  if (plain.input !== undefined) throw new TagError({ reason: 'schema.input takes a DTO; wrap its fields in dto()' })
  return parts.size + responses.size > 0 || errorsIn(plain).length > 0 ? { parts, responses, plain } : undefined
}

/**
 * The schema that other plugins see. A status with a DTO has one that allows anything, so that a plugin which checks
 * responses neither falls back to `default` nor finds the status undeclared.
 */
export function withPlaceholders({ plain, responses }: SplitSchema): Record<string, unknown> {
  if (responses.size === 0) return { ...plain }
  const anything = (): object => ({ anyOf: [{}] })
  const response = { ...(plain.response as Record<string, RouteSchema>) }
  for (const [status, { descriptors, plainTypes }] of responses) {
    const ours = plainTypes.length > 0 && descriptors.map(([type]) => [type, { schema: anything() }])
    const rest = response[status]
    setOwn(
      response,
      status,
      ours ? { ...rest, content: { ...Object.fromEntries(ours), ...(rest?.content as object) } } : anything(),
    )
  }
  return { ...plain, response }
}

/** A route's own DTOs with those that other plugins have `added`, in the `schema` that they left. The route's own stand. */
export function joinSplits(own: SplitSchema, added: SplitSchema | undefined, schema?: RouteSchema): SplitSchema {
  for (const [name, { descriptors }] of added?.parts ?? []) {
    const [held, other] = [own.parts.get(name)?.descriptors[0]?.[1], descriptors[0]?.[1]]
    if (!held || held === other) continue
    throw new TagError({ dto: nameOf(held), reason: `an onRoute hook has added a second DTO for schema.${name}` })
  }
  const parts = added ? new Map([...added.parts, ...own.parts]) : own.parts
  const responses = added ? new Map([...added.responses, ...own.responses]) : own.responses
  const plain = { ...(added?.plain ?? schema) }
  if (responses.size > 0) {
    const kept = Object.entries<RouteSchema>((plain.response ?? NOTHING) as never).flatMap(([status, entry]) => {
      const slot = responses.get(status)
      if (!slot) return [[status, entry]]
      if (slot.plainTypes.length === 0) return []
      const content = Object.entries(entry.content ?? NOTHING).filter(
        ([type]) => !slot.descriptors.some(([ours]) => ours === type),
      )
      return [[status, { ...entry, content: Object.fromEntries(content) }]]
    })
    plain.response = Object.fromEntries(kept)
  }
  return { parts, responses, plain }
}

/** What errors call a descriptor: the DTO inside it. */
export function nameOf(descriptor: Descriptor): string {
  const layer = findLayer(resolveType(descriptor), (type): type is DataType => namedOf(type) !== undefined)
  const named = layer && namedOf(layer)
  return named ? labelOf(named) : `${descriptor.descriptor}()`
}

function isFieldWithTags(value: unknown): boolean {
  return (
    isRecord(value) && 'type' in value && ['json', 'validate', 'openapi'].some((tag) => typeof value[tag] === 'string')
  )
}

/** Fastify would take a DTO inside a plain schema, a clone of one, or bare fields for a schema that allows anything. */
function refuseStrays(value: unknown, where: string, seen: Set<unknown>): void {
  if (typeof value !== 'object' || value === null || seen.has(value)) return
  if (looksLikeDescriptor(value)) {
    const { descriptor } = descriptorIn(value) ?? {}
    const reason = descriptor
      ? `a DTO cannot stand at ${where}; it goes directly in a part, under a status or under content, and slice(), map() and ptr() wrap it`
      : `the DTO at ${where} is a clone, or comes from a second copy of fastify-struct-tags; give the route the DTO itself, and install the package once`
    throw new TagError({ dto: descriptor ? nameOf(descriptor) : value.name, reason })
  }
  seen.add(value)
  // The schema objects of other libraries, such as zod, are none of our business.
  if (!Array.isArray(value) && !isPlainObject(value) && Object.getPrototypeOf(value) !== null) return
  let hasFields = false
  for (const key of Object.keys(value)) {
    const inner: unknown = Reflect.get(value, key)
    if (typeof inner !== 'object') continue
    refuseStrays(inner, `${where}.${key}`, seen)
    hasFields ||= isFieldWithTags(inner)
  }
  if (hasFields && /^schema\.response\.\w+$/.test(where)) {
    throw new TagError({ reason: `${where} holds fields with tags; wrap them in dto()` })
  }
}
