// Completes an operation that @fastify/swagger wrote from the plain part of a route's schema.
import { STATUS_CODES } from 'node:http'
import { bodyMemberOf } from '../http/body/body-field.js'
import { JSON_TYPE, type BodyFormat } from '../http/body/body-format.js'
import type { Parameter } from '../http/parameters/parameter.js'
import type { RequestPart } from '../http/request-part.js'
import type { Response } from '../http/response.js'
import type { RoutePlan, StatusPlan } from '../http/route-plan.js'
import { listUnstated, mapValues, splitAnnotations, type JsonSchema } from '../schema/json-schema.js'
import { dependenciesOn, isOnSide, isRequiredOn, type ObjectSchema } from '../schema/struct-schema.js'
import { IN_JSON } from '../schema/view.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import type { Components } from './components.js'
import { VALIDATION_ERROR, VALIDATION_PROBLEM } from './refusal-schema.js'

/** Operations, like schemas, are open-ended JSON. */
export type Operation = JsonSchema

export interface DocumentedRoute {
  readonly plan: RoutePlan
  /** The route's `links` for the statuses that have DTOs. */
  readonly links: Readonly<Record<string, unknown>>
}

export function completeOperation(
  operation: Operation,
  { plan, links }: DocumentedRoute,
  components: Components,
  problemDetails: boolean,
): void {
  for (const part of plan.parts) {
    addParameters(operation, part, components)
    addBody(operation, part, plan, components)
  }
  // Put last, where readers look for them.
  const { responses } = operation
  delete operation.responses
  operation.responses = responses
  for (const [status, statusPlan] of plan.statuses) {
    const key = status === 'default' ? status : status.toUpperCase()
    operation.responses[key] = {
      ...responseObject(status, statusPlan, operation.responses[key], components),
      ...(status in links && { links: links[status] }),
    }
  }
  if (plan.parts.length > 0) addRefusal(operation, plan, components, problemDetails)
}

/** What a parameter and a response header have in common. */
function parameterObject(
  object: ObjectSchema,
  { member, shape, style, explode }: Parameter,
  required: boolean,
  components: Components,
): JsonSchema {
  const { description = member.node.description, deprecated, ...schema } = components.member(object, member)
  const needed = dependenciesOn(object, 'docs').filter(([trigger]) => trigger.key === member.key)
  listUnstated(
    schema,
    needed.map(([, { wire }]) => `requires=${wire}`),
  )
  const hasOwnStyle = shape.form !== 'scalar' || (style !== 'form' && style !== 'simple')
  return withoutUndefined({
    required,
    description,
    deprecated,
    ...(hasOwnStyle && { style, explode }),
    // Swagger UI fills a parameter's box from here only.
    example: schema.examples?.[0] ?? (schema.$ref && member.node.examples?.[0]),
    schema: components.spell(schema),
  })
}

function addParameters(operation: Operation, { parameters, object }: RequestPart, components: Components): void {
  if (!object) return
  const ours = parameters
    .filter(({ member }) => isOnSide(member, 'docs') && isOnSide(member, 'input'))
    .map((parameter) => {
      const required = parameter.location === 'path' || isRequiredOn(object, parameter.member, 'docs')
      return {
        name: parameter.member.wire,
        in: parameter.location,
        ...parameterObject(object, parameter, required, components),
      }
    })
  const others = (operation.parameters ?? []).filter(
    (known: JsonSchema) => !ours.some((each) => each.name === known.name && each.in === known.in),
  )
  if (ours.length > 0) operation.parameters = [...others, ...ours]
}

function rawFileSchema(node: Node, components: Components): JsonSchema {
  return components.spell({
    ...splitAnnotations(components.node(node, { layout: 'form' }))[0],
    type: 'string',
    format: 'binary',
  })
}

function mediaObject({ node, layout, reading, form }: BodyFormat, components: Components): JsonSchema {
  if (reading === 'bytes' || reading === 'stream') return { schema: rawFileSchema(node, components) }
  const encodings = [
    ...(form?.parameters ?? [])
      .filter(({ shape }) => shape.form !== 'scalar')
      .map(({ member, style, explode }) => [member, { style, explode }] as const),
    ...(form?.documents ?? []).map((member) => [member, { contentType: JSON_TYPE }] as const),
  ]
    .filter(([member]) => isOnSide(member, 'docs'))
    .map(([{ wire }, encoding]) => [wire, encoding])
  return {
    schema: components.spell(components.node(node, { layout })),
    ...(encodings.length > 0 && { encoding: Object.fromEntries(encodings) }),
  }
}

function addBody(operation: Operation, { body, object }: RequestPart, plan: RoutePlan, components: Components): void {
  const carrier = object && bodyMemberOf(object.members)
  if (!body || (carrier && !isOnSide(carrier, 'docs'))) return
  const slot = plan.split.parts.get('body')
  const content = body.formats.map((format) => [
    format.mediaType,
    { ...slot?.mediaNotes[format.mediaType], ...mediaObject(format, components) },
  ])
  operation.requestBody = withoutUndefined({
    description: slot?.notes.description ?? carrier?.node.description,
    required: object && carrier ? isRequiredOn(object, carrier, 'docs') : body.required,
    content: besidePlain(content, operation.requestBody),
  })
}

function descriptionOf({ node, headers }: Response, { schemas }: Components): string | undefined {
  const { type } = extrasOf(node)
  const body = type.kind === 'struct' ? schemas.struct(type.struct, 'json') : undefined
  return (
    headers?.object.node.description ?? node.description ?? (body && 'node' in body ? body.node.description : undefined)
  )
}

function responseObject(
  status: string,
  { slot, formats }: StatusPlan,
  plain: JsonSchema | undefined,
  components: Components,
): JsonSchema {
  const content = formats.map(({ mediaType, response: { node, isFile } }) => [
    mediaType,
    {
      ...slot.mediaNotes[mediaType],
      schema: isFile ? rawFileSchema(node, components) : components.spell(components.node(node, IN_JSON)),
    },
  ])
  const declared = formats.flatMap(({ response: { headers } }) =>
    (headers?.parameters ?? [])
      .filter(({ member }) => isOnSide(member, 'docs') && isOnSide(member, 'output'))
      .map((parameter) => {
        const { object } = headers as NonNullable<typeof headers>
        return [
          parameter.member.wire,
          parameterObject(object, parameter, isRequiredOn(object, parameter.member, 'output'), components),
        ]
      }),
  )
  const written = mapValues((slot.notes.headers ?? {}) as Record<string, JsonSchema>, ({ description, ...schema }) =>
    withoutUndefined({ description, schema: components.spell(schema) }),
  )
  const headers = { ...written, ...Object.fromEntries(declared) }
  const [first] = formats
  return withoutUndefined({
    description:
      slot.notes['x-response-description'] ??
      slot.notes.description ??
      (first && descriptionOf(first.response, components)) ??
      STATUS_CODES[status] ??
      'Default Response',
    headers: Object.keys(headers).length > 0 ? headers : undefined,
    content: status === '204' || status === '304' ? undefined : besidePlain(content, plain),
  })
}

/** The route's own 400 stays beside ours: its handler may still send that. */
function addRefusal(operation: Operation, plan: RoutePlan, components: Components, problemDetails: boolean): void {
  const { responses } = operation
  const declared = responses['400'] ?? responses['4XX'] ?? responses.default
  const content = { ...declared?.content }
  const add = (mediaType: string, schema: JsonSchema): void => {
    const known = content[mediaType]
    content[mediaType] = { ...known, schema: known?.schema ? { anyOf: [known.schema, schema] } : schema }
  }
  if (problemDetails) add('application/problem+json', components.shared('ValidationProblem', VALIDATION_PROBLEM))
  const hasPlainParts = ['params', 'body', 'querystring', 'query', 'headers'].some((key) => key in plan.split.plain)
  if (!problemDetails || hasPlainParts) add(JSON_TYPE, components.shared('ValidationError', VALIDATION_ERROR))
  responses['400'] = { ...declared, description: responses['400']?.description ?? 'Bad Request', content }
}

/** The DTOs' media types come first, and outrank a plain schema for the same type, as they do in the server. */
function besidePlain(content: (string | JsonSchema)[][], plain: JsonSchema | undefined): JsonSchema {
  const ours = Object.fromEntries(content)
  return { ...ours, ...plain?.content, ...ours }
}

function withoutUndefined(object: JsonSchema): JsonSchema {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined))
}
