import type { Kind } from '../../model/type.js'
import type { Rule } from '../../rules/rule.js'
import { once } from '../../util/remember.js'

/** A rule whose test needs a table or a package. `load` runs when the first tag names the rule. */
export function lazyRule<V = string>(
  name: string,
  message: string,
  good: string | number,
  load: () => (value: V) => boolean,
  kinds: readonly Kind[] = ['string'],
): Rule {
  return { name, kinds, bind: once(() => ({ test: load(), message, good: [good, String(good)] })) }
}

export function memberOf<T>(members: Iterable<T>): (value: T) => boolean {
  const set = new Set(members)
  return (value) => set.has(value)
}
