interface Cache<K, V> {
  get(key: K): V | undefined
  set(key: K, value: V): unknown
}

/** What the cache holds for a key, made on first asking. */
export function remember<K, V>(cache: Cache<K, V>, key: K, make: () => V): V {
  let value = cache.get(key)
  if (value === undefined) cache.set(key, (value = make()))
  return value
}

/** Calls `make` on first use and keeps its result. */
export function once<T>(make: () => T): () => T {
  let made: [T] | undefined
  return () => (made ??= [make()])[0]
}

/** A cache by text. A program may make descriptors without end, so the oldest entry makes room for a new one. */
export class BoundedMap<K extends string, V> extends Map<K, V> {
  static readonly SIZE = 1000

  override set(key: K, value: V): this {
    if (this.size >= BoundedMap.SIZE) this.delete(this.keys().next().value as K)
    return super.set(key, value)
  }
}
