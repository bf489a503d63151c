// One way to read and to close whatever a handler gives as a stream.
import type { Readable } from 'node:stream'
import { isBytes } from '../../util/realm.js'

export interface ItemSource {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>
  close(): unknown
}

const hasMethod = (value: unknown, key: PropertyKey): boolean =>
  typeof value === 'object' && value !== null && typeof Reflect.get(value, key) === 'function'

// This and isNativeStream see every response, and a key that is written out is read much faster.
export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof (value as Partial<AsyncIterable<unknown>> | null | undefined)?.[Symbol.asyncIterator] === 'function'

/** Bytes are a body that the handler has written itself. */
export const isIterable = (value: unknown): value is Iterable<unknown> =>
  hasMethod(value, Symbol.iterator) && !ArrayBuffer.isView(value)

/** Whether Fastify would send it as a stream. */
export function isNativeStream(value: unknown): boolean {
  const { pipe, getReader } = (value ?? {}) as Partial<Readable & ReadableStream>
  return typeof pipe === 'function' || typeof getReader === 'function'
}

export const isChunk = (value: unknown): value is string | Uint8Array => typeof value === 'string' || isBytes(value)

/** A source that cannot be opened, such as a locked stream, fails at its first item. */
export function itemSourceOf(given: AsyncIterable<unknown> | Iterable<unknown>): ItemSource {
  try {
    return opened(given)
  } catch (error) {
    return { next: () => Promise.reject(error), close: () => undefined }
  }
}

/** An iterator's `return` waits behind a pending `next`, so streams are closed by their own means. */
function opened(given: AsyncIterable<unknown> | Iterable<unknown>): ItemSource {
  if (hasMethod(given, 'getReader')) {
    const reader = (given as ReadableStream<unknown>).getReader()
    return { next: () => reader.read() as Promise<IteratorResult<unknown>>, close: () => reader.cancel() }
  }
  const iterator = isAsyncIterable(given) ? given[Symbol.asyncIterator]() : given[Symbol.iterator]()
  // Its iterator reports an error, but listens for one only from its first step on.
  const stream =
    hasMethod(given, 'pipe') && hasMethod(given, 'destroy') ? (given as Readable).on('error', () => {}) : undefined
  return { next: () => iterator.next(), close: () => (stream ? void stream.destroy() : iterator.return?.()) }
}
