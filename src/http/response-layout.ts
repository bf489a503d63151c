// Where each field of a response travels. A server writes by it, and a client reads by it.
import type { Codec } from '../codec/codec.js'
import { sendable } from '../codec/encode/encoder.js'
import { Lines, type Dto, type Events, type FieldType } from '../descriptor/descriptors.js'
import { dtoOf, isPointer, itemStreamOf, ownTypeOf, type DataType } from '../model/type.js'
import { isBarredFrom } from '../schema/references.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { extrasOf, isGuarded, itemNodeOf, type Node } from '../tags/schema-extras.js'
import { bodyOf, jsonOf, schemaOf } from '../tags/wire-name.js'
import { parameterOf, withReaders, type ParameterReader } from '../text/parameter.js'
import { BYTES_TYPE, JSON_TYPE, LINES_TYPES, bodyMemberOf, mediaTypeOf, rawFileForm } from './body/body-format.js'

export type ResponseKind = 'json' | 'file' | 'lines' | 'events'

export interface HeaderLayout {
  readonly object: ObjectSchema
  readonly parameters: readonly ParameterReader[]
}

export interface ResponseLayout {
  /** What the handler's value is. */
  readonly root: Node
  /** The body: the DTO itself, or its field with a `body` tag. */
  readonly node: Node
  readonly kind: ResponseKind
  /** The field with a `body` tag. */
  readonly carrier?: Member
  /** Set when the body is the DTO's fields that are no headers. With no members, there is no body. */
  readonly rest?: ObjectSchema
  readonly headers?: HeaderLayout
}

export function kindOf(type: DataType, isFile = false): ResponseKind {
  return isFile ? 'file' : (itemStreamOf(type)?.descriptor ?? 'json')
}

/** With a name in JSON too, the field is a header only in a request. */
function isHeader(field: ParsedField): boolean {
  return schemaOf(field)?.location === 'header' && jsonOf(field)?.name === undefined
}

export const needsBody = ({ field }: Member): boolean => bodyOf(field)?.required ?? !isPointer(field.dataType)

export function layoutOf(root: Node, codec: Codec): ResponseLayout {
  if (isGuarded(root)) sendable(root)
  const { type } = extrasOf(root)
  const dto = ownTypeOf(type)?.conversion ? undefined : dtoOf(type)
  const fields = dto ? codec.vocabulary.parse(dto).fields : []
  if (dto && fields.some((field) => bodyOf(field))) return envelopeOf(root, dto, codec)
  const whole = { root, node: sendable(root), kind: kindOf(type) }
  if (!dto || !fields.some(isHeader)) return whole
  const inHeaders = codec.schemas.parameters(dto).filter(({ field }) => isHeader(field))
  const inBody = codec.schemas.members(dto, 'json').filter(({ field }) => !isHeader(field))
  const headers = headersOf(dto, inHeaders, inBody, codec)
  return { ...whole, headers, rest: codec.schemas.assemble(dto, inBody, inHeaders) }
}

/** A DTO whose fields are the response's headers and its body. */
function envelopeOf(root: Node, dto: Dto, codec: Codec): ResponseLayout {
  const members = codec.schemas.parameters(dto)
  const carrier = bodyMemberOf(members) as Member
  const { field, node } = carrier
  const isFile = bodyOf(field)?.kind === 'file'
  if (isBarredFrom(node, 'output')) throw field.error('body', 'the body of a response cannot be writeOnly')
  if (bodyOf(field)?.kind === 'multipart') throw field.error('body', 'a response cannot be multipart')
  if (isFile && field.kind !== 'file') field.blaming('body', () => rawFileForm(field.dataType))
  const inHeaders = members.filter((other) => other !== carrier)
  return {
    root,
    node,
    kind: kindOf(field.dataType, isFile),
    carrier,
    headers: headersOf(dto, inHeaders, members, codec),
  }
}

/** `members` are the DTO's headers, and `beside` the members that make its body. */
function headersOf(dto: Dto, members: readonly Member[], beside: readonly Member[], codec: Codec): HeaderLayout {
  const parameters = withReaders(members.map((member) => parameterOf(member, 'query', codec)))
  const stray = parameters.find(({ location }) => location !== 'header')
  if (stray) throw stray.member.field.error('schema', 'beside the body of a response, a field needs location=header')
  return { object: codec.schemas.assemble(dto, members, beside), parameters }
}

/** The schema of a stream's item; for named events, that of each name's data. */
export function itemNodesOf(list: Node, codec: Codec): (readonly [name: string | undefined, node: Node])[] {
  const { of, isNamed } = itemStreamOf(extrasOf(list).type) as Events<Record<string, FieldType>>
  if (!isNamed) return [[undefined, itemNodeOf(list)]]
  return Object.entries(of).map(([name, type]) => [name, itemNodeOf(sendable(codec.prepare(new Lines(type))))])
}

export const EVENTS_TYPE = 'text/event-stream'

/** Given the media types that the route `produces`. */
export function mediaTypesOf(kind: ResponseKind, produces: readonly string[] | undefined): readonly string[] {
  switch (kind) {
    case 'json':
      return produces ?? [JSON_TYPE]
    case 'file':
      return produces ?? [BYTES_TYPE]
    case 'lines': {
      const listed = produces?.filter((type) => mediaTypeOf(type) !== JSON_TYPE)
      return listed?.length ? listed : [LINES_TYPES[0]]
    }
    case 'events':
      return [EVENTS_TYPE]
  }
}

/** Whether the body always goes out item by item. */
export const isStreamed = ({ kind }: ResponseLayout): boolean => kind === 'lines' || kind === 'events'
