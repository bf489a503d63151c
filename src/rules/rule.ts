import type { DataType, Kind } from '../model/type.js'
import type { Memo, Parent } from '../model/zero.js'
import { remember } from '../util/remember.js'

export type Keywords = Readonly<Record<string, unknown>>

/** One entry of the catalogue. */
export interface Rule<Name extends string = string> {
  readonly name: Name
  readonly kinds: readonly Kind[]
  /** A whole use of the rule, such as `min=3`. Set when it takes a parameter; one without refuses any. */
  readonly example?: string
  /** The parameter may be left out or empty. */
  readonly optionalParam?: boolean
  /** The parameter is a list of words, which single quotes may group. */
  readonly words?: boolean
  /** How the parameter names other fields. Such a rule can be bound only inside a DTO. */
  readonly crossField?: 'one' | 'list' | 'pairs' | 'ofItems'
  /** On an array without `dive`, the rule applies to the items. */
  readonly reachesItems?: boolean
  /** Runs at start-up. What it throws is the reason of a TagError. */
  bind(param: string, site: Site): Check
}

/** A list of rules whose names the compiler keeps, so that the editor knows those of the catalogue. */
export function family<const Name extends string>(rules: readonly Rule<Name>[]): readonly Rule<Name>[] {
  return rules
}

/** Where a rule stands. */
export interface Site {
  readonly type: DataType
  /** In a `goStruct`, a rule gives Go's verdict on a zero or a nil. */
  readonly byGo?: boolean
  /** The field's default is its zero, so a zero may be one that was filled in. */
  readonly defaultsToZero?: boolean
  /** The rule runs for each item or key of its field. */
  readonly isItem?: boolean
  /** Finds another field by field name or wire name; a dotted path reaches into nested DTOs. */
  sibling(name: string): Sibling
  /** The same, among the fields of a DTO type. */
  fieldOf(type: DataType, name: string): Sibling
}

export interface Sibling {
  /** The wire name, for messages. */
  readonly label: string
  /** The field name that the path starts with. */
  readonly root: string
  readonly type: DataType
  /** It is a field of a `goStruct`, so a zero may be one that was filled in. */
  readonly byGo: boolean
  /** Undefined when the field is absent. */
  readonly read: (parent: Parent, memo?: Memo) => unknown
}

/** A rule bound to its parameter and type. `V` is the value as the handler sees it. */
export interface Check<V = never> {
  readonly test: (value: V, parent: Parent, memo?: Memo) => boolean
  /** Tells the caller what to send. It follows the field's path, and never holds the value. */
  readonly message: string
  /** Values that pass, as they travel, for the document. Without them, a value is sought from the keywords. */
  readonly good?: readonly unknown[]
  /** JSON Schema that says the same. Without it, the rule is listed in `x-validate`. */
  readonly keywords?: Keywords
  /** The verdict on a field that is absent or null. Without it, such a field skips the rule. */
  readonly whenAbsent?: (parent: Parent, memo?: Memo) => boolean
  /** Set when the check needs `parent`: the fields that it is known to read. */
  readonly reads?: readonly string[]
  /** Set when the check looks inside the items of an array or map, so they must be decoded first. */
  readonly readsItems?: boolean
  /** Set when the verdict changes with the time. Only a request is judged so: what was stored may have passed since. */
  readonly readsClock?: boolean
  /** The most bytes, items or keys that pass. A body is read within it, before the check runs. */
  readonly mostSize?: number
  readonly file?: Omit<FileLimits, 'mostBytes'>
}

/** What a check asks of a file, for those who must know before it runs: the multipart reader and the document. */
export interface FileLimits {
  readonly mostBytes?: number
  readonly mediaTypes?: readonly string[]
  /** A rule asks for the file's type, which must be found before the rules run. */
  readonly readsType?: boolean
}

/** A rule on strings that takes no parameter. Its example is in openapi/reader/good-texts.ts. */
export function textRule<Name extends string>(
  name: Name,
  message: string,
  test: (value: string) => boolean,
  keywords?: Keywords,
): Rule<Name> {
  const check = { test, message, keywords }
  return { name, kinds: ['string'], bind: () => check }
}

/**
 * A rule that one regular expression decides. The document shows it as `pattern`, so it must
 * mean the same with the `u` flag alone.
 */
export function patternRule<Name extends string>(name: Name, message: string, pattern: RegExp): Rule<Name> {
  return textRule(name, message, (value) => pattern.test(value), { pattern: pattern.source })
}

/** For work on another field. After `dive` it would be done again for each item, at a cost that the client chooses. */
export function perParent<T>({ isItem }: Site, work: (parent: Parent, memo?: Memo) => T): typeof work {
  if (!isItem) return work
  const results = new WeakMap<Parent, T>()
  return (parent, memo) => remember(results, parent, () => work(parent, memo))
}
