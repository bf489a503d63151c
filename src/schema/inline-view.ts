import { Kind } from '@sinclair/typebox'
import type { Dto, Union } from '../descriptor/descriptors.js'
import type { JsonSchema } from './json-schema.js'
import { View, type Standing } from './view.js'

/** A schema that stands by itself: nested DTOs in place, and recursion as TypeBox writes it. */
export class InlineView extends View {
  /** The DTOs being written, with the `$id` of each that turned out to contain itself. */
  readonly #open = new Map<Dto | Union, string | undefined>()
  #ids = 0

  protected nested(struct: Dto | Union, standing: Standing): JsonSchema {
    if (this.#open.has(struct)) {
      const $ref = this.#open.get(struct) ?? `${struct.name ?? 'Inline'}_${this.#ids++}`
      this.#open.set(struct, $ref)
      const self = { [Kind]: 'This', $ref }
      // Its target is the DTO without null; wrapped, it is not taken for a reference that allows null.
      return this.schemas.isNullable(struct, standing.layout) ? { [Kind]: 'Union', anyOf: [self] } : self
    }
    this.#open.set(struct, undefined)
    const schema = this.struct(struct, standing)
    const $id = this.#open.get(struct)
    this.#open.delete(struct)
    return $id === undefined ? schema : { ...schema, $id }
  }
}
