import { Kind } from '@sinclair/typebox'
import type { Composite } from '../descriptor/descriptors.js'
import type { Node } from '../tags/schema-extras.js'
import { remember } from '../util/remember.js'
import { Inlining } from './inlining.js'
import type { JsonSchema } from './json-schema.js'
import { IN_JSON, View, type Position } from './view.js'

/** A schema that stands by itself: nested DTOs in place, and recursion as TypeBox writes it. */
export class InlineView extends View {
  readonly #inlining = new Inlining<Composite>()
  /** The `$id` of each DTO being written that turned out to contain itself. */
  readonly #recursive = new Map<Composite, string>()
  /** The `$id` of each DTO for which there was no more room. */
  readonly #apart = new Map<Composite, string>()
  #ids = 0

  /** With too many DTOs to write in place, it is a TypeBox module. */
  whole(node: Node): JsonSchema {
    const schema = this.node(node, IN_JSON)
    if (this.#apart.size === 0) return schema
    const $ref = schema.$id ?? `Root_${this.#ids++}`
    const $defs: JsonSchema = { [$ref]: { ...schema, $id: $ref } }
    for (const [descriptor, $id] of this.#apart) $defs[$id] = { ...this.composite(descriptor, IN_JSON), $id }
    return { [Kind]: 'Import', $defs, $ref }
  }

  protected nested(descriptor: Composite, position: Position): JsonSchema {
    const isOpen = this.#inlining.isOpen(descriptor)
    if (isOpen || this.#inlining.isFull || this.#apart.size > 0) {
      const newId = (): string => `${descriptor.name ?? 'Inline'}_${this.#ids++}`
      const $ref = remember(isOpen ? this.#recursive : this.#apart, descriptor, newId)
      const reference = { [Kind]: isOpen ? 'This' : 'Ref', $ref }
      // Its target is the DTO without null; wrapped, it is not taken for a reference that allows null.
      return this.schemas.isNullable(descriptor, position.layout) ? { [Kind]: 'Union', anyOf: [reference] } : reference
    }
    const schema = this.#inlining.within(descriptor, () => this.composite(descriptor, position))
    const $id = this.#recursive.get(descriptor)
    this.#recursive.delete(descriptor)
    return $id === undefined ? schema : { ...schema, $id }
  }
}
