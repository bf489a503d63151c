// Picks a reply's format by its status and its Content-Type, and writes a whole value in it.
import { Blob, File } from 'node:buffer'
import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { BYTES_TYPE, JSON_TYPE, admitsJson, matchMediaType, mediaTypeOf } from '../../http/body/body-format.js'
import { isStreamed } from '../../http/response-layout.js'
import type { ResponseFormat, RoutePlan, StatusPlan } from '../../http/route-plan.js'
import { isNativeStream } from '../../http/streams/framing.js'
import type { RouteState } from '../app.js'
import type { FastifyInternals, Serializer } from '../fastify-internals.js'

export const JSON_CONTENT_TYPE = `${JSON_TYPE}; charset=utf-8`

export function contentTypeOf(reply: FastifyReply): string | undefined {
  const contentType = reply.getHeader('content-type')
  return contentType ? String(contentType) : undefined
}

export const withCharset = (contentType: string): string =>
  /;\s*charset=/i.test(contentType) ? contentType : `${contentType}; charset=utf-8`

export const isFetchResponse = (value: unknown): value is Response =>
  (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag] === 'Response'

/** A success that the route does not declare, although it has a DTO for another. A 204 has no body. */
const isUndeclared = (status: number, plan: RoutePlan): boolean =>
  status >= 200 && status < 300 && status !== 204 && plan.successes.length > 0 && !plan.declares(status)

/**
 * Undefined where the route has a plain schema or none. Throws where a value could only go out without its DTO, or
 * through one that may not be meant. `suits` narrows the choice for a reply without a content type.
 */
export function formatFor(
  plan: RoutePlan,
  status: number,
  contentType: string | undefined,
  suits?: (format: ResponseFormat) => boolean,
): ResponseFormat | undefined {
  const declared = plan.statusFor(status)
  if (!declared) {
    if (!isUndeclared(status, plan)) return undefined
    const others = plan.successes.map(([each]) => each).join(' or ')
    throw new TypeError(
      `status ${status} has no schema; declare the status in schema.response, or call reply.code() with ${others}`,
    )
  }
  const { formats, slot } = declared
  if (formats.length === 1 && slot.plainTypes.length === 0) return formats[0]

  const suited = contentType === undefined && suits ? formats.filter(suits) : []
  if (suited.length === 0 && slot.plainTypes.includes(mediaTypeOf(contentType ?? JSON_TYPE))) return undefined
  const candidates = suited.length > 0 ? suited : formats
  const match = matchMediaType(candidates, contentType ?? JSON_TYPE)
  if (match) return match
  const [first] = candidates as [ResponseFormat]
  if (contentType === undefined || candidates.every(({ response }) => response.root === first.response.root)) {
    return candidates.find(({ mediaType }) => admitsJson(mediaType)) ?? first
  }
  const types = formats.map(({ mediaType }) => mediaType).join(' or ')
  throw new TypeError(`status ${status} has no DTO for the reply's content type; call reply.type() with ${types}`)
}

/** Whether text or bytes may go out as they are. If the status's declared type allows it, the reply gets that content type. */
export function allowRaw(reply: FastifyReply, plan: RoutePlan, body?: unknown): boolean {
  if (contentTypeOf(reply) !== undefined) return true
  if (isFetchResponse(body) && (body.body === null || body.headers.has('content-type'))) return true
  const declared = plan.statusFor(reply.statusCode)
  if (!declared) return !isUndeclared(reply.statusCode, plan)

  const types = declared.formats.filter(({ response }) => !isStreamed(response)).map(({ mediaType }) => mediaType)
  const other = [...types, ...declared.slot.plainTypes].find((type) => !admitsJson(type))
  if (other === undefined) return false
  if (!other.includes('*')) reply.type(typeof body === 'string' ? withCharset(other) : other)
  return true
}

/** What Fastify has compiled for the plain schema of a status, found as it finds it. */
export function plainSerializer(
  reply: FastifyReply,
  status: number,
  contentType: string,
  { replyMethods }: FastifyInternals,
): ((value: unknown) => string) | undefined {
  for (const key of [String(status), `${Math.floor(status / 100)}xx`, 'default']) {
    const found = Reflect.apply(replyMethods.getSerializationFunction, reply, [key])
    if (found) return typeof found === 'function' ? found : (found[mediaTypeOf(contentType)] ?? found['*/*'])
  }
  return undefined
}

/** Whether Fastify would send it without asking a serializer. */
export function skipsSerializer(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return typeof value === 'string'
  const { buffer } = value as { buffer?: unknown }
  return buffer instanceof ArrayBuffer || isNativeStream(value) || isFetchResponse(value)
}

/** Of those, text or bytes for certain. A web stream, or a Node stream in object mode, may hold anything. */
export function isRawBody(value: unknown): boolean {
  if (typeof value === 'string' || ArrayBuffer.isView(value) || isFetchResponse(value)) return true
  const { pipe, on, readableObjectMode } = value as Partial<Readable>
  return typeof pipe === 'function' && typeof on === 'function' && !readableObjectMode
}

/** Also sets the headers that go with the payload. `contentType` is the one that the app has set, if any. */
export function payloadOf(
  reply: FastifyReply,
  value: unknown,
  { plan, app }: RouteState,
  contentType: string | undefined,
  serializer: Serializer | undefined,
): unknown {
  const { statusCode, request } = reply
  const format = formatFor(plan, statusCode, contentType)
  if (!format) {
    if (serializer) return serializer(value, statusCode)
    const type = jsonContentType(contentType, JSON_TYPE)
    reply.type(type)
    return (plainSerializer(reply, statusCode, type, app.internals) ?? JSON.stringify)(value)
  }

  const { response, mediaType } = format
  const shown = response.headers && contentTypeOf(reply)
  const payload = response.write(value, reply, request)
  // A header field of the DTO may be the content type.
  const chosen = response.headers && contentTypeOf(reply) !== shown ? contentTypeOf(reply) : contentType
  if (payload === undefined) reply.removeHeader('content-type')
  else if (response.kind === 'file') {
    describeFile(reply, response.bodyIn(value, request), chosen, plan)
    undescribeOnError(reply, payload as Partial<Readable>)
  } else if (response.kind !== 'json') reply.type(streamContentType(chosen, format))
  else if (serializer) {
    if (chosen === undefined && mediaType !== JSON_TYPE && !mediaType.includes('*')) {
      reply.type(admitsJson(mediaType) ? withCharset(mediaType) : mediaType)
    }
    return serializer(JSON.parse(payload as string), statusCode)
  } else reply.type(jsonContentType(chosen, mediaType))
  return payload
}

/** For JSON that goes out where `declared` is documented. */
function jsonContentType(chosen: string | undefined, declared: string): string {
  if (chosen === undefined && declared === JSON_TYPE) return JSON_CONTENT_TYPE
  const other = [declared, mediaTypeOf(chosen ?? JSON_TYPE)].find((type) => !admitsJson(type))
  if (other === undefined) return withCharset(chosen ?? (declared.includes('*') ? JSON_TYPE : declared))
  throw new TypeError(
    `a value cannot be written as ${other}; send it as JSON, with ${JSON_TYPE} in produces, or write that format with reply.serializer()`,
  )
}

export function streamContentType(chosen: string | undefined, { response, mediaType }: ResponseFormat): string {
  if (response.kind === 'json') return jsonContentType(chosen, mediaType)
  // A browser reads events under no other type.
  if (chosen !== undefined && chosen !== JSON_CONTENT_TYPE && !response.framing?.live) return chosen
  return withCharset(mediaType.includes('*') ? JSON_TYPE : mediaType)
}

function describeFile(reply: FastifyReply, body: unknown, chosen: string | undefined, plan: RoutePlan): void {
  if (body instanceof Blob) reply.header('content-length', String(body.size))
  if (body instanceof File && !reply.hasHeader('content-disposition')) {
    reply.header('content-disposition', attachment(body.name))
  }
  if (chosen !== undefined) return

  const { formats, slot } = plan.statusFor(reply.statusCode) as StatusPlan
  const files = formats.filter(({ response }) => response.kind === 'file')
  const isDeclared = slot.descriptors[0]?.[0] !== undefined || plan.split.plain.produces !== undefined
  // A bare Blob is shown in place, so one that says text/html needs the route's word for it.
  const own = body instanceof Blob ? body.type : ''
  const isOwnAllowed = own !== '' && (isDeclared ? matchMediaType(files, own) !== undefined : body instanceof File)
  reply.type(isOwnAllowed ? own : (files.find(({ mediaType }) => !mediaType.includes('*'))?.mediaType ?? BYTES_TYPE))
}

/** A file that cannot be opened is answered with an error, which must not be saved as that file. */
function undescribeOnError(reply: FastifyReply, payload: Partial<Readable>): void {
  payload.once?.('error', () => {
    if (reply.raw.headersSent) return
    for (const name of ['content-type', 'content-length', 'content-disposition']) {
      reply.removeHeader(name).raw.removeHeader(name)
    }
  })
}

/** RFC 6266: a name in ASCII for old clients, and the real one beside it. */
function attachment(name: string): string {
  const ascii = name.replace(/[^ -~]|["%/\\]/gu, '_')
  if (ascii === name) return name === '' ? 'attachment' : `attachment; filename="${name}"`
  const encoded = encodeURIComponent(name).replace(/['()*]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`)
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encoded}`
}
