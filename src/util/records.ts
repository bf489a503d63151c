// Objects whose keys a client or a user has chosen.

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** A property, and never what the object inherits under that name. */
export function own(record: Readonly<Record<string, unknown>>, key: string): unknown {
  return Object.hasOwn(record, key) ? record[key] : undefined
}

export function startsWithDigit(text: string, at = 0): boolean {
  const char = text.charCodeAt(at)
  return char >= 0x30 && char <= 0x39
}

/** For the key "1000", V8 would give an object 12 KB of slots. One that has had this key keeps a hash table instead. */
const FAR_INDEX = 2 ** 30

/** Sets an own property under a key that a client chose: also `__proto__`, or a number. */
export function setOwn(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key === '__proto__') {
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
    return
  }
  if (key.length <= 4 && startsWithDigit(key) && Number(key) > 9 && !(FAR_INDEX in object)) {
    object[FAR_INDEX] = undefined
    delete object[FAR_INDEX]
  }
  object[key] = value
}

export function mapValues<A, B>(
  record: Readonly<Record<string, A>>,
  change: (value: A, key: string) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]))
}

export function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T
}

/** False for an array, a Date, a Map and their like. */
export function hasObjectTag(value: object): boolean {
  return Object.prototype.toString.call(value) === '[object Object]'
}

// Under jest, what Node's own modules make is of another realm, whose classes `instanceof` does not know.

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
  (value instanceof Error ||
    (value.constructor !== Object && (hasTag(value, '[object Error]') || hasTag(value, '[object DOMException]'))))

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
