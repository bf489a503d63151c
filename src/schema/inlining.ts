const [DEEPEST, MOST] = [50, 1000]

/** The DTOs that are being written in place. Linked ones would multiply without end, so there is only so much room. */
export class Inlining<Key> {
  readonly #open = new Set<Key>()
  #count = 0

  get isFull(): boolean {
    return this.#open.size >= DEEPEST || this.#count >= MOST
  }

  isOpen(key: Key): boolean {
    return this.#open.has(key)
  }

  within<T>(key: Key, write: () => T): T {
    this.#open.add(key)
    this.#count++
    const written = write()
    this.#open.delete(key)
    if (this.#open.size === 0) this.#count = 0
    return written
  }
}
