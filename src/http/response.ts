import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import { sendable } from '../codec/encode/encoder.js'
import { fieldOf, hasFields, refuseMisnamed, viaToJSON } from '../codec/encode/given-forms.js'
import { Mismatch } from '../codec/encode/mismatch.js'
import { visibilityOf } from '../codec/encode/visibility.js'
import { labelOf, type Dto } from '../descriptor/descriptors.js'
import { dtoOf, isPointer, ownTypeOf } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { isBarredFrom } from '../schema/references.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { EXTRAS, extrasOf, isGuarded, type Node } from '../tags/schema-extras.js'
import { bodyOf, jsonOf, schemaOf, wireName } from '../tags/wire-name.js'
import { bodyMemberOf, rawFileForm } from './body/body-format.js'
import {
  bodyWriter,
  headersOf,
  kindOf,
  objectWriter,
  type HeaderSink,
  type ResponseHeaders,
  type ResponseKind,
} from './response-kinds.js'
import { isAsyncIterable, itemSourceOf, type Framing } from './streams/framing.js'

/** What one DTO makes of a handler's value. */
export interface Response {
  /** What the handler's value is. */
  readonly root: Node
  /** The body: the DTO itself, or its field with a `body` tag. */
  readonly node: Node
  readonly kind: ResponseKind
  /** Set when the body may be given item by item. */
  readonly framing?: Framing
  /** The body, within what the handler gives. Undefined if it is hidden from the request. */
  bodyIn(value: unknown, request: unknown): unknown
  /** Set when the body is the DTO's fields that are no headers. With no members, there is no body. */
  readonly rest?: ObjectSchema
  readonly headers?: ResponseHeaders
  /** Gives the payload. Throws, before any header is set, on a value that the DTO does not describe. */
  readonly write: (value: unknown, sink?: HeaderSink, request?: unknown) => unknown
  /** A thrown error as a value for `write`. `others` are what a tag's `visible` finds beside the fields. */
  fieldsOf(error: object, others: object): unknown
}

/** `limits` is given when the rules are to run on responses too. */
export function responseOf(root: Node, codec: Codec, limits: Limits | undefined): Response {
  if (isGuarded(root)) sendable(root)
  const { type } = extrasOf(root)
  const dto = ownTypeOf(type)?.conversion ? undefined : dtoOf(type)
  const fields = dto ? codec.vocabulary.parse(dto).fields : []
  if (dto && fields.some((field) => bodyOf(field))) return { root, ...envelopeOf(dto, codec, limits) }
  const kind = kindOf(type)
  const { write: writeBody, framing } = bodyWriter(kind, root, 'the response', codec, limits)
  const whole: Response = {
    root,
    node: sendable(root),
    kind,
    bodyIn: (value) => value,
    fieldsOf: (error, others) => fieldsOfError(error, others, root, codec),
    framing,
    write: (value, _sink, request) => writeBody(value, request),
  }
  if (!dto || !fields.some(isHeader)) return whole

  const inHeaders = codec.schemas.parameters(dto).filter(({ field }) => isHeader(field))
  const inBody = codec.schemas.members(dto, 'json').filter(({ field }) => !isHeader(field))
  const headers = headersOf(dto, inHeaders, inBody, codec, limits)
  const rest = codec.schemas.assemble(dto, inBody, inHeaders)
  const writeRest = objectWriter(rest, codec, limits)
  function write(value: unknown, sink?: HeaderSink, request?: unknown): unknown {
    if (value === null) return whole.write(value)
    const payload = inBody.length > 0 ? writeRest(value, request) : undefined
    headers.write(value, sink, request)
    return payload
  }
  return { ...whole, rest, headers, write }
}

/** With a name in JSON too, the field is a header only in a request. */
function isHeader(field: ParsedField): boolean {
  return schemaOf(field)?.location === 'header' && jsonOf(field)?.name === undefined
}

/** An error has its properties under field names, or under wire names as for a plain schema. */
function fieldsOfError(error: object, others: object, node: Node, { vocabulary }: Codec): Parent {
  const dto = dtoOf(extrasOf(node).type)
  if (!dto) return error as Parent
  const { fields } = vocabulary.parse(dto)
  const read = (field: ParsedField): unknown =>
    Reflect.get(error, field.name in error ? field.name : wireName(field, 'json'))
  // An error's own `toJSON` would be written in place of the fields.
  return { ...others, toJSON: undefined, ...Object.fromEntries(fields.map((field) => [field.name, read(field)])) }
}

/** A DTO whose fields are the response's headers and its body. */
function envelopeOf(dto: Dto, codec: Codec, limits: Limits | undefined): Omit<Response, 'root'> {
  const members = codec.schemas.parameters(dto)
  const member = bodyMemberOf(members) as Member
  const { field, node } = member

  const { kind, required = !isPointer(field.dataType) } = bodyOf(field) ?? {}
  const isFile = kind === 'file'
  if (isBarredFrom(node, 'output')) throw field.error('body', 'the body of a response cannot be writeOnly')
  if (kind === 'multipart') throw field.error('body', 'a response cannot be multipart')
  if (isFile && field.kind !== 'file') field.blaming('body', () => rawFileForm(field.dataType))

  const inHeaders = members.filter((other) => other !== member)
  const headers = headersOf(dto, inHeaders, members, codec, limits)
  const label = `${labelOf(dto)}: field ${field.name}`
  const responseKind = kindOf(field.dataType, isFile)
  const guard = extrasOf(node).guards?.[0]?.[0]
  if (guard && responseKind !== 'json') {
    throw field.error(guard.name, 'a file or a stream that is the body cannot be hidden; refuse the request in a hook')
  }
  const isVisible = visibilityOf(member) ?? (() => true)
  const shown = guard ? { ...node, [EXTRAS]: { ...extrasOf(node), guards: undefined } } : node
  const { write: writeBody, framing } = bodyWriter(responseKind, shown, label, codec, limits)

  function write(value: unknown, sink?: HeaderSink, request?: unknown): unknown {
    const holder = viaToJSON(value)
    if (!hasFields(holder)) throw new Mismatch(`${labelOf(dto)} must be an object`, holder)
    const body = fieldOf(holder, field.name)
    if (!isVisible(holder, request)) {
      // Nothing will read the items, so a database cursor would stay open.
      if (isAsyncIterable(body)) new Promise((resolve) => resolve(itemSourceOf(body).close())).catch(() => {})
      return headers.write(value, sink, request)
    }
    if (body === undefined) refuseMisnamed(holder, headers.object, member)
    if (body === undefined && required) throw new TypeError(`${label} is required`)
    const payload = body === undefined ? undefined : writeBody(body, request)
    headers.write(value, sink, request)
    return payload
  }
  function fieldsOf(error: object, others: object): Parent {
    const fields = fieldsOfError(error, others, headers.object.node, codec)
    return { ...fields, [field.name]: fields[field.name] ?? fieldsOfError(error, others, node, codec) }
  }
  function bodyIn(value: unknown, request: unknown): unknown {
    const holder = viaToJSON(value)
    return hasFields(holder) && isVisible(holder, request) ? fieldOf(holder, field.name) : undefined
  }
  return { node, kind: responseKind, framing, bodyIn, headers, write, fieldsOf }
}

/** Whether the body always goes out item by item. */
export const isStreamed = ({ kind, framing }: Response): boolean => framing !== undefined && kind !== 'json'
