// Which of a route's formats a reply has chosen, by its status and its label, which is its Content-Type.
import type { FastifyReply } from 'fastify'
import { JSON_TYPE, isJsonType, matchMediaType } from '../../http/body/body-format.js'
import { mediaTypeOf } from '../../http/body/charset.js'
import { isStreamed } from '../../http/response.js'
import type { ResponseFormat, RoutePlan } from '../../http/route-plan.js'
import type { FastifyInternals } from '../fastify-internals.js'

export const JSON_LABEL = `${JSON_TYPE}; charset=utf-8`

export function labelOf(reply: FastifyReply): string | undefined {
  const label = reply.getHeader('content-type')
  return label ? String(label) : undefined
}

export const withCharset = (label: string): string => (/;\s*charset=/i.test(label) ? label : `${label}; charset=utf-8`)

export const isFetchResponse = (value: unknown): value is Response =>
  (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag] === 'Response'

/** A success that the route does not declare, although it has a DTO for another. A 204 has no body. */
const isUndeclared = (status: number, plan: RoutePlan): boolean =>
  status >= 200 && status < 300 && status !== 204 && plan.successes.length > 0 && !plan.declares(status)

/**
 * Undefined where the route has a plain schema or none. Throws where a value could only go out without its DTO, or
 * through one that may not be meant. `suits` narrows the choice for a reply without a label.
 */
export function formatFor(
  plan: RoutePlan,
  status: number,
  label: string | undefined,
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

  const suited = label === undefined && suits ? formats.filter(suits) : []
  if (suited.length === 0 && slot.plainTypes.includes(mediaTypeOf(label ?? JSON_TYPE))) return undefined
  const candidates = suited.length > 0 ? suited : formats
  const match = matchMediaType(candidates, label ?? JSON_TYPE)
  if (match) return match
  const [first] = candidates as [ResponseFormat]
  if (label === undefined || candidates.every(({ response }) => response.root === first.response.root)) {
    return candidates.find(({ mediaType }) => isJsonType(mediaType)) ?? first
  }
  const types = formats.map(({ mediaType }) => mediaType).join(' or ')
  throw new TypeError(`status ${status} has no DTO for the reply's content type; call reply.type() with ${types}`)
}

/** Whether text or bytes may go out as they are. If the status's declared type allows it, the reply gets that label. */
export function allowRaw(reply: FastifyReply, plan: RoutePlan, body?: unknown): boolean {
  if (labelOf(reply) !== undefined) return true
  if (isFetchResponse(body) && (body.body === null || body.headers.has('content-type'))) return true
  const declared = plan.statusFor(reply.statusCode)
  if (!declared) return !isUndeclared(reply.statusCode, plan)

  const types = declared.formats.filter(({ response }) => !isStreamed(response)).map(({ mediaType }) => mediaType)
  const other = [...types, ...declared.slot.plainTypes].find((type) => !isJsonType(type))
  if (other === undefined) return false
  if (!other.includes('*')) reply.type(typeof body === 'string' ? withCharset(other) : other)
  return true
}

/** What Fastify has compiled for the plain schema of a status, found as it finds it. */
export function plainSerializer(
  reply: FastifyReply,
  status: number,
  label: string,
  { replyMethods }: FastifyInternals,
): ((value: unknown) => string) | undefined {
  for (const key of [String(status), `${Math.floor(status / 100)}xx`, 'default']) {
    const found = Reflect.apply(replyMethods.getSerializationFunction, reply, [key])
    if (found) return typeof found === 'function' ? found : (found[mediaTypeOf(label)] ?? found['*/*'])
  }
  return undefined
}
