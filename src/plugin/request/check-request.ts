// Checks every DTO part, then hands the decoded values to the request.
// It is a hook, as a compiled validator sees neither the request nor the other parts.
import type {
  FastifyReply,
  FastifyRequest,
  RouteOptions,
  preHandlerHookHandler,
  preValidationHookHandler,
} from 'fastify'
import { Decoding, toEntry, type ErrorEntry } from '../../codec/decoding.js'
import { Descriptor } from '../../descriptor/descriptors.js'
import { matchMediaType, mediaTypeOf, type Body, type BodyFormat } from '../../http/body/body-format.js'
import { XmlBody } from '../../http/body/xml.js'
import { decoderOf, entryFor, type DecodePart } from '../../http/part-decoder.js'
import { namesInUrl, type RequestPart } from '../../http/request-part.js'
import type { RoutePlan } from '../../http/route-plan.js'
import type { JsonSchema } from '../../schema/json-schema.js'
import { isRecord } from '../../util/records.js'
import type { App, RouteState } from '../app.js'
import { saysNothing } from './app-parser.js'
import { withLines } from './lines.js'
import { refusalOf, validationError, type ValidationError } from './refusal.js'

const KEYS = { body: 'body', querystring: 'query', params: 'params', input: 'input', headers: 'headers' } as const

/** Undefined for a media type whose plain schema Fastify checks. */
function formatOf(body: Body, request: FastifyRequest, parsed: unknown): BodyFormat | undefined {
  const format = listedFormat(body, request)
  return format?.parsedByApp && !(parsed instanceof XmlBody) ? format.parsedByApp : format
}

function listedFormat({ formats, plainTypes }: Body, request: FastifyRequest): BodyFormat | undefined {
  if (formats.length === 1 && plainTypes.length === 0) return formats[0]
  const contentType = request.headers['content-type'] ?? ''
  return plainTypes.includes(mediaTypeOf(contentType))
    ? undefined
    : (matchMediaType(formats, contentType) ?? formats[0])
}

type Assign = (request: FastifyRequest, value: unknown) => void

/** URL parameters that no field reads, such as `:tenant` in a prefix, stay for hooks, unless a field has their name. */
function undeclaredParams({ name, parameters, object }: RequestPart, url: string): string[] {
  const isTaken = (key: string): boolean =>
    parameters.some((each) => each.name === key) || Object.hasOwn(object?.descriptor.fields ?? {}, key)
  return name === 'params' ? namesInUrl(url).filter((key) => !isTaken(key)) : []
}

/** An `input` is the whole request, so a body that it has no field for would be lost. */
export const refusesBody = ({ split, body }: RoutePlan): boolean =>
  split.parts.has('input') && !body && !split.plain.body

const UNWANTED = { rule: 'type', message: 'must not be sent, as this route takes none' }

/** `plain` is a schema that another plugin has added for the same part. What it declares stays, for Fastify to check. */
function assigner(part: RequestPart, plain: JsonSchema | undefined, url: string): Assign {
  const assign = assignerOf(part)
  const kept = part.name === 'headers' ? [] : [...Object.keys(plain?.properties ?? {}), ...undeclaredParams(part, url)]
  if (kept.length === 0) return assign
  return (request, value) => {
    const sent = Object.entries(request[KEYS[part.name]] ?? {}).filter(([key]) => kept.includes(key))
    assign(request, isRecord(value) ? { ...Object.fromEntries(sent), ...value } : value)
  }
}

function assignerOf({ name, object }: RequestPart): Assign {
  const key = KEYS[name]
  if (key !== 'headers') return (request, value) => void (request[key] = value)
  // A header that was sent under a field's name must not pass for that field.
  const unset = Object.fromEntries(object?.parsed.fields.map((field) => [field.name, undefined]) ?? [])
  return (request, value) => {
    const { headers } = request
    request.headers = { ...(headers !== request.raw.headers && headers), ...unset, ...(value as object) }
  }
}

export function requestChecker(
  { plan, app, formatter }: RouteState,
  { attachValidation, url }: RouteOptions,
  onRun: () => void,
): { preValidation: preValidationHookHandler; preHandler?: preHandlerHookHandler } {
  const { parts, body, split } = plan
  const carrier = parts.findIndex((part) => part.body)
  // Made for the first request.
  let steps: readonly { part: RequestPart; decode: DecodePart; assign: Assign }[] | undefined
  const takesNoBody = refusesBody(plan)

  function check(request: FastifyRequest, reply: FastifyReply): ValidationError | undefined {
    onRun()
    steps ??= parts.map((part) => ({
      part,
      decode: decoderOf(part, app),
      assign: assigner(part, split.plain[part.name] as JsonSchema | undefined, url),
    }))
    const decoding = new Decoding(app.limits, request)
    const format = body && formatOf(body, request, request.body)
    const values: unknown[] = []
    const errors: ErrorEntry[] = []
    for (const { part, decode } of steps) {
      values.push(decode(request, format, decoding))
      if (decoding.count > 0) {
        for (const issue of decoding.issues.slice(errors.length)) errors.push(entryFor(part, issue))
      }
    }
    if (takesNoBody && !saysNothing(request)) errors.push(toEntry('body', [], UNWANTED))
    if (errors.length > 0) return refusalOf(errors, request, app, formatter())
    if (format?.readAs === 'lines') {
      values[carrier] = withLines(values[carrier], parts[carrier]?.carrier?.field.name, format, reply, app)
    }
    for (let index = 0; index < values.length; index++) steps[index]?.assign(request, values[index])
    return undefined
  }

  if (!attachValidation) return { preValidation: (request, reply, done) => done(check(request, reply)) }

  // Fastify goes on to the plain parts, whose error would replace the earlier one.
  const attached = new WeakMap<FastifyRequest, FastifyRequest['validationError']>()
  return {
    preValidation(request, reply, done): void {
      const error = check(request, reply) as FastifyRequest['validationError']
      if (error) attached.set(request, (request.validationError = error))
      done()
    },
    preHandler(request, _reply, done): void {
      request.validationError = attached.get(request) ?? request.validationError
      done()
    },
  }
}

type Validate = ((data: unknown) => boolean) & { errors?: ValidationError['validation'] | null }

/** A function like Ajv's, for the name of a part that has a DTO or for a descriptor. */
export function validatorOf(
  subject: unknown,
  request: FastifyRequest,
  plan: RoutePlan | undefined,
  app: App,
): Validate | undefined {
  const { codec, limits } = app
  const name = subject === 'query' ? 'querystring' : subject
  const body = name === 'body' ? plan?.body : undefined
  const part: RequestPart | undefined = body
    ? { name: 'body', parameters: [], body }
    : plan?.parts.find((each) => each.name === name && name !== 'input')
  if (!part && !(subject instanceof Descriptor)) return undefined

  const validate: Validate = (data) => {
    const decoding = new Decoding(limits, request)
    if (part) {
      const sent = { method: request.method, params: {}, query: {}, headers: {}, body: data, raw: { rawHeaders: [] } }
      const format = body && (formatOf(body, request, data) ?? body.formats[0]?.parsedByApp ?? body.formats[0])
      decoderOf(part, app)(body ? sent : { ...sent, [KEYS[part.name]]: data ?? {} }, format, decoding)
    } else codec.requests.node(codec.prepare(subject as Descriptor), 'json')(data, decoding, 1)
    const errors = decoding.issues.map((issue) => (part ? entryFor(part, issue) : toEntry('body', issue.path, issue)))
    validate.errors = decoding.count === 0 ? null : validationError(errors).validation
    return decoding.count === 0
  }
  return validate
}
