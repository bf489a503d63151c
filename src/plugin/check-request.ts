// The preValidation hook: checks every DTO part, then hands the decoded values to the request.
import type {
  FastifyInstance,
  FastifyRequest,
  RouteOptions,
  preHandlerHookHandler,
  preValidationHookHandler,
} from 'fastify'
import type { ErrorEntry } from '../codec/error-entry.js'
import { Run, type Limits } from '../codec/run.js'
import { matchMediaType, type Body, type BodyFormat } from '../http/body/body-format.js'
import { mediaTypeOf } from '../http/body/charset.js'
import type { RequestPart } from '../http/request-part.js'
import type { RoutePlan } from '../http/route-plan.js'
import { schemaErrorFormatterOf } from './fastify-settings.js'
import type { StructTagsOptions } from './options.js'
import { refusalOf, refuse, reworded, validationError, type ErrorFormatter } from './refusal.js'

/** Undefined for a media type whose plain schema Fastify checks. */
function formatOf({ formats, plainTypes }: Body, request: FastifyRequest): BodyFormat | undefined {
  if (formats.length === 1 && plainTypes.length === 0) return formats[0]
  const contentType = request.headers['content-type'] ?? ''
  return plainTypes.includes(mediaTypeOf(contentType))
    ? undefined
    : (matchMediaType(formats, contentType) ?? formats[0])
}

function assigner({ name, object }: RequestPart): (request: FastifyRequest, value: unknown) => void {
  switch (name) {
    case 'body':
      return (request, value) => {
        request.body = value
      }
    case 'querystring':
      return (request, value) => {
        request.query = value
      }
    case 'params':
      return (request, value) => {
        request.params = value
      }
    case 'input':
      return (request, value) => {
        request.input = value
      }
    case 'headers': {
      // A header that was sent under a field's name must not pass for that field.
      const unset = Object.fromEntries(object?.parsed.fields.map((field) => [field.name, undefined]) ?? [])
      return (request, value) => {
        const { headers } = request
        request.headers = { ...(headers !== request.raw.headers && headers), ...unset, ...(value as object) }
      }
    }
  }
}

/** With `attachValidation`, Fastify goes on to the plain parts, whose error would replace the earlier one. */
export const keepFirstError: preHandlerHookHandler = (request, _reply, done) => {
  request.validationError = (refusalOf(request) as FastifyRequest['validationError']) ?? request.validationError
  done()
}

export function requestChecker(
  { parts, body }: RoutePlan,
  { attachValidation, schemaErrorFormatter }: RouteOptions,
  scope: FastifyInstance,
  { limits, message }: { limits: Limits; message: StructTagsOptions['message'] },
): preValidationHookHandler {
  const assigners = parts.map(assigner)
  let formatter: ErrorFormatter | null

  function check(request: FastifyRequest): Error | undefined {
    const run = new Run(limits, request)
    const format = body && formatOf(body, request)
    const errors: ErrorEntry[] = []
    const values = parts.map((part) => {
      const value = part.decode(request, format, run)
      if (run.count > 0) for (const issue of run.issues.slice(errors.length)) errors.push(part.entryFor(issue))
      return value
    })
    if (errors.length === 0) return void assigners.forEach((assign, index) => assign(request, values[index]))

    if (formatter === undefined) formatter = schemaErrorFormatter ?? schemaErrorFormatterOf(scope) ?? null
    const error = refuse(request, validationError(reworded(errors, message), formatter ?? undefined))
    if (!attachValidation) return error
    request.validationError = error as FastifyRequest['validationError']
    return undefined
  }

  return (request, _reply, done) => done(check(request))
}
