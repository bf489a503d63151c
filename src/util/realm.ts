// Under jest, what Node's own modules make is of another realm, whose classes `instanceof` does not know.
import { types } from 'node:util'
import { hasObjectTag, mapValues } from './records.js'

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null

// `instanceof` comes first: it costs less, and also knows a proxy.
export const isDate = (value: unknown): value is Date =>
  isObject(value) && (value instanceof Date || types.isDate(value))

export const isMap = (value: unknown): value is Map<unknown, unknown> =>
  isObject(value) && (value instanceof Map || types.isMap(value))

export const isSet = (value: unknown): value is Set<unknown> =>
  isObject(value) && !Array.isArray(value) && (value instanceof Set || types.isSet(value))

export const isRegExp = (value: unknown): value is RegExp => value instanceof RegExp || types.isRegExp(value)

export const isBytes = (value: unknown): value is Uint8Array => value instanceof Uint8Array || types.isUint8Array(value)

export const isPromise = (value: unknown): value is Promise<unknown> =>
  isObject(value) && (value instanceof Promise || types.isPromise(value))

export const isError = (value: unknown): value is Error =>
  isObject(value) && (value instanceof Error || types.isNativeError(value) || value instanceof DOMException)

/** Whether it inherits from the `Object.prototype` of any realm, and from nothing else. */
export function isPlainObject(value: object): boolean {
  const parent = Object.getPrototypeOf(value) as object | null
  if (parent === Object.prototype) return true
  return parent !== null && Object.getPrototypeOf(parent) === null && Object.hasOwn(parent, 'isPrototypeOf')
}

/** A deep copy. `structuredClone` would make its objects and arrays in Node's realm. */
export function cloneHere<T>(value: T): T {
  if (!isObject(value)) return value
  if (Array.isArray(value)) return Array.from(value, cloneHere) as T
  if (isDate(value)) return new Date(value) as T
  return hasObjectTag(value) ? (mapValues(value as Record<string, unknown>, cloneHere) as T) : structuredClone(value)
}

/** Fastify takes an error of another realm for a payload, and sends its fields. This gives a copy that it knows. */
export function errorHere<T>(value: T): T | Error {
  if (value instanceof Error || !isError(value)) return value
  const { name, message, stack, code } = value as NodeJS.ErrnoException
  const copy = Object.defineProperties(new Error(), Object.getOwnPropertyDescriptors(value))
  // These may be inherited, or have getters that work only on the error itself.
  for (const [key, held] of Object.entries({ name, message, stack, code })) {
    if (held !== Reflect.get(copy, key)) Reflect.defineProperty(copy, key, { value: held, writable: true })
  }
  return copy
}
