import type { Parent } from '../../model/memo.js'
import { own, setOwn } from '../../util/records.js'

/**
 * Gives an object with each key that differs from one of `keys` only by case renamed to it, unless that was sent too.
 * `declared` are all the keys that mean themselves. Most objects have no other, and come back as they are.
 */
export function keysInAnyCase(keys: readonly string[], declared: readonly string[]): (sent: Parent) => Parent {
  const exact = new Set(declared)
  // Of two fields that differ only by case, Go fills the first.
  const byLowerCase = new Map(keys.toReversed().map((key) => [key.toLowerCase(), key]))
  return (sent) => {
    let renamed: Record<string, unknown> | undefined
    for (const key in sent) {
      const meant = exact.has(key) ? undefined : byLowerCase.get(key.toLowerCase())
      if (meant === undefined) continue
      renamed ??= { ...sent }
      renamed[key] = undefined
      if (own(sent, meant) === undefined) setOwn(renamed, meant, sent[key])
    }
    return renamed ?? sent
  }
}
