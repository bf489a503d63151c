// The kinds of body that a response can have. openapi/media.ts documents each, by its name.
import { Blob } from 'node:buffer'
import { Readable, Transform, pipeline } from 'node:stream'
import type { Codec } from '../codec/codec.js'
import { encoderOf } from '../codec/encode/given-forms.js'
import { Mismatch, thrower } from '../codec/encode/mismatch.js'
import { itemStreamOf, type DataType } from '../model/type.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { isBytes } from '../util/realm.js'
import { isRecord } from '../util/records.js'
import { BYTES_TYPE, JSON_TYPE, LINES_TYPES, mediaTypeOf } from './body/body-format.js'
import { arrayFraming, eventsFraming, isChunk, linesFraming, type Framing, type WriterOf } from './streams/framing.js'

export interface KindContext {
  readonly codec: Codec
  readonly writerOf: WriterOf
  /** What errors call the body. */
  readonly label: string
}

export interface BodyWriter {
  /** Gives the whole payload, or throws. */
  readonly write: (body: unknown, request?: unknown) => unknown
  /** Set when the body may be given item by item. */
  readonly framing?: Framing
}

export interface ResponseKind {
  readonly name: 'json' | 'file' | 'lines' | 'events'
  /** Its media types, given those that the route `produces`. */
  mediaTypes(produces: readonly string[]): readonly string[]
  writer(node: Node, context: KindContext): BodyWriter
}

export const EVENTS_TYPE = 'text/event-stream'

const orElse = (types: readonly string[], other: string): readonly string[] => (types.length > 0 ? types : [other])

export const JSON_KIND: ResponseKind = {
  name: 'json',
  mediaTypes: (produces) => orElse(produces, JSON_TYPE),
  writer(node, { writerOf }) {
    const { type } = extrasOf(node)
    const list = type.is === 'nullable' ? type.of : type
    const isOpen = list.is === 'list' && list.length === undefined
    return { write: writerOf(node), framing: isOpen ? arrayFraming(node, writerOf) : undefined }
  },
}

const FILE_KIND: ResponseKind = {
  name: 'file',
  mediaTypes: (produces) => orElse(produces, BYTES_TYPE),
  writer(node, { label }) {
    const encode = encoderOf(extrasOf(node).type, label) ?? ((body: unknown): unknown => body)
    return { write: (body) => filePayload(encode(body), label) }
  },
}

const isNotJson = (type: string): boolean => mediaTypeOf(type) !== JSON_TYPE

const LINES_KIND: ResponseKind = {
  name: 'lines',
  mediaTypes: (produces) => orElse(produces.filter(isNotJson), LINES_TYPES[0]),
  writer: (node, { writerOf, label }) => onlyItems(linesFraming(node, writerOf), label),
}

const EVENTS_KIND: ResponseKind = {
  name: 'events',
  mediaTypes: () => [EVENTS_TYPE],
  writer: (node, { writerOf, codec, label }) => onlyItems(eventsFraming(node, writerOf, codec), label),
}

export function kindOf(type: DataType, isFile = false): ResponseKind {
  const stream = itemStreamOf(type)
  return isFile ? FILE_KIND : !stream ? JSON_KIND : stream.descriptor === 'lines' ? LINES_KIND : EVENTS_KIND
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
