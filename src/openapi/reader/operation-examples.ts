// An operation's examples: of its bodies, its streams, its forms and its errors.
import { STATUS_CODES } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import { DEFAULT_LIMITS, Decoding, type ErrorEntry } from '../../codec/decoding.js'
import { JSON_TYPE, PROBLEM_TYPE, type BodyFormat } from '../../http/body/body-format.js'
import { fieldOfEntry } from '../../http/field-of-entry.js'
import type { SentRequest } from '../../http/parameters.js'
import { decoderOf, entryFor } from '../../http/part-decoder.js'
import type { Response } from '../../http/response.js'
import type { Planner, RefusalPlan, RoutePlan } from '../../http/route-plan.js'
import { bare, dtoOf, innermost } from '../../model/type.js'
import type { JsonSchema } from '../../schema/json-schema.js'
import type { OneWay } from '../../schema/references.js'
import type { UnionSchema } from '../../schema/struct-schema.js'
import { IN_JSON } from '../../schema/view.js'
import { extrasOf, itemNodeOf, type Node } from '../../tags/schema-extras.js'
import type { Parameter } from '../../text/parameter.js'
import { isRecord, own } from '../../util/records.js'
import type { Components, Operation, Views } from '../components.js'
import type { DocumentedRoute } from '../paths.js'
import { ordinarySchema } from '../responses.js'
import type { Sampler } from './sampler.js'

/** The one thing that is wrong in a request: its body, or the text of a parameter. */
interface Attempt {
  readonly body?: unknown
  readonly parameter?: Parameter
  readonly text?: unknown
}

/** The rest of the request is left out, and so are the errors about it. */
function errorsOf(
  { body, parameter, text }: Attempt,
  plan: RoutePlan,
  format: BodyFormat | undefined,
  planner: Planner,
): ErrorEntry[] {
  const { location, name = '' } = parameter ?? {}
  const sent = text === undefined ? {} : location === 'cookie' ? { cookie: `${name}=${text}` } : { [name]: text }
  const at = (...wanted: unknown[]): object => (wanted.includes(location) ? sent : {})
  const request = {
    params: at('path'),
    query: at('query'),
    headers: at('header', 'cookie'),
    body,
    raw: { rawHeaders: [] },
  }
  return plan.parts.flatMap((part) => {
    const decoding = new Decoding(DEFAULT_LIMITS, undefined, false)
    decoderOf(part, planner)(request as SentRequest, format, decoding)
    return decoding.issues.flatMap((issue) => {
      const entry = entryFor(part, issue)
      const isAbout = parameter
        ? part.parameters.some((each) => each === parameter) && issue.path[0] === parameter.member.key
        : entry.in === 'body'
      return isAbout ? [entry] : []
    })
  })
}

/** Texts that reach the route, and that the parameter may refuse. */
function wrongTexts({ name, location, member: { node } }: Parameter, url: string): unknown[] {
  // What the URL's own pattern refuses is a 404, and so is a longer path segment than this.
  if (location === 'path' && url.includes(`:${name}(`)) return []
  const tooLong = node.maxLength < 100 ? ['x'.repeat(node.maxLength + 1)] : []
  return [
    'x',
    '-1',
    ...tooLong,
    ...(location === 'query' ? [['a', 'b']] : []),
    ...(location === 'path' ? [] : [undefined]),
  ]
}

function* attempts({ parts, url }: RoutePlan, body: unknown): Generator<Attempt> {
  const keys = isRecord(body) ? Object.keys(body) : []
  for (const wrong of [undefined, -1, 'x']) {
    for (const key of keys) yield { body: { ...(body as object), [key]: wrong } }
  }
  for (const parameter of parts.flatMap(({ parameters }) => parameters)) {
    for (const text of wrongTexts(parameter, url)) yield { body, parameter, text }
  }
  yield { body: body === undefined ? undefined : true }
}

/** Spoils a good request until the real decoders find exactly one error, which names no hidden field. */
function sampleErrors(plan: RoutePlan, sampler: Sampler, planner: Planner): ErrorEntry[] | undefined {
  const { schemas } = planner.codec
  const format = plan.body?.formats.find(({ readAs }) => readAs === 'json')
  const body = format && sampler.values(format.node, format.layout)[0]
  for (const attempt of attempts(plan, body)) {
    let errors: ErrorEntry[]
    try {
      errors = errorsOf(attempt, plan, format, planner)
    } catch {
      // A custom rule may need what only a real request has.
      continue
    }
    const fields = errors.map((entry) => fieldOfEntry(entry, plan, attempt.body, schemas))
    const isHidden = fields.some((field) => field && extrasOf(schemas.field(field)).hidden)
    if (errors.length === 1 && !isHidden) return errors
  }
  return undefined
}

export type Samplers = Readonly<Record<OneWay, Sampler>>

const COMPONENTS = '#/components/schemas/'

/** Through JSON, so that the document shares no object with the server. */
const asJson = (value: unknown): JsonSchema => JSON.parse(JSON.stringify(value))

export function componentOf({ $ref }: JsonSchema, document: JsonSchema): JsonSchema | undefined {
  return typeof $ref === 'string' ? document.components?.schemas?.[$ref.replace(COMPONENTS, '')] : undefined
}

/** Makes room for more keywords, as 3.0 ignores those beside a reference. */
export function besideReference(schema: JsonSchema, view: Components): JsonSchema {
  if (view.context.is30 && schema.$ref) {
    schema.allOf = [{ $ref: schema.$ref }]
    delete schema.$ref
  }
  return schema
}

export function setExample(schema: JsonSchema, example: unknown, view: Components): void {
  Object.assign(besideReference(schema, view), asJson(view.context.is30 ? { example } : { examples: [example] }))
}

/** Examples that the route gives itself stand alone. */
function show(media: JsonSchema | undefined, examples: JsonSchema): void {
  if (media && !('example' in media) && !('examples' in media)) Object.assign(media, asJson(examples))
}

function valueOf(node: Node, sampler: Sampler, view: Components): unknown {
  return view.shown(sampler.values(node, 'json')[0], node, IN_JSON)
}

/** A union has one example for each variant, which a viewer offers as a list. */
function jsonExamples(node: Node, sampler: Sampler, view: Components): JsonSchema {
  const type = bare(extrasOf(node).type)
  if (type.is !== 'union' || node.examples) return { example: valueOf(node, sampler, view) }
  const named = (view.schemas.composite(type.descriptor, 'json') as UnionSchema).variants.flatMap((variant) => {
    const sample = sampler.variant(variant)
    return sample?.passes ? [[variant.name, { value: view.shown(sample.fields, variant.object.node, IN_JSON) }]] : []
  })
  return named.length > 0 ? { examples: Object.fromEntries(named) } : {}
}

function linesExample(list: Node, sampler: Sampler, view: Components): JsonSchema {
  const item = valueOf(itemNodeOf(list), sampler, view)
  return item === undefined ? {} : { example: `${JSON.stringify(item)}\n`.repeat(2) }
}

function responseExamples({ kind, node, rest, framing }: Response, sampler: Sampler, view: Components): JsonSchema {
  switch (kind) {
    case 'json': {
      if (!rest) return jsonExamples(node, sampler, view)
      const sample = sampler.object(rest)
      return sample?.passes ? { example: view.shown(sample.fields, rest.node, IN_JSON) } : {}
    }
    case 'file':
      return {}
    case 'lines':
      return linesExample(node, sampler, view)
    case 'events': {
      const events = (framing?.items ?? []).map(([name, item]) => {
        const data = JSON.stringify(valueOf(item, sampler, view))
        return data === undefined ? '' : `${name === undefined ? '' : `event: ${name}\n`}data: ${data}\n\n`
      })
      return { example: events.join('') || undefined }
    }
  }
}

export function annotateOperation(
  { requestBody, responses = {} }: Operation,
  { plan, answers }: DocumentedRoute,
  { input, output }: Views,
  { samplers, refusal, planner }: { samplers: Samplers; refusal: RefusalPlan; planner: Planner },
  document: JsonSchema,
): void {
  for (const { mediaType, readAs, node } of plan.body?.formats ?? []) {
    const media = requestBody?.content?.[mediaType]
    if (readAs === 'json') show(media, jsonExamples(node, samplers.input, input))
    if (readAs === 'lines') show(media, linesExample(node, samplers.input, input))
  }

  const showResponse = (status: string | number, { mediaType, response }: NonNullable<RefusalPlan['format']>): void =>
    show(responses[status]?.content?.[mediaType], responseExamples(response, samplers.output, output))
  for (const [status, { formats }] of plan.statuses) {
    for (const format of formats) showResponse(status === 'default' ? status : status.toUpperCase(), format)
  }
  for (const { status, format } of plan.errors) if (format) showResponse(status, format)
  if (plan.parts.length === 0) return

  const { status, problemDetails, format } = refusal
  // A plain schema for the status filters Fastify's format.
  const isFiltered = !format && !problemDetails && plan.declares(status) && !plan.statusFor(status)
  const errors = isFiltered ? undefined : sampleErrors(plan, samplers.input, planner)
  const refusalType = format?.mediaType ?? (problemDetails ? PROBLEM_TYPE : JSON_TYPE)
  show(responses[status]?.content?.[refusalType], { example: errors && answers.refusal(errors) })
  if (format) showResponse(status, format)

  const isProblem = problemDetails === 'all'
  const errorType = isProblem ? PROBLEM_TYPE : JSON_TYPE
  for (const [code, example] of answers.bodyErrors()) {
    // Under a status with a schema, the error goes through that schema.
    const declared = plan.declares(code) ? (responses['4XX'] ?? responses.default ?? {}) : undefined
    responses[code] ??= {
      ...(declared
        ? asJson(declared)
        : { content: { [errorType]: { schema: errorSchema(isProblem, output, document) } } }),
      description: STATUS_CODES[code],
    }
    if (!declared) show(responses[code].content?.[errorType], { example })
  }
}

/** A reference to the component for an ordinary error, unless the app has its own of that name. */
function errorSchema(isProblem: boolean, view: Components, document: JsonSchema): JsonSchema {
  const [name, schema] = [isProblem ? 'Problem' : 'HttpError', view.spell(ordinarySchema(isProblem))]
  const known = (((document.components ??= {}).schemas ??= {})[name] ??= schema)
  return isDeepStrictEqual(known, schema) ? { $ref: COMPONENTS + name } : schema
}

/** Swagger UI fills a form from each field's own example, so a form cannot share a component with JSON. */
export function fillForms(
  { requestBody }: Operation,
  plan: RoutePlan,
  view: Components,
  sampler: Sampler,
  document: JsonSchema,
): void {
  for (const { mediaType, node, layout } of plan.body?.formats ?? []) {
    const [media, dto] = [requestBody?.content?.[mediaType], dtoOf(extrasOf(node).type)]
    if (layout !== 'form' || !dto || !media?.schema) continue
    const component = componentOf(media.schema.allOf?.[0] ?? media.schema, document)
    const { example: _example, examples: _examples, ...form } = asJson(component ?? media.schema)
    media.schema = form
    const object = view.schemas.object(dto, 'form')
    for (const { key, node: field, isText, required } of object.members) {
      const [schema, { type }] = [form.properties?.[key], extrasOf(field)]
      if (!schema || innermost(type).kind === 'file' || (schema.items ?? schema).format === 'binary') continue
      const value = own(sampler.object(object)?.fields ?? {}, key)
      if (value !== undefined) setExample(schema, view.shown(value, field, { layout, isText }), view)
      else if (!required) setExample(schema, type.kind === 'slice' ? [] : '', view)
    }
  }
}
