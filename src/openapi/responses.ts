import { STATUS_CODES } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import { JSON_TYPE, PROBLEM_TYPE } from '../http/body/body-format.js'
import type { Response } from '../http/response.js'
import type { RefusalPlan, RoutePlan, StatusPlan } from '../http/route-plan.js'
import { dtoOf } from '../model/type.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { goesIn, isDemanded, isDocumented } from '../schema/struct-schema.js'
import { extrasOf, isGuarded } from '../tags/schema-extras.js'
import { mapValues, withoutUndefined } from '../util/records.js'
import { besidePlain, responseMedia } from './bodies.js'
import type { Components, Operation } from './components.js'
import { parameterObject } from './parameters.js'

function descriptionOf({ node, headers }: Response, { schemas }: Components): string | undefined {
  const dto = dtoOf(extrasOf(node).type)
  return headers?.object.node.description ?? node.description ?? (dto && schemas.object(dto, 'json').node.description)
}

function headersOf({ headers }: Response, components: Components): [string, JsonSchema][] {
  if (!headers) return []
  const { object, parameters } = headers
  const { direction, policy } = components
  return parameters
    .filter(({ member }) => isDocumented(member) && goesIn(member, 'output'))
    .map((parameter) => {
      const { member } = parameter
      const required =
        direction === 'output'
          ? policy.alwaysSendsHeader(object, member)
          : isDemanded(object, member) && !isGuarded(member.node)
      return [member.wire, parameterObject(object, parameter, required, components)]
    })
}

export function responseObject(
  status: string,
  { slot, formats }: Pick<StatusPlan, 'formats'> & Partial<StatusPlan>,
  plain: JsonSchema | undefined,
  components: Components,
): JsonSchema {
  const content = formats
    .filter(({ response }) => response.rest?.members.length !== 0)
    .map(({ mediaType, response }) => [mediaType, responseMedia(response, slot?.mediaNotes[mediaType], components)])
  const media = besidePlain(content, plain)
  const declared = formats.flatMap(({ response }) => headersOf(response, components))
  const written = mapValues((slot?.notes.headers ?? {}) as Record<string, JsonSchema>, ({ description, ...schema }) =>
    withoutUndefined({ description, schema: components.spell(schema) }),
  )
  const headers = { ...written, ...Object.fromEntries(declared) }
  const [first] = formats
  return withoutUndefined({
    description:
      slot?.notes['x-response-description'] ??
      slot?.notes.description ??
      (first && descriptionOf(first.response, components)) ??
      STATUS_CODES[status] ??
      'Default Response',
    headers: Object.keys(headers).length > 0 ? headers : undefined,
    content: status === '204' || status === '304' || Object.keys(media).length === 0 ? undefined : media,
  })
}

// Documents how an operation fails: its `errors` and its refusal.

const TEXT: JsonSchema = { type: 'string' }
const INTEGER: JsonSchema = { type: 'integer' }

const objectOf = (required: string[], properties: JsonSchema): JsonSchema => ({ type: 'object', required, properties })
const reasonFor = (status: number): string => STATUS_CODES[status] ?? 'Refused'

const ENTRIES: JsonSchema = {
  type: 'array',
  description: 'What is wrong, one entry a field.',
  items: objectOf(['in', 'path', 'rule', 'message'], {
    in: { ...TEXT, enum: ['body', 'query', 'path', 'header', 'cookie'] },
    path: { ...TEXT, description: 'A JSON Pointer, in wire names.' },
    rule: TEXT,
    param: TEXT,
    message: TEXT,
  }),
}

function refusalSchema(code: number, isProblem: boolean): JsonSchema {
  const text = (example: string): JsonSchema => ({ ...TEXT, examples: [example] })
  const [status, title] = [{ ...INTEGER, examples: [code] }, text(reasonFor(code))]
  if (isProblem) {
    const properties = { type: text('about:blank'), title, status, detail: TEXT, errors: ENTRIES }
    return objectOf(['title', 'status', 'detail', 'errors'], properties)
  }
  // `code` and `errors` are optional: the status may also come from a plain schema, or be thrown by the handler.
  const properties = { statusCode: status, code: text('FST_ERR_VALIDATION'), error: title, message: TEXT }
  return objectOf(['statusCode', 'error', 'message'], { ...properties, errors: ENTRIES })
}

/** The body of an error that has no DTO. */
export function ordinarySchema(isProblem: boolean): JsonSchema {
  return isProblem
    ? objectOf(['type', 'title', 'status'], { type: TEXT, title: TEXT, status: INTEGER, detail: TEXT, code: TEXT })
    : objectOf(['statusCode', 'error', 'message'], { statusCode: INTEGER, code: TEXT, error: TEXT, message: TEXT })
}

/** The headers of two answers under one status. Only what both require stays required. */
function eitherHeaders(first: JsonSchema = {}, second: JsonSchema = {}): JsonSchema | undefined {
  const all = mapValues<JsonSchema, JsonSchema>({ ...first, ...second }, (header, name) =>
    header.required ? { ...header, required: Boolean(first[name]?.required && second[name]?.required) } : header,
  )
  return Object.keys(all).length > 0 ? all : undefined
}

function anyOfBoth(known: JsonSchema | undefined, schema: JsonSchema): JsonSchema {
  const branches: JsonSchema[] = !known ? [] : Object.keys(known).join() === 'anyOf' ? known.anyOf : [known]
  if (branches.some((each) => isDeepStrictEqual(each, schema))) return known as JsonSchema
  return known ? { anyOf: [...branches, schema] } : schema
}

export function addFailures(
  { responses }: Operation,
  plan: RoutePlan,
  refusal: RefusalPlan,
  components: Components,
): void {
  /** What the route itself declares for the status stays beside it, as its handler may still send that. */
  function add(status: number, { content, headers, description = reasonFor(status) }: JsonSchema): void {
    const declared = responses[status] ?? responses[`${Math.floor(status / 100)}XX`] ?? responses.default
    const ours = mapValues<JsonSchema, JsonSchema>(content ?? {}, ({ schema }, mediaType) => {
      const known = declared?.content?.[mediaType]
      return { ...known, schema: anyOfBoth(known?.schema, schema) }
    })
    const all = { ...declared?.content, ...ours }
    responses[status] = withoutUndefined({
      ...declared,
      description: responses[status]?.description ?? description,
      headers: declared ? eitherHeaders(declared.headers, headers) : headers,
      content: Object.keys(all).length > 0 ? all : undefined,
    })
  }

  function addRefused(status: number, isProblem: boolean): void {
    const name = isProblem ? 'ValidationProblem' : 'ValidationError'
    const schema = components.refer({ key: ` ${name} ${status}`, name }, () => refusalSchema(status, isProblem))
    add(status, { content: { [isProblem ? PROBLEM_TYPE : JSON_TYPE]: { schema } } })
  }

  function addOrdinary(status: number): void {
    // Under a status with a schema, an ordinary error goes through that schema.
    if (plan.declares(status)) return add(status, {})
    const isProblem = refusal.problemDetails === 'all'
    const name = isProblem ? 'Problem' : 'HttpError'
    const schema = components.refer({ key: ` ${name} `, name }, () => ordinarySchema(isProblem))
    add(status, { content: { [isProblem ? PROBLEM_TYPE : JSON_TYPE]: { schema } } })
  }

  for (const { status, format } of plan.errors) {
    if (format) add(status, responseObject(String(status), { formats: [format] }, undefined, components))
    else addOrdinary(status)
  }
  if (plan.parts.length === 0) return

  const { status, problemDetails, format } = refusal
  if (format) {
    const { content, headers } = responseObject(String(status), { formats: [format] }, undefined, components)
    add(status, { headers, content })
  } else addRefused(status, problemDetails !== false)

  // Fastify itself refuses a part that has a plain schema, with a 400.
  const hasPlainParts = ['params', 'body', 'querystring', 'query', 'headers'].some((key) => key in plan.split.plain)
  if (hasPlainParts && problemDetails === 'all') addOrdinary(400)
  else if (hasPlainParts && (status !== 400 || problemDetails || format)) addRefused(400, false)
}
