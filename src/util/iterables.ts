export const hasMethod = (value: unknown, key: PropertyKey): boolean =>
  typeof value === 'object' && value !== null && typeof Reflect.get(value, key) === 'function'

// This sees every response, and a key that is written out is read much faster.
export const isAsyncIterable = (value: unknown): value is AsyncIterable<unknown> =>
  typeof (value as Partial<AsyncIterable<unknown>> | null | undefined)?.[Symbol.asyncIterator] === 'function'

/** Bytes are a body that the handler has written itself. */
export const isIterable = (value: unknown): value is Iterable<unknown> =>
  hasMethod(value, Symbol.iterator) && !ArrayBuffer.isView(value)
