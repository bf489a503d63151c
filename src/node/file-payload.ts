// Turns a handler's file into what Fastify can send.
import { Blob } from 'node:buffer'
import { Readable, Transform, pipeline } from 'node:stream'
import { Mismatch } from '../codec/encode/mismatch.js'
import { isBytes, isRecord } from '../util/records.js'

export function filePayload(body: unknown, label: string): unknown {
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
      typeof chunk === 'string' || isBytes(chunk)
        ? done(null, chunk)
        : done(new Mismatch(`${label} must be a stream of bytes`, chunk)),
  })
  // Fastify hears of an error from the last stream.
  return pipeline(source, chunks, () => undefined)
}
