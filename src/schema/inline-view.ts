import { Kind } from '@sinclair/typebox'
import type { Composite } from '../descriptor/descriptors.js'
import type { JsonSchema } from './json-schema.js'
import { View, type Position } from './view.js'

/** A schema that stands by itself: nested DTOs in place, and recursion as TypeBox writes it. */
export class InlineView extends View {
  /** The DTOs being written, with the `$id` of each that turned out to contain itself. */
  readonly #open = new Map<Composite, string | undefined>()
  #ids = 0

  protected nested(descriptor: Composite, position: Position): JsonSchema {
    if (this.#open.has(descriptor)) {
      const $ref = this.#open.get(descriptor) ?? `${descriptor.name ?? 'Inline'}_${this.#ids++}`
      this.#open.set(descriptor, $ref)
      const self = { [Kind]: 'This', $ref }
      // Its target is the DTO without null; wrapped, it is not taken for a reference that allows null.
      return this.schemas.isNullable(descriptor, position.layout) ? { [Kind]: 'Union', anyOf: [self] } : self
    }
    this.#open.set(descriptor, undefined)
    const schema = this.composite(descriptor, position)
    const $id = this.#open.get(descriptor)
    this.#open.delete(descriptor)
    return $id === undefined ? schema : { ...schema, $id }
  }
}
