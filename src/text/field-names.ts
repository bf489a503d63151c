import { misnamed } from '../schema/misnamed.js'
import type { Member } from '../schema/struct-schema.js'
import { own, setOwn } from '../util/records.js'
import type { Names } from './nested-names.js'
import type { Texts } from './texts.js'

export type MarkMisnamed = (texts: Texts, fields: Record<string, unknown>) => void

/** Where `tagIds[]`, `tagIds.0` and `tagIds{}` go on from their name. */
const AFTER_NAME = /[[.{]/

/** Gives a function that marks, for the decoder to refuse, each field that a query or form has under its field name. */
export function misnamedMarker(members: readonly Member[], { declared, hasMap }: Names): MarkMisnamed | undefined {
  const renamed = new Map<string, { member: Member; mark: symbol }>()
  // A map that takes every other name drops none.
  for (const member of hasMap ? [] : members) {
    const mark = misnamed(member, declared)
    if (mark) renamed.set(member.field.name, { member, mark })
  }
  if (renamed.size === 0) return undefined
  return (texts, fields) => {
    for (const name in texts) {
      if (declared.has(name)) continue
      const found = renamed.get(name.split(AFTER_NAME, 1)[0] as string)
      if (!found) continue
      const { key, wire } = found.member
      if (own(fields, key) === undefined && own(texts, wire) === undefined) setOwn(fields, key, found.mark)
    }
  }
}
