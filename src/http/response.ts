import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import { fieldOf, hasFields, refuseMisnamed, viaToJSON } from '../codec/encode/given-forms.js'
import { Mismatch } from '../codec/encode/mismatch.js'
import { visibilityOf } from '../codec/encode/visibility.js'
import { labelOf } from '../descriptor/descriptors.js'
import { dtoOf } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import type { Member } from '../schema/struct-schema.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { wireName } from '../tags/wire-name.js'
import { bodyWriter, headersOf, objectWriter, type HeaderSink, type ResponseHeaders } from './response-kinds.js'
import { layoutOf, needsBody, type ResponseKind, type ResponseLayout } from './response-layout.js'
import { itemSourceOf, type Framing } from './streams/framing.js'
import { isAsyncIterable } from '../util/iterables.js'

/** What one DTO makes of a handler's value. */
export interface Response extends ResponseLayout {
  /** Set when the body may be given item by item. */
  readonly framing?: Framing
  /** The body, within what the handler gives. Undefined if it is hidden from the request. */
  bodyIn(value: unknown, request: unknown): unknown
  readonly headers?: ResponseHeaders
  /** Gives the payload. Throws, before any header is set, on a value that the DTO does not describe. */
  readonly write: (value: unknown, sink?: HeaderSink, request?: unknown) => unknown
  /** A thrown error as a value for `write`. `others` are what a tag's `visible` finds beside the fields. */
  fieldsOf(error: object, others: object): unknown
}

/** `limits` is given when the rules are to run on responses too. */
export function responseOf(root: Node, codec: Codec, limits: Limits | undefined): Response {
  const layout = layoutOf(root, codec)
  const { kind, carrier, rest } = layout
  const headers = layout.headers && headersOf(layout.headers, codec, limits)
  if (carrier && headers) return { ...layout, headers, ...envelopeOf(carrier, kind, headers, codec, limits) }
  const { write: writeBody, framing } = bodyWriter(kind, root, 'the response', codec, limits)
  const whole: Response = {
    root,
    node: root,
    kind,
    bodyIn: (value) => value,
    fieldsOf: (error, others) => fieldsOfError(error, others, root, codec),
    framing,
    write: (value, _sink, request) => writeBody(value, request),
  }
  if (!rest || !headers) return whole

  const writeRest = objectWriter(rest, codec, limits)
  function write(value: unknown, sink?: HeaderSink, request?: unknown): unknown {
    if (value === null) return whole.write(value)
    const payload = rest?.members.length ? writeRest(value, request) : undefined
    headers?.write(value, sink, request)
    return payload
  }
  return { ...whole, rest, headers, write }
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

/** The writers of a DTO whose fields are the response's headers and its body. */
function envelopeOf(
  member: Member,
  responseKind: ResponseKind,
  headers: ResponseHeaders,
  codec: Codec,
  limits: Limits | undefined,
): Omit<Response, 'root'> {
  const { field, node } = member
  const [dto, required] = [headers.object.descriptor, needsBody(member)]
  const label = `${labelOf(dto)}: field ${field.name}`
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
