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
