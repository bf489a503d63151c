// The JSON Schema that no tag wrote: TypeBox fields, and what custom tags add. typebox/ checks it.
import { typeboxOf } from '../model/type.js'
import type { Direction } from '../schema/one-sided.js'
import type { Policy } from '../schema/policy.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { TableSlot } from '../util/host.js'
import type { Decoding, Issue } from './decoding.js'
import { unenforcedKeywords } from './unenforced.js'

/** Gives the value as it goes on, or what is wrong with it. */
export type SchemaCheck = (
  value: unknown,
  decoding?: Decoding,
) => { value: unknown; issue?: undefined } | { issue: Issue }

/** For each format's name, whether a text has that format. */
export type Formats = Readonly<Record<string, (text: string) => boolean>>

export interface Checker {
  /** Throws on a schema that makes no sense. */
  compile(node: Node, keywords: readonly string[], direction: Direction): SchemaCheck
}

export const checkers = new TableSlot<(policy: Policy, formats: Formats) => Checker>()

export class SchemaChecks {
  #checker: Checker | undefined

  constructor(
    readonly policy: Policy,
    readonly formats: Formats,
  ) {}

  /** The check of what a node's type and rules leave unchecked, if anything. */
  of(node: Node, direction: Direction): SchemaCheck | undefined {
    const keywords = unenforcedKeywords(node)
    if (keywords.length === 0 && !typeboxOf(extrasOf(node).type)) return undefined
    this.#checker ??= checkers.neededBy('a keyword that a custom tag adds')(this.policy, this.formats)
    return this.#checker.compile(node, keywords, direction)
  }
}
