import type { Dto } from '../descriptor/descriptors.js'
import { bodyMemberOf } from '../http/body/body-field.js'
import { JSON_TYPE, type BodyFormat } from '../http/body/body-format.js'
import type { RequestPart } from '../http/request-part.js'
import type { RoutePlan } from '../http/route-plan.js'
import { bare, dtoOf, isEither, type DataType } from '../model/type.js'
import { childrenOf, innermost } from '../model/walk.js'
import { fileLimitsOf } from '../rules/rule-plan.js'
import { splitAnnotations, type JsonSchema } from '../schema/json-schema.js'
import { isDocumented, type Member } from '../schema/struct-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { withoutUndefined } from '../util/records.js'
import { walk } from '../util/walk.js'
import type { Components, Operation } from './components.js'
import { besidePlain, linesMedia, rawFileSchema } from './media.js'
import { styleOf } from './parameters.js'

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

function holdsFile(root: DataType): boolean {
  const seen = new Set<unknown>()
  let isFound = false
  walk(root, (type) => {
    isFound ||= type.kind === 'file'
    const key = 'descriptor' in type ? type.descriptor : type
    if (isFound || seen.has(key)) return []
    seen.add(key)
    return childrenOf(type)
  })
  return isFound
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

function mediaObject({ node, layout, reading, form }: BodyFormat, components: Components): JsonSchema {
  if (reading === 'bytes' || reading === 'stream') return { schema: rawFileSchema(node, components) }
  if (reading === 'lines') return linesMedia(node, components)
  const encodings = [
    ...(form?.parameters ?? [])
      .filter(({ shape }) => shape.form !== 'scalar')
      .map((parameter) => [parameter.member, styleOf(parameter)] as const),
    // An `either` is JSON or plain text by its member, as OpenAPI has it by default.
    ...(form?.documents ?? [])
      .filter(({ field }) => !isEither(field.dataType))
      .map((member) => [member, documentEncoding(member, reading === 'multipart')] as const),
    ...(form?.files ?? []).map((member) => [member, fileEncoding(member)] as const),
  ]
    .filter(([member, encoding]) => encoding && components.shows(member))
    .map(([{ wire }, encoding]) => [wire, encoding])
  const schema = components.node(node, { layout, isText: layout === 'xml' })
  const type = bare(extrasOf(node).type)
  // Swagger UI can fill in no XML without a name for the root.
  if (layout === 'xml' && !('descriptor' in type && schema.$ref)) {
    schema.xml ??= {
      name: ('descriptor' in type && type.descriptor.name) || 'body',
      ...(type.kind === 'slice' && { wrapped: true }),
    }
  }
  return {
    schema: components.spell((reading === 'multipart' && withBinaryParts(type, components)) || schema),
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
