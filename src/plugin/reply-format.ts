// Which of a route's formats a reply has chosen, by its status and media type.
import type { FastifyReply } from 'fastify'
import { JSON_TYPE, matchMediaType } from '../http/body/body-format.js'
import { mediaTypeOf } from '../http/body/charset.js'
import { JSON_KIND } from '../http/response-kinds.js'
import type { ResponseFormat, RoutePlan, StatusPlan } from '../http/route-plan.js'

/** What Fastify sets when the handler has chosen no type. */
export const UNCHOSEN = `${JSON_TYPE}; charset=utf-8`

export const contentTypeOf = (reply: FastifyReply): string => String(reply.getHeader('content-type') ?? UNCHOSEN)

export function isPlainJson({ formats, slot }: StatusPlan): boolean {
  return formats.length === 1 && formats[0]?.mediaType === JSON_TYPE && slot.plainTypes.length === 0
}

export function formatFor(plan: RoutePlan, reply: FastifyReply): ResponseFormat | undefined {
  const status = plan.statusFor(reply.statusCode)
  if (!status) return undefined
  const { formats, slot } = status
  if (isPlainJson(status)) return formats[0]

  const contentType = contentTypeOf(reply)
  if (slot.plainTypes.includes(mediaTypeOf(contentType))) return undefined
  const format = matchMediaType(formats, contentType)
  // If no declared type was chosen, the first is used, as without a DTO private fields would go out.
  return format && (format.response.kind === JSON_KIND || contentType !== UNCHOSEN) ? format : formats[0]
}
