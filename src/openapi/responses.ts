import { STATUS_CODES } from 'node:http'
import { isDeepStrictEqual } from 'node:util'
import { JSON_TYPE, PROBLEM_TYPE } from '../http/body/body-format.js'
import type { Response } from '../http/response.js'
import type { RefusalPlan, RoutePlan, StatusPlan } from '../http/route-plan.js'
import { dtoOf } from '../model/type.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { isOnSide } from '../schema/struct-schema.js'
import { IN_JSON, orNull } from '../schema/view.js'
import { extrasOf } from '../tags/schema-extras.js'
import { mapValues, withoutUndefined } from '../util/records.js'
import type { Components, Operation } from './components.js'
import { parameterObject } from './parameters.js'
import { refusalSchema } from './refusal-schema.js'
import { besidePlain, rawFileSchema, withExample } from './request-body.js'

function descriptionOf({ node, headers }: Response, { schemas }: Components): string | undefined {
  const dto = dtoOf(extrasOf(node).type)
  return headers?.object.node.description ?? node.description ?? (dto && schemas.object(dto, 'json').node.description)
}

function bodySchema({ node, isFile, rest }: Response, components: Components): JsonSchema {
  if (isFile) return rawFileSchema(node, components)
  if (!rest) return components.spell(components.node(node, IN_JSON))
  const mayBeNull = components.schemas.allowsNull(extrasOf(node).type, 'json')
  return components.spell(mayBeNull ? orNull(components.object(rest)) : components.object(rest))
}

export function responseObject(
  status: string,
  { slot, formats }: Pick<StatusPlan, 'formats'> & Partial<StatusPlan>,
  plain: JsonSchema | undefined,
  components: Components,
): JsonSchema {
  const content = formats
    .filter(({ response }) => response.rest?.members.length !== 0)
    .map(({ mediaType, response }) => [
      mediaType,
      withExample(
        { ...slot?.mediaNotes[mediaType], schema: bodySchema(response, components) },
        response.isFile ? {} : components.exampleOf(response.rest ?? response.node, 'output'),
      ),
    ])
  const media = besidePlain(content, plain)
  const declared = formats.flatMap(({ response: { headers } }) =>
    (headers?.parameters ?? [])
      .filter(({ member }) => isOnSide(member, 'docs') && isOnSide(member, 'output'))
      .map((parameter) => {
        const { object } = headers as NonNullable<typeof headers>
        return [
          parameter.member.wire,
          parameterObject(
            object,
            parameter,
            components.policy.isRequiredOn(object, parameter.member, 'output'),
            components,
          ),
        ]
      }),
  )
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

/** The headers of two answers under one status. Only what both require stays required. */
function eitherHeaders(first: JsonSchema = {}, second: JsonSchema = {}): JsonSchema | undefined {
  const all = mapValues<JsonSchema, JsonSchema>({ ...first, ...second }, (header, name) =>
    header.required ? { ...header, required: Boolean(first[name]?.required && second[name]?.required) } : header,
  )
  return Object.keys(all).length > 0 ? all : undefined
}

/** What the route itself declares for the status stays beside ours: its handler may still send that. */
export function addRefusal(
  { responses }: Operation,
  plan: RoutePlan,
  refusal: RefusalPlan,
  components: Components,
): void {
  function add(status: number, { content, headers }: JsonSchema): void {
    const declared = responses[status] ?? responses['4XX'] ?? responses.default
    const ours = mapValues<JsonSchema, JsonSchema>(content ?? {}, ({ schema, example }, mediaType) => {
      const known = declared?.content?.[mediaType]
      const differs = known?.schema && !isDeepStrictEqual(known.schema, schema)
      return withExample(
        { ...known, schema: differs ? { anyOf: [known.schema, schema] } : schema },
        withoutUndefined({ example }),
      )
    })
    responses[status] = withoutUndefined({
      ...declared,
      description: responses[status]?.description ?? STATUS_CODES[status] ?? 'Refused',
      headers: declared ? eitherHeaders(declared.headers, headers) : headers,
      content: { ...declared?.content, ...ours },
    })
  }
  const builtIn = (status: number, isProblem: boolean): JsonSchema => {
    const name = isProblem ? 'ValidationProblem' : 'ValidationError'
    const schema = components.shared(`${name} ${status}`, name, () => refusalSchema(status, isProblem))
    return { content: { [isProblem ? PROBLEM_TYPE : JSON_TYPE]: { schema } } }
  }
  const { status, problemDetails, format } = refusal
  add(
    status,
    format
      ? responseObject(String(status), { formats: [format] }, undefined, components)
      : builtIn(status, problemDetails),
  )
  // A plain part is Fastify's to refuse.
  const hasPlainParts = ['params', 'body', 'querystring', 'query', 'headers'].some((key) => key in plan.split.plain)
  if (hasPlainParts && (status !== 400 || problemDetails || format)) add(400, builtIn(400, false))
}
