// The document's entry for each kind of body.
import type { Dto } from '../descriptor/descriptors.js'
import { JSON_TYPE, bodyMemberOf, type BodyFormat } from '../http/body/body-format.js'
import type { RequestPart } from '../http/request-part.js'
import type { Response } from '../http/response.js'
import type { RoutePlan } from '../http/route-plan.js'
import { FAILURE, type Framing } from '../http/streams/framing.js'
import { bare, dtoOf, holdsFile, innermost, isEither, namedOf, type DataType } from '../model/type.js'
import { fileLimitsOf } from '../rules/rule-plan.js'
import { splitAnnotations, type JsonSchema } from '../schema/json-schema.js'
import { isDocumented, type Member } from '../schema/struct-schema.js'
import { IN_JSON, orNull } from '../schema/view.js'
import { extrasOf, itemNodeOf, type Node } from '../tags/schema-extras.js'
import { withoutUndefined } from '../util/records.js'
import type { Components, Operation } from './components.js'
import { styleOf } from './parameters.js'

/** The DTOs' media types come first, and outrank a plain schema for the same type, as they do in the server. */
export function besidePlain(content: (string | JsonSchema)[][], plain: JsonSchema | undefined): JsonSchema {
  const ours = Object.fromEntries(content)
  return { ...ours, ...plain?.content, ...ours }
}

export function rawFileSchema(node: Node, components: Components): JsonSchema {
  return components.spell({
    ...splitAnnotations(components.node(node, { layout: 'form' }))[0],
    type: 'string',
    format: 'binary',
  })
}

/** Before 3.2, `schema` describes the whole body. Given an item there, a generated client parses the stream as one. */
function perItem(item: JsonSchema, { context }: Components): JsonSchema {
  return context.is32 ? { itemSchema: item } : { schema: { type: 'string' }, 'x-itemSchema': item }
}

export function linesMedia(node: Node, components: Components): JsonSchema {
  return perItem(components.item(itemNodeOf(node)), components)
}

function jsonSchema({ node, rest }: Response, components: Components): JsonSchema {
  if (!rest) return components.spell(components.node(node, IN_JSON))
  const mayBeNull = components.schemas.allowsNull(extrasOf(node).type, 'json')
  return components.spell(mayBeNull ? orNull(components.object(rest)) : components.object(rest))
}

const FAILURE_DATA: JsonSchema = {
  type: 'object',
  description: 'An error with a status under 500 gives `status` and `body`. Any other gives only `message`.',
  properties: {
    status: { type: 'integer', minimum: 400, maximum: 499 },
    body: {},
    message: { type: 'string', enum: [FAILURE.message] },
  },
}

function eventsSchema({ items }: Framing, components: Components): JsonSchema {
  function event(name: string | undefined, json: JsonSchema, more?: JsonSchema): JsonSchema {
    // OpenAPI 3.2 describes an event's data as text that holds JSON.
    const data = components.context.is32 ? { type: 'string', contentMediaType: JSON_TYPE, contentSchema: json } : json
    if (name === undefined) return { type: 'object', required: ['data'], properties: { data } }
    const properties = { event: { type: 'string', enum: [name] }, data, ...more }
    return { type: 'object', title: name, required: ['event', 'data'], properties }
  }
  const branches = [
    ...items.map(([name, node]) =>
      event(name, components.item(node), { id: { type: 'string' }, retry: { type: 'integer', minimum: 0 } }),
    ),
    { ...event('error', components.spell(FAILURE_DATA)), description: 'The last event of a stream that has failed.' },
  ]
  const mayOverlap = items.some(([name]) => name === undefined || name === 'error')
  return { [mayOverlap ? 'anyOf' : 'oneOf']: branches }
}

/** `notes` is what the route has written beside the schema. */
export function responseMedia(response: Response, notes: JsonSchema | undefined, components: Components): JsonSchema {
  const { kind, node, framing } = response
  switch (kind) {
    case 'json':
      return { ...notes, schema: jsonSchema(response, components) }
    case 'file':
      return { ...notes, schema: rawFileSchema(node, components) }
    case 'lines':
      return { ...notes, ...linesMedia(node, components) }
    case 'events':
      return { ...notes, ...perItem(eventsSchema(framing as Framing, components), components) }
  }
}

/** A part cannot be null, and an example in base64 would mislead. */
function asBinary(given: JsonSchema, node: Node): JsonSchema {
  const { type, item } = extrasOf(node)
  const [{ examples: _examples, ...annotations }, rest] = splitAnnotations(given)
  if (!item) return { ...annotations, type: 'string', format: 'binary' }
  if (type.kind !== 'slice') return given
  const { $ref, ...list } = rest.anyOf?.[0] ?? rest
  return { ...list, ...annotations, type: 'array', items: asBinary($ref ? {} : list.items, item) }
}

/** In multipart, bytes travel as a file, and not as base64. Undefined for a DTO that has none. */
function withBinaryParts(type: DataType, components: Components): JsonSchema | undefined {
  const dto = dtoOf(type) as Dto
  const parts = components.schemas
    .object(dto, 'form')
    .members.filter(
      (member) => member.isText && components.shows(member) && innermost(extrasOf(member.node).type).kind === 'bytes',
    )
  if (parts.length === 0) return undefined
  const schema = components.composite(dto, { layout: 'form' })
  for (const { key, node } of parts) schema.properties[key] = asBinary(schema.properties[key], node)
  return schema
}

/** The media types that `mimetype` allows a file, or the files of an array. */
function fileEncoding({ node }: Member): JsonSchema | undefined {
  const { mediaTypes } = fileLimitsOf(extrasOf(extrasOf(node).item ?? node).steps)
  return mediaTypes && { contentType: mediaTypes.join(', ') }
}

/** JSON cannot carry a file, so what holds one comes key by key. */
function documentEncoding({ field }: Member, isMultipart: boolean): JsonSchema {
  return isMultipart && holdsFile(field.dataType) ? { style: 'deepObject', explode: true } : { contentType: JSON_TYPE }
}

function mediaObject({ node, layout, readAs, form }: BodyFormat, components: Components): JsonSchema {
  if (readAs === 'bytes' || readAs === 'stream') return { schema: rawFileSchema(node, components) }
  if (readAs === 'lines') return linesMedia(node, components)
  const encodings = [
    ...(form?.parameters ?? [])
      .filter(({ shape }) => shape.form !== 'scalar')
      .map((parameter) => [parameter.member, styleOf(parameter)] as const),
    // An `either` is JSON or plain text by its member, as OpenAPI has it by default.
    ...(form?.documents ?? [])
      .filter(({ field }) => !isEither(field.dataType))
      .map((member) => [member, documentEncoding(member, readAs === 'multipart')] as const),
    ...(form?.files ?? []).map((member) => [member, fileEncoding(member)] as const),
  ]
    .filter(([member, encoding]) => encoding && components.shows(member))
    .map(([{ wire }, encoding]) => [wire, encoding])
  const schema = components.node(node, { layout, isText: layout === 'xml' })
  const type = bare(extrasOf(node).type)
  // Swagger UI can fill in no XML without a name for the root.
  if (layout === 'xml' && !(namedOf(type) && schema.$ref)) {
    schema.xml ??= { name: namedOf(type)?.name ?? 'body', ...(type.kind === 'slice' && { wrapped: true }) }
  }
  return {
    schema: components.spell((readAs === 'multipart' && withBinaryParts(type, components)) || schema),
    ...(encodings.length > 0 && { encoding: Object.fromEntries(encodings) }),
  }
}

export function addBody(
  operation: Operation,
  { body, object }: RequestPart,
  plan: RoutePlan,
  components: Components,
): void {
  const carrier = object && bodyMemberOf(object.members)
  if (!body || (carrier && !isDocumented(carrier))) return
  const slot = plan.split.parts.get('body')
  const content = body.formats.map((format) => [
    format.mediaType,
    { ...slot?.mediaNotes[format.mediaType], ...mediaObject(format, components) },
  ])
  operation.requestBody = withoutUndefined({
    description: slot?.notes.description ?? carrier?.node.description,
    required: object && carrier ? components.isRequired(object, carrier) : body.required,
    content: besidePlain(content, operation.requestBody),
  })
}
