// Documents how an operation fails: its `errors` and its refusal.
import { STATUS_CODES } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import { JSON_TYPE, PROBLEM_TYPE } from '../http/body/body-format.js'
import type { RefusalPlan, RoutePlan } from '../http/route-plan.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { mapValues, withoutUndefined } from '../util/records.js'
import type { Components } from './components.js'
import { type Operation } from './components.js'
import { ordinaryErrorSchema, refusalSchema } from './error-schemas.js'
import { responseObject } from './responses.js'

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
  const reasonFor = (status: number): string => STATUS_CODES[status] ?? 'Refused'
  const declaredFor = (status: number): JsonSchema | undefined =>
    responses[status] ?? responses[`${Math.floor(status / 100)}XX`] ?? responses.default

  /** What the route itself declares for the status stays beside it, as its handler may still send that. */
  function add(status: number, { content, headers, description = reasonFor(status) }: JsonSchema): void {
    const declared = declaredFor(status)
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

  function builtIn(key: string, name: string, isProblem: boolean, make: () => JsonSchema): JsonSchema {
    const schema = components.refer({ key: ` ${name} ${key}`, name }, make)
    return { content: { [isProblem ? PROBLEM_TYPE : JSON_TYPE]: { schema } } }
  }

  function refused(status: number, isProblem: boolean): JsonSchema {
    const name = isProblem ? 'ValidationProblem' : 'ValidationError'
    return builtIn(String(status), name, isProblem, () => refusalSchema(status, isProblem))
  }

  /** Under a status with a schema, an ordinary error goes through that schema. */
  function addOrdinary(status: number): void {
    const isProblem = refusal.problemDetails === 'all'
    const make = (): JsonSchema => ordinaryErrorSchema(isProblem)
    const name = isProblem ? 'Problem' : 'HttpError'
    add(status, plan.declares(status) ? {} : builtIn('', name, isProblem, make))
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
  } else add(status, refused(status, problemDetails !== false))

  // A plain part is Fastify's to refuse.
  const hasPlainParts = ['params', 'body', 'querystring', 'query', 'headers'].some((key) => key in plan.split.plain)
  if (hasPlainParts && problemDetails === 'all') addOrdinary(400)
  else if (hasPlainParts && (status !== 400 || problemDetails || format)) add(400, refused(400, false))
}
