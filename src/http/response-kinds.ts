// Writes a response's headers, and each kind of body. Given `limits`, a writer also runs the rules on what it wrote.
import { Blob } from 'node:buffer'
import { validateHeaderValue } from 'node:http'
import { Readable, Transform, pipeline } from 'node:stream'
import isEqual from 'fast-deep-equal'
import type { Codec } from '../codec/codec.js'
import { Decoding, toEntry, type Decode, type Limits } from '../codec/decoding.js'
import { encodersOf } from '../codec/encode/encoder.js'
import { encoderOf } from '../codec/encode/given-forms.js'
import { Mismatch, shownPath, thrower, type Encode } from '../codec/encode/mismatch.js'
import type { Parent } from '../model/zero.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { partsOf, type ParameterReader } from '../text/parameter.js'
import { isBytes, isRecord, own } from '../util/records.js'
import type { HeaderLayout, ResponseKind } from './response-layout.js'
import { arrayFraming, eventsFraming, isChunk, linesFraming, type Framing, type WriterOf } from './streams/framing.js'

export function nodeWriter(node: Node, codec: Codec, limits: Limits | undefined): Encode {
  let encode: Encode | undefined
  const write: Encode = (value, request) => (encode ??= encodersOf(codec).root(node))(value, request)
  return limits ? checking(write, () => codec.responses.node(node, 'json'), node, codec, limits) : write
}

export function objectWriter(object: ObjectSchema, codec: Codec, limits: Limits | undefined): Encode {
  let encode: Encode | undefined
  const write: Encode = (value, request) => (encode ??= encodersOf(codec).composite(object))(value, request)
  return limits ? checking(write, () => codec.responses.composite(object), object, codec, limits) : write
}

function checking(
  write: Encode,
  decoder: () => Decode,
  root: Node | ObjectSchema,
  codec: Codec,
  limits: Limits,
): Encode {
  return (value, request) => {
    const text = write(value, request)
    const [json, decoding] = [JSON.parse(text) as unknown, new Decoding(limits)]
    decoder()(json, decoding, 1)
    if (decoding.count === 0) return text
    const broken = decoding.issues.map((issue) => {
      const entry = toEntry('body', shownPath(codec.schemas, root, json, issue.path), issue)
      return `response${entry.path} ${entry.message}`
    })
    throw new TypeError(broken.join(', '))
  }
}

/** Where a response's headers go. */
export interface HeaderSink {
  header(name: string, value: string | string[]): unknown
}

export interface ResponseHeaders extends HeaderLayout {
  /** Sets all of them, or throws and sets none. */
  write(value: unknown, sink: HeaderSink | undefined, request: unknown): void
}

export function headersOf(
  { object, parameters }: HeaderLayout,
  codec: Codec,
  limits: Limits | undefined,
): ResponseHeaders {
  const writeJson = objectWriter(object, codec, limits)

  function write(value: unknown, sink: HeaderSink | undefined, request: unknown): void {
    const sent = JSON.parse(writeJson(value, request)) as Parent
    const texts = parameters.map((each) => [each.member.wire, headerText(own(sent, each.member.key), each)] as const)
    for (const [name, text] of texts) if (text !== undefined) sink?.header(name, text)
  }
  return { object, parameters, write }
}

/** Cookies cannot share a line, so each gets its own. */
function headerText(value: unknown, parameter: ParameterReader): string | string[] | undefined {
  if (value === undefined || value === null) return undefined
  const parts = partsOf(value, parameter)
  for (const part of parts) validateHeaderValue(parameter.name, part)
  if (parameter.name === 'set-cookie') return parts
  const { name, shape, read } = parameter
  const text = parts.join(',')
  // Node writes `é` as UTF-8 or as Latin-1, by the kind of body. HTTP drops outer spaces, and splits `['a,b']`.
  const isSplitWrong = shape.form !== 'scalar' && parts.length > 0 && !isEqual(read({ [name]: text }), value)
  if (isSplitWrong || /[^\t -~]|^\s|\s$/.test(text)) {
    throw new Mismatch(`the header ${name} must be ASCII, with no outer space and no comma in an item`, value)
  }
  return text
}

export interface BodyWriter {
  /** Gives the whole payload, or throws. */
  readonly write: (body: unknown, request?: unknown) => unknown
  /** Set when the body may be given item by item. */
  readonly framing?: Framing
}

/** `label` is what errors call the body. */
export function bodyWriter(kind: ResponseKind, node: Node, label: string, codec: Codec, limits?: Limits): BodyWriter {
  const { type } = extrasOf(node)
  const writerOf: WriterOf = (each) => nodeWriter(each, codec, limits)
  switch (kind) {
    case 'json': {
      const list = type.is === 'nullable' ? type.of : type
      const isOpen = list.is === 'list' && list.length === undefined
      return { write: writerOf(node), framing: isOpen ? arrayFraming(node, writerOf) : undefined }
    }
    case 'file': {
      const encode = encoderOf(type, label)
      return { write: (body) => filePayload(encode ? encode(body) : body, label) }
    }
    case 'lines':
      return onlyItems(linesFraming(node, writerOf), label)
    case 'events':
      return onlyItems(eventsFraming(node, writerOf, codec), label)
  }
}

function onlyItems(framing: Framing, label: string): BodyWriter {
  const fail = thrower(`${label} must be an array or an async iterable`)
  return {
    framing,
    write: (body, request) =>
      Array.isArray(body) ? body.map((item, index) => framing.item(item, index, request)).join('') : fail(body),
  }
}

function filePayload(body: unknown, label: string): unknown {
  if (isBytes(body)) return Buffer.from(body.buffer, body.byteOffset, body.byteLength)
  if (body instanceof Blob) return Readable.fromWeb(body.stream())
  if (body instanceof ReadableStream) return Readable.fromWeb(body)
  if (body === null) return undefined
  if (!isRecord(body) || typeof body.pipe !== 'function') {
    throw new Mismatch(`${label} must be a Buffer, a Blob or a stream`, body)
  }
  return body.readableObjectMode ? onlyChunks(body as unknown as Readable, label) : body
}

/** Writing an object to a response would end the process. */
function onlyChunks(source: Readable, label: string): Readable {
  const chunks = new Transform({
    writableObjectMode: true,
    transform: (chunk, _encoding, done) =>
      isChunk(chunk) ? done(null, chunk) : done(new Mismatch(`${label} must be a stream of bytes`, chunk)),
  })
  // Fastify hears of an error from the last stream.
  return pipeline(source, chunks, () => undefined)
}
