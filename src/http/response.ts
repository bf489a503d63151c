import { Blob } from 'node:buffer'
import { validateHeaderValue } from 'node:http'
import { Readable } from 'node:stream'
import { ReadableStream } from 'node:stream/web'
import type { Codec } from '../codec/codec.js'
import type { Decode } from '../codec/decode/value-writer.js'
import { Decoding, type Limits } from '../codec/decoding.js'
import type { Encode } from '../codec/encode/encoder.js'
import { encoderOf } from '../codec/encode/given-forms.js'
import { toEntry } from '../codec/error-entry.js'
import { Dto, labelOf } from '../descriptor/descriptors.js'
import { isRecord, own } from '../descriptor/records.js'
import type { Parent } from '../rules/rule.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { bodyOf, wireName } from '../tags/wire-name.js'
import type { Wire } from '../types/scalar.js'
import { bodyMemberOf, rawFileForm } from './body/body-field.js'
import { parameterOf, withReaders, type Parameter } from './parameters/parameter.js'
import type { Shape } from './parameters/text-shape.js'

/** Where a response's headers go. */
export interface HeaderSink {
  header(name: string, value: string | string[]): unknown
}

/** What one DTO makes of a handler's value. */
export interface Response {
  /** The body: the DTO itself, or its field with a `body` tag. */
  readonly node: Node
  /** The body is bytes, not JSON. */
  readonly isFile: boolean
  readonly headers?: { readonly object: ObjectSchema; readonly parameters: readonly Parameter[] }
  /** Gives the payload. Throws, before any header is set, on a value that the DTO does not describe. */
  readonly write: (value: unknown, sink?: HeaderSink) => unknown
  /** A thrown error as a value for `write`. */
  fieldsOf(error: object): unknown
}

/** `limits` is given when the rules are to run on responses too. */
export function responseOf(root: Node, codec: Codec, limits: Limits | undefined): Response {
  const { type } = extrasOf(root)
  const dto = type.kind === 'struct' && type.struct instanceof Dto && !type.conversion ? type.struct : undefined
  if (dto && codec.vocabulary.parse(dto).fields.some((field) => bodyOf(field))) {
    return envelopeOf(dto, codec, limits)
  }
  return {
    node: root,
    isFile: false,
    fieldsOf: (error) => fieldsOfError(error, root, codec),
    write: jsonWriter(
      () => codec.encoders.root(root),
      () => codec.responses.node(root, 'json'),
      limits,
    ),
  }
}

/** An error has its properties under field names, or under wire names as for a plain schema. */
function fieldsOfError(error: object, node: Node, { vocabulary }: Codec): Parent {
  const { type } = extrasOf(node)
  if (type.kind !== 'struct' || !(type.struct instanceof Dto)) return error as Parent
  const { fields } = vocabulary.parse(type.struct)
  const read = (field: ParsedField): unknown =>
    Reflect.get(error, field.name in error ? field.name : wireName(field, 'json'))
  return Object.fromEntries(fields.map((field) => [field.name, read(field)]))
}

function jsonWriter(compile: () => Encode, compileCheck: () => Decode, limits: Limits | undefined): Encode {
  let encode: Encode | undefined
  return (value) => {
    const text = (encode ??= compile())(value)
    if (!limits) return text
    const decoding = new Decoding(limits)
    compileCheck()(JSON.parse(text), decoding, 1)
    if (decoding.count === 0) return text
    const broken = decoding.issues.map(
      ({ path, fault }) => `response${toEntry('body', path, fault).path} ${fault.message}`,
    )
    throw new TypeError(broken.join(', '))
  }
}

/** A DTO whose fields are the response's headers and its body. */
function envelopeOf(dto: Dto, codec: Codec, limits: Limits | undefined): Response {
  const { schemas } = codec
  const members = schemas.parameters(dto)
  const { field, node } = bodyMemberOf(members) as Member

  const { kind, required = !extrasOf(node).type.pointer } = bodyOf(field) ?? {}
  const isFile = kind === 'file'
  if (kind === 'multipart') throw field.error('body', 'a response cannot be multipart')
  if (isFile && field.kind !== 'file') field.blaming('body', () => rawFileForm(extrasOf(node).type))

  const parameters = withReaders(
    members.filter((member) => member.field !== field).map((member) => parameterOf(member, 'query', schemas)),
  )
  const stray = parameters.find(({ location }) => location !== 'header')
  if (stray) throw stray.member.field.error('schema', 'beside the body of a response, a field needs location=header')
  const object = schemas.assemble(
    dto,
    parameters.map(({ member }) => member),
  )

  const writeHeaders = jsonWriter(
    () => codec.encoders.struct(object),
    () => codec.responses.struct(object),
    limits,
  )
  const writeJson = jsonWriter(
    () => codec.encoders.root(node),
    () => codec.responses.node(node, 'json'),
    limits,
  )
  const label = `${labelOf(dto)}: field ${field.name}`
  const encode = encoderOf(extrasOf(node).type, label) ?? ((body: unknown): unknown => body)

  function write(value: unknown, sink?: HeaderSink): unknown {
    const sent = JSON.parse(writeHeaders(value)) as Parent
    const headers = parameters.map(
      (parameter) => [parameter.member.wire, headerText(own(sent, parameter.member.key), parameter)] as const,
    )
    const body = (value as Parent)[field.name]
    if (body === undefined && required) throw new TypeError(`${label} is required`)
    const payload = body === undefined ? undefined : isFile ? filePayload(encode(body), label) : writeJson(body)
    for (const [name, text] of headers) if (text !== undefined) sink?.header(name, text)
    if (isFile && body instanceof Blob) sink?.header('content-length', String(body.size))
    return payload
  }
  function fieldsOf(error: object): Parent {
    const fields = fieldsOfError(error, object.node, codec)
    return { ...fields, [field.name]: fields[field.name] ?? fieldsOfError(error, node, codec) }
  }
  return { node, isFile, headers: { object, parameters }, write, fieldsOf }
}

/** Style `simple`. Cookies cannot share a line, so each gets its own. */
function headerText(value: unknown, { name, explode, shape }: Parameter): string | string[] | undefined {
  if (value === undefined || value === null) return undefined
  const parts = isRecord(value)
    ? Object.entries(value).map(([key, entry]) =>
        [key, entry === null ? '' : textsOf(entry, shape, key)].join(explode ? '=' : ','),
      )
    : textsOf(value, shape)
  for (const part of parts) validateHeaderValue(name, part)
  return name === 'set-cookie' ? parts : parts.join(',')
}

function textsOf(json: unknown, shape: Shape | undefined, key = ''): string[] {
  if (shape?.form === 'object') return textsOf(json, shape.properties.get(key) ?? shape.others)
  const write = (shape?.form === 'list' ? shape.item : shape)?.write ?? String
  return [json].flat().map((item) => write(item as Wire))
}

function filePayload(body: unknown, label: string): unknown {
  if (body instanceof Uint8Array) return Buffer.from(body.buffer, body.byteOffset, body.byteLength)
  if (body instanceof Blob) return Readable.fromWeb(body.stream())
  if (body instanceof ReadableStream) return Readable.fromWeb(body)
  if (body === null || (isRecord(body) && typeof body.pipe === 'function')) return body
  throw new TypeError(`${label} must be a Buffer, a Blob or a stream`)
}
