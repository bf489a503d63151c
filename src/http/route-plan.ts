import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import { Dto, NamedType, labelOf, type Descriptor } from '../descriptor/descriptors.js'
import { TagError, blaming } from '../descriptor/tag-error.js'
import { bare, isPointer, namedOf, ownTypeOf } from '../model/type.js'
import { extrasOf, itemNodeOf, type Node } from '../tags/schema-extras.js'
import type { ParseJson } from '../text/json.js'
import { JSON_TYPE, admitsJson, bodyFormat, defaultMediaTypes, mediaTypeOf, type Body } from './body/body-format.js'
import type { ServerSide } from './server-side.js'
import { fieldsPart, type PartName, type RequestPart, type RouteFacts } from './request-part.js'
import { isStreamed, EVENTS_TYPE, layoutOf, mediaTypesOf } from './response-layout.js'
import type { Response } from './response.js'
import { PART_ORDER, errorsIn, nameOf, type Slot, type SplitSchema } from './route-schema.js'
import type { UsedTypes } from './used-types.js'

export interface ResponseFormat {
  readonly mediaType: string
  readonly response: Response
}

export interface StatusPlan {
  readonly slot: Slot
  readonly formats: readonly ResponseFormat[]
  /** Whether an array, or a field of an object, may have to go out item by item. */
  readonly mayHoldSource: boolean
}

/** One entry of a route's `errors`. A class has a type and its format. */
export interface ErrorPlan {
  readonly status: number
  readonly type?: Descriptor
  readonly format?: ResponseFormat
}

/** How an app answers a request that it refuses. */
export interface RefusalPlan {
  readonly status: number
  readonly problemDetails: boolean | 'all'
  /** Set when the app has a type of its own for it. */
  readonly format?: ResponseFormat
}

/** All that the DTOs of one route ask for. The server and the document are both made from it. */
export interface RoutePlan {
  readonly url: string
  readonly split: SplitSchema
  readonly parts: readonly RequestPart[]
  readonly body: Body | undefined
  /** By status in lower case: `200`, `2xx` or `default`. */
  readonly statuses: ReadonlyMap<string, StatusPlan>
  /** The 2xx ones among them. */
  readonly successes: readonly (readonly [status: string, plan: StatusPlan])[]
  /** The status of a reply that sets none: the one success that the route declares, if it has a DTO. */
  readonly defaultStatus: number
  readonly errors: readonly ErrorPlan[]
  /** As Fastify picks a schema: the very code, else its class, else `default`. Undefined where that is no DTO. */
  statusFor(code: number): StatusPlan | undefined
  /** Whether the status has a DTO or a plain schema. */
  declares(code: number): boolean
  /** Gives a warning that names the route, once. */
  warn(message: string, detail?: string): void
}

export interface RoutePlace {
  readonly url: string
  readonly methods: readonly string[]
  /** The methods for which Fastify reads no body. */
  readonly bodiless: ReadonlySet<string>
  /** The schema as the route itself has it, before other plugins add to it. */
  readonly declared: SplitSchema
}

export interface Planner {
  readonly codec: Codec
  readonly usedTypes: UsedTypes
  readonly parseJson: ParseJson
  /** Undefined in a client. Its plan decodes no request, and of each response has only the layout. */
  readonly serverSide: ServerSide | undefined
  /** Given when the rules run on responses too. */
  readonly responseLimits: Limits | undefined
}

/** A client has no document, so it keeps no list of types. */
type RoutePlanner = Omit<Planner, 'usedTypes'> & Partial<Planner>

const FILLED_BY = { path: ['params'], query: ['querystring', 'query'], header: ['headers'], cookie: ['cookies'] }

export function planRoute(split: SplitSchema, place: RoutePlace, planner: RoutePlanner): RoutePlan {
  const { url, methods, declared } = place
  const { parseJson, serverSide } = planner
  const route: RouteFacts = { url, consumes: listOf(split.plain.consumes), parseJson, serverSide }
  const parts = PART_ORDER.filter((name) => split.parts.has(name)).map((name) =>
    planPart(name, split.parts.get(name) as Slot, route, planner),
  )
  const input = parts.find(({ name }) => name === 'input')
  if (input) refuseOverlap(input, declared)
  const carrier = parts.find(({ body }) => body)
  const bodiless = carrier && methods.find((method) => place.bodiless.has(method))
  if (bodiless) {
    const dto = carrier.object && labelOf(carrier.object.descriptor)
    throw new TagError({ dto, reason: `${bodiless} ${url} cannot have a body` })
  }

  const statuses = planStatuses(split, url, planner)
  const keys = new Set([...statuses.keys(), ...Object.keys(split.plain.response ?? {}).map((key) => key.toLowerCase())])
  const keyFor = (code: number): string | undefined =>
    [`${code}`, `${Math.floor(code / 100)}xx`, 'default'].find((key) => keys.has(key))
  // Most replies of a route have the status of the one before.
  let [lastCode, lastPlan]: [number, StatusPlan | undefined] = [0, undefined]
  const [success = '', ...otherSuccesses] = [...keys].filter((key) => key.startsWith('2'))
  return {
    split,
    parts,
    body: carrier?.body,
    statuses,
    successes: [...statuses].filter(([status]) => status.startsWith('2')),
    defaultStatus: (otherSuccesses.length === 0 && statuses.has(success) && Number(success)) || 200,
    errors: errorsIn(split.plain).map((each) => {
      if (typeof each === 'number') return { status: each }
      const type = each.type as Descriptor
      return { status: each.statusCode, type, format: planErrorBody(type, planner) }
    }),
    statusFor(code) {
      if (code !== lastCode) [lastCode, lastPlan] = [code, statuses.get(keyFor(code) ?? '')]
      return lastPlan
    },
    declares: (code) => keyFor(code) !== undefined,
    url,
    warn: (message, detail) => planner.codec.warnings.tell(`${methods} ${url}`, message, detail),
  }
}

function planStatuses({ responses, plain }: SplitSchema, url: string, planner: RoutePlanner): Map<string, StatusPlan> {
  const planned = [...responses].map(([status, slot]) => {
    if (!/^(?:[1-5](?:\d\d|xx)|default)$/i.test(status)) {
      throw new TagError({ reason: `${url}: "${status}" is no status; write 200, 2xx or default` })
    }
    const formats = slot.descriptors.flatMap((entry) => planResponse(entry, listOf(plain.produces), planner))
    return { status: status.toLowerCase(), slot, formats }
  })
  // What a route `produces` for its file or stream is not meant for its other statuses.
  const taken = planned.flatMap(({ formats }) => formats.filter(({ response }) => response.kind !== 'json'))
  const isTaken = (type: string): boolean => type !== JSON_TYPE && taken.some(({ mediaType }) => mediaType === type)

  const statuses = new Map<string, StatusPlan>()
  for (const { status, slot, formats: all } of planned) {
    const [{ response }] = all as [ResponseFormat]
    let formats = all
    if (response.kind === 'json' && slot.descriptors[0]?.[0] === undefined) {
      formats = all.filter(({ mediaType }) => !isTaken(mediaType))
      // A thrown error is always answered in JSON.
      const lacksJson = /^[45d]/.test(status) && !formats.some(({ mediaType }) => admitsJson(mediaType))
      if (formats.length === 0 || lacksJson) formats = [{ mediaType: JSON_TYPE, response }, ...formats]
    }
    const mayHoldSource = formats.some(({ response: each }) => isStreamed(each) || (each.framing && each.headers))
    statuses.set(status, { slot, formats, mayHoldSource })
  }
  return statuses
}

function listOf(mediaTypes: unknown): string[] | undefined {
  return Array.isArray(mediaTypes) && mediaTypes.length > 0 ? mediaTypes : undefined
}

function placeOf(node: Node): { dto: string } {
  const { type } = extrasOf(node)
  const named = namedOf(ownTypeOf(type) ?? bare(type))
  return { dto: named ? labelOf(named) : type.kind }
}

function planPart(name: PartName, slot: Slot, route: RouteFacts, { codec, usedTypes }: RoutePlanner): RequestPart {
  let part: RequestPart
  if (name === 'body') {
    const formats = slot.descriptors.flatMap(([mediaType, descriptor]) => {
      const node = codec.prepare(descriptor)
      const types = mediaType === undefined ? (route.consumes ?? defaultMediaTypes('structured', node)) : [mediaType]
      return blaming(placeOf(node), () => types.map((type) => bodyFormat(type, 'structured', node, codec, route)))
    })
    const required = formats.some(({ node }) => !isPointer(extrasOf(node).type))
    part = { name, parameters: [], body: { formats, required, plainTypes: slot.plainTypes.map(mediaTypeOf) } }
  } else {
    const descriptor = slot.descriptors[0]?.[1] as Descriptor
    const node = codec.prepare(descriptor)
    if (!(descriptor instanceof Dto)) {
      throw new TagError({
        ...placeOf(node),
        reason: `schema.${name} takes a DTO, not ${descriptor instanceof NamedType ? 'a type' : `${descriptor.descriptor}()`}`,
      })
    }
    usedTypes?.addName(descriptor)
    part = fieldsPart(name, descriptor, route, codec)
  }
  for (const { member } of part.parameters) usedTypes?.add(extrasOf(member.node).type, member.layout, 'input')
  for (const { node, layout, readAs } of part.body?.formats ?? []) {
    const { type } = extrasOf(readAs === 'lines' ? itemNodeOf(node) : node)
    const sentAs = readAs === 'multipart' ? readAs : layout
    blaming(placeOf(part.object?.node ?? node), () => usedTypes?.add(type, sentAs, 'input'))
  }
  return part
}

function refuseOverlap({ parameters, body, object }: RequestPart, { parts, plain }: SplitSchema): void {
  const filled = [...parameters.flatMap(({ location }) => FILLED_BY[location]), ...(body ? ['body'] : [])]
  const twice = filled.find((key) => parts.has(key as PartName) || plain[key] !== undefined)
  if (twice) {
    throw new TagError({
      dto: object && labelOf(object.descriptor),
      reason: `schema.input fills the request's ${twice}, so the route cannot also have schema.${twice}`,
    })
  }
}

function planErrorBody(type: Descriptor, planner: RoutePlanner): ResponseFormat {
  const [format] = planResponse([JSON_TYPE, type], undefined, planner) as [ResponseFormat]
  if (format.response.kind !== 'json') {
    throw new TagError({ dto: nameOf(type), reason: 'the body of an error cannot be a file or a stream' })
  }
  return format
}

export function planResponse(
  [written, descriptor]: Slot['descriptors'][number],
  produces: string[] | undefined,
  planner: RoutePlanner,
): StatusPlan['formats'] {
  const { codec, usedTypes, responseLimits, serverSide } = planner
  const root = codec.prepare(descriptor)
  const response = serverSide?.responseOf(root, codec, responseLimits) ?? (layoutOf(root, codec) as Response)
  if (descriptor instanceof Dto) usedTypes?.addName(descriptor)
  const { kind, framing, node } = response
  const sent = kind === 'json' ? [node] : (framing?.items.map(([, item]) => item) ?? [])
  for (const each of sent) blaming(placeOf(root), () => usedTypes?.add(extrasOf(each).type, 'json', 'output'))
  for (const { member } of response.headers?.parameters ?? []) {
    usedTypes?.add(extrasOf(member.node).type, member.layout, 'output')
  }
  const types = written === undefined ? mediaTypesOf(kind, produces) : [written]
  if (kind === 'events' && mediaTypeOf(types[0] as string) !== EVENTS_TYPE) {
    throw new TagError({ ...placeOf(root), reason: `events() are sent as ${EVENTS_TYPE}, not as ${written}` })
  }
  const notJson = kind === 'lines' && types.find((type) => !admitsJson(mediaTypeOf(type)))
  if (notJson) {
    const reason = `lines() are sent as JSON Lines, not as ${notJson}; for another format, send a field with body: 'file'`
    throw new TagError({ ...placeOf(root), reason })
  }
  return types.map((type) => ({ mediaType: mediaTypeOf(type), response }))
}
