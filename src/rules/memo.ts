import { remember } from '../descriptor/remember.js'
import type { Parent, Site } from './rule.js'

/** What rules have worked out while one value is decoded. Without it, each level of a recursive DTO would go through all below it. */
export interface Memo {
  zeros?: Map<object, boolean>
  /** A short name for each long identity, by its value and by its text. */
  names?: Map<object | string, string>
  /** For each object in which a type's `decode` has replaced values: its fields as they travelled. */
  travelled?: Map<object, Parent>
}

/** Rules speak of what travels, also where they look into a nested DTO that is decoded already. */
export function asTravelled(object: Parent, memo: Memo | undefined): Parent {
  return memo?.travelled?.get(object) ?? object
}

/** For work on another field. After `dive` it would be done again for each item, at a cost that the client chooses. */
export function perParent<T>({ isItem }: Site, work: (parent: Parent, memo?: Memo) => T): typeof work {
  if (!isItem) return work
  const results = new WeakMap<Parent, T>()
  return (parent, memo) => remember(results, parent, () => work(parent, memo))
}
