// The kinds of body that a response can have. openapi/media.ts documents each.
import { Blob } from 'node:buffer'
import { Readable, Transform, pipeline } from 'node:stream'
import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import { encoderOf } from '../codec/encode/given-forms.js'
import { Mismatch, thrower } from '../codec/encode/mismatch.js'
import { itemStreamOf, type DataType } from '../model/type.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { isBytes } from '../util/realm.js'
import { isRecord } from '../util/records.js'
import { BYTES_TYPE, JSON_TYPE, LINES_TYPES, mediaTypeOf } from './body/body-format.js'
import { nodeWriter } from './json-writer.js'
import { arrayFraming, eventsFraming, isChunk, linesFraming, type Framing, type WriterOf } from './streams/framing.js'

export type ResponseKind = 'json' | 'file' | 'lines' | 'events'

export interface BodyWriter {
  /** Gives the whole payload, or throws. */
  readonly write: (body: unknown, request?: unknown) => unknown
  /** Set when the body may be given item by item. */
  readonly framing?: Framing
}

export const EVENTS_TYPE = 'text/event-stream'

export function kindOf(type: DataType, isFile = false): ResponseKind {
  return isFile ? 'file' : (itemStreamOf(type)?.descriptor ?? 'json')
}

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
