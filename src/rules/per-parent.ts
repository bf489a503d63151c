import type { Memo, Parent } from '../model/memo.js'
import { remember } from '../util/remember.js'
import type { Site } from './rule.js'

/** For work on another field. After `dive` it would be done again for each item, at a cost that the client chooses. */
export function perParent<T>({ isItem }: Site, work: (parent: Parent, memo?: Memo) => T): typeof work {
  if (!isItem) return work
  const results = new WeakMap<Parent, T>()
  return (parent, memo) => remember(results, parent, () => work(parent, memo))
}
