// The one reader of names such as `ids[]`, `rows[0][name]` and `by.year`, for queries and both kinds of form.
import { mostNames } from '../codec/allowance.js'
import { misnamed, type Member } from '../schema/struct-schema.js'
import { unreadable } from '../types/scalar.js'
import { own, setOwn } from '../util/records.js'
import { inside, isPlain, type Shape } from './text-shape.js'
import { emptyTexts, type Texts } from './texts.js'

export const SENT_TWICE = unreadable('must be sent only once')
const tooMany = (most: number): symbol => unreadable(`must not hold more than ${most} arrays and objects`)

/** What was sent under the names that go on from one name, by their next key. `[]` is the empty key. */
export class Branch extends Map<string, unknown> {
  /** What was sent under that very name. */
  plain: unknown

  /** Two names that mean one value are refused, as neither is sure to be the one that was meant. */
  put(key: string, value: unknown): void {
    const held = this.get(key)
    if (held instanceof Branch) held.plain = held.plain === undefined ? value : SENT_TWICE
    else this.set(key, held === undefined ? value : SENT_TWICE)
  }
}

/** axios ends a name so when its value is JSON text. */
const AS_JSON = '{}'

export type FoldNames = (texts: Texts, maxDepth: number) => Texts

/** The names that a query or form reads. */
export interface Names {
  /** Each with the shape of what goes on from it. */
  readonly declared: ReadonlyMap<string, Shape>
  /** An exploded map takes all others. */
  readonly hasMap: boolean
}

/** Gives a function that finds the declared name that another one goes on from. */
function rootFinder({ declared, hasMap }: Names): (name: string) => string | undefined {
  const longestFirst = [...declared].sort(([a], [b]) => b.length - a.length)
  return (name) => {
    if (declared.has(name)) return undefined
    if (name.endsWith(AS_JSON) && declared.has(name.slice(0, -2))) return name.slice(0, -2)
    // Beside `user`, `user.name` may well be another parameter. `user[0]` is not, unless a map can take it.
    const found = longestFirst.find(
      ([root, shape]) =>
        (name[root.length] === '[' || (name[root.length] === '.' && !isPlain(shape))) && name.startsWith(root),
    )
    return hasMap && isPlain(found?.[1]) ? undefined : found?.[0]
  }
}

/** Most queries have only the declared names, which need no closer look. */
function hasOnly(declared: Names['declared'], texts: Texts): boolean {
  for (const name in texts) if (!declared.has(name)) return false
  return true
}

/** Gives a function that gathers under each declared name, as a Branch, the names that go on from it. */
export function nameFolder(read: Names): FoldNames {
  const { declared } = read
  const rootOf = rootFinder(read)

  return (texts, maxDepth) => {
    if (hasOnly(declared, texts)) return texts
    const names = Object.keys(texts)
    if (!names.some(rootOf)) return texts
    const most = mostNames(names.reduce((size, name) => size + name.length, 0))
    const [folded, top, room] = [emptyTexts(), new Branch(), { maxDepth, most, branches: 0 }]
    const refused = new Map<string, symbol>()
    for (const name of names) {
      const root = rootOf(name) ?? name
      if (!declared.has(root)) setOwn(folded, name, texts[name])
      else if (!refused.has(root)) {
        const mark =
          (root === name && [texts[name]].flat().find((text) => typeof text === 'symbol')) ||
          plant(top, root, declared.get(root), name === root + AS_JSON ? root : name, texts[name], room)
        if (mark) refused.set(root, mark)
      }
    }
    for (const [root, value] of [...top, ...refused]) setOwn(folded, root, value)
    return folded
  }
}

/** Gives a function that finds the shape of what is sent under a name. Undefined for a name that leads to none. */
export function shapeFinder(read: Names): (name: string) => Shape | undefined {
  const rootOf = rootFinder(read)
  return (name) => {
    const root = rootOf(name) ?? name
    let shape = read.declared.get(root)
    if (name === root + AS_JSON) return shape
    for (let at = root.length; shape && at < name.length;) {
      const step = isPlain(shape) ? undefined : stepAt(name, at, shape)
      if (!step) return undefined
      shape = inside(shape, step.key)
      at = step.end
    }
    return shape
  }
}

/** The key that starts at this bracket or dot, and where it ends. Undefined where it cannot be read. */
function stepAt(name: string, at: number, shape: Shape): { key: string; end: number } | undefined {
  const isDotted = name[at] === '.'
  const end = isDotted ? endOfDotted(name, at + 1, shape) : name.indexOf(']', at)
  const key = name.slice(at + 1, end)
  if (end < 0 || !(isDotted || name[at] === '[') || key.includes('[')) return undefined
  return {
    key: shape.form === 'list' && key[0] === '0' ? key.replace(/^0+(?=\d)/, '') : key,
    end: isDotted ? end : end + 1,
  }
}

/** Follows a name for as long as the shape does. Gives an `unreadable` symbol for a name such as `a[b`. */
function plant(
  top: Branch,
  root: string,
  rootShape: Shape | undefined,
  name: string,
  value: unknown,
  room: { readonly maxDepth: number; readonly most: number; branches: number },
): symbol | undefined {
  let [holder, key, shape, at] = [top, root, rootShape, root.length]
  // One level past the limit is kept, for the decoder to refuse.
  for (let level = 0; shape && at < name.length && level <= room.maxDepth; level++) {
    const step = stepAt(name, at, shape)
    if (!step) return unreadable(`must be written as in ${root}[${rootShape?.form === 'list' ? 0 : 'key'}]=value`)
    const held = holder.get(key)
    const branch = held instanceof Branch ? held : new Branch()
    if (branch !== held) {
      if (++room.branches > room.most) return tooMany(room.most)
      branch.plain = held
      holder.set(key, branch)
    }
    holder = branch
    key = step.key
    shape = inside(shape, key)
    at = step.end
  }
  holder.put(key, value)
  return undefined
}

const KEY_END = /[.[]|$/g

/** A dot belongs to a key that is declared with one, and to the key of a map whose values have no keys of their own. */
function endOfDotted(name: string, start: number, shape: Shape): number {
  const endsAt = (at: number): boolean => at === name.length || name[at] === '.' || name[at] === '['
  if (shape.form === 'object') {
    for (const key of shape.properties.keys()) {
      if (key.includes('.') && name.startsWith(key, start) && endsAt(start + key.length)) return start + key.length
    }
    const { others } = shape
    if (shape.properties.size === 0 && isPlain(others?.form === 'list' ? others.item : others)) {
      return name.includes('[', start) ? name.indexOf('[', start) : name.length
    }
  }
  KEY_END.lastIndex = start
  return (KEY_END.exec(name) as RegExpExecArray).index
}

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
