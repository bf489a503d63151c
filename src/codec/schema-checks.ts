// The JSON Schema that no tag wrote: TypeBox fields, and what custom tags add. tables/typebox/ checks it.
import type { TagPlace } from '../descriptor/tag-error.js'
import { typeboxOf, type DataType } from '../model/type.js'
import { innermost } from '../model/walk.js'
import type { Travel } from '../schema/one-sided.js'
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

export interface Checker {
  /** Throws on a schema that makes no sense. */
  compile(node: Node, keywords: readonly string[], travel: Travel): SchemaCheck
  /** Throws on what a TypeBox schema asks for and would not get. */
  inspect(typebox: object, place: TagPlace): void
  /** An app may register a format until it is ready. Gives the function to call then. */
  awaitFormats(): () => Promise<void>
}

export const checkers = new TableSlot<(policy: Policy) => Checker>()

export class SchemaChecks {
  #checker: Checker | undefined

  constructor(readonly policy: Policy) {}

  get checker(): Checker {
    return (this.#checker ??= checkers.neededBy('a keyword that a custom tag adds')(this.policy))
  }

  /** The check of what a node's type and rules leave unchecked, if anything. */
  of(node: Node, travel: Travel): SchemaCheck | undefined {
    const keywords = unenforcedKeywords(node)
    if (keywords.length === 0 && !typeboxOf(extrasOf(node).type)) return undefined
    return this.checker.compile(node, keywords, travel)
  }

  inspect(type: DataType, place: TagPlace): void {
    const typebox = typeboxOf(innermost(type))
    if (typebox) this.checker.inspect(typebox, place)
  }
}
