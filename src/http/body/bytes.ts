// Takes a body off the wire, within a limit.
import { Transform, finished, type Readable } from 'node:stream'
import { tooLarge } from '../../text/texts.js'

/** A stream from a `preParsing` hook may report the size that it read before decompressing. */
export type Payload = Readable & { readonly receivedEncodedLength?: number }

/** A client chooses its chunks, and each costs far more memory than one byte. */
const CHUNKS_PER_BLOCK = 256

/** Gathers bytes that come in pieces. */
export class Chunks {
  size = 0
  #blocks: Buffer[] = []
  #merged = 0

  add(bytes: Buffer): void {
    const blocks = this.#blocks
    this.size += bytes.length
    if (blocks.push(bytes) - this.#merged === CHUNKS_PER_BLOCK) {
      blocks.push(Buffer.concat(blocks.splice(this.#merged++)))
    }
  }

  /** Gives all that it holds, and starts anew. */
  take(): Buffer {
    const blocks = this.#blocks
    this.#blocks = []
    this.size = this.#merged = 0
    return blocks.length === 1 ? (blocks[0] as Buffer) : Buffer.concat(blocks)
  }
}

export function eachChunk(
  payload: Payload,
  limit: number,
  take: (bytes: Buffer) => void,
  done: (error: Error | undefined, size: number) => void,
): void {
  if (payload.readableEnded) return done(undefined, 0)
  let size = 0
  let isDone = false

  function onData(chunk: Buffer | string): void {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk
    size += bytes.length
    if (size > limit || (payload.receivedEncodedLength ?? 0) > limit) return onEnd(tooLarge(limit))
    take(bytes)
  }

  function onEnd(error?: Error): void {
    // The error listener stays, so that a later error is no uncaught one.
    if (error) payload.removeListener('data', onData)
    if (isDone) return
    isDone = true
    done(error, size)
  }

  payload.on('data', onData).on('end', onEnd).on('error', onEnd).resume()
}

/** Tells whether a body of unknown length has any bytes, without taking them. */
export function peek(payload: Payload, done: (error: Error | undefined, isEmpty: boolean) => void): void {
  if (payload.readableEnded) return done(undefined, true)
  function settle(error?: Error): void {
    payload.removeListener('readable', settle).removeListener('end', settle).removeListener('error', settle)
    done(error, payload.readableLength === 0)
  }
  payload.on('readable', settle).on('end', settle).on('error', settle)
}

interface Judge {
  errorAtEnd(size: number): Error | undefined
  /** Words an error for the client. */
  explain(cause: Error): Error
}

/** The body as a stream that fails past the limit, or when it does not arrive whole. */
export function limited(payload: Payload, limit: number, judge: Judge): Readable {
  const explain = (cause: Error | undefined): Error | undefined => cause && judge.explain(cause)
  let size = 0
  const stream = new Transform({
    transform(chunk: Buffer, _encoding, done): void {
      size += chunk.length
      done(size > limit || (payload.receivedEncodedLength ?? 0) > limit ? explain(tooLarge(limit)) : null, chunk)
    },
    flush: (done): void => done(explain(judge.errorAtEnd(size))),
  })
  // A handler that is not reading yet finds the error when it does; the process must not end over it.
  stream.on('error', () => {})
  // What the handler leaves unread is discarded, so that the connection does not stall.
  stream.on('close', () => payload.unpipe(stream).resume())
  finished(payload, { writable: false }, (error) => {
    if (error) stream.destroy(explain(error))
  })
  return payload.pipe(stream)
}
