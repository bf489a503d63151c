// Under jest, what Node's own modules make is of another realm, whose classes `instanceof` does not know.
import { hasObjectTag, mapValues } from './records.js'

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null

const hasTag = (value: object, name: string): boolean => Object.prototype.toString.call(value) === name

/** `instanceof` comes first: it costs less, and also knows a proxy. */
function testFor<T>(Class: abstract new (...parts: never) => unknown, name: string): (value: unknown) => value is T {
  const tag = `[object ${name}]`
  return (value): value is T =>
    isObject(value) && (value instanceof Class || (value.constructor !== Object && hasTag(value, tag)))
}

export const isDate = testFor<Date>(Date, 'Date')
export const isMap = testFor<Map<unknown, unknown>>(Map, 'Map')
export const isSet = testFor<Set<unknown>>(Set, 'Set')
export const isRegExp = testFor<RegExp>(RegExp, 'RegExp')
export const isBytes = testFor<Uint8Array>(Uint8Array, 'Uint8Array')
export const isPromise = testFor<Promise<unknown>>(Promise, 'Promise')

export const isError = (value: unknown): value is Error =>
  isObject(value) &&
  (value instanceof Error || hasTag(value, '[object Error]') || hasTag(value, '[object DOMException]'))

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
  const { name, message, stack, code } = value as Error & { code?: unknown }
  const copy = Object.defineProperties(new Error(), Object.getOwnPropertyDescriptors(value))
  // These may be inherited, or have getters that work only on the error itself.
  for (const [key, held] of Object.entries({ name, message, stack, code })) {
    if (held !== Reflect.get(copy, key)) Reflect.defineProperty(copy, key, { value: held, writable: true })
  }
  return copy
}
