import { labelOf, type Dto, type Union } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { sameStruct } from '../descriptor/same-descriptor.js'
import { TagError } from '../descriptor/tag-error.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import { isOnSide, type StructSchema } from '../schema/struct-schema.js'
import { notesOf } from '../tags/notes.js'
import type { Layout } from '../tags/wire-name.js'

const FILE_IN_JSON = "a file cannot travel as JSON; it needs body: 'multipart', and a stream body: 'file'"

/** The DTOs of one app. It sees to it that a name means one DTO, and that each can travel where it is used. */
export class DtoCensus {
  readonly #named = new Map<string, Dto | Union>()
  readonly #seen = { input: new WeakSet<StructSchema>(), output: new WeakSet<StructSchema>() }

  constructor(readonly schemas: SchemaBuilder) {}

  hasName(name: string): boolean {
    return this.#named.has(name)
  }

  addName(struct: Dto | Union): void {
    if (struct.name === undefined) return
    const known = this.#named.get(struct.name)
    if (known && !sameStruct(known, struct)) throw new TagError({ dto: labelOf(struct), reason: `two different DTOs are named ${struct.name}` })
    this.#named.set(struct.name, known ?? struct)
  }

  /** Adds all that a type reaches. Throws a plain Error when the type itself cannot travel. */
  add(type: GoType, layout: Layout, side: 'input' | 'output'): void {
    if ('item' in type) return this.add(type.item, layout, side)
    if (type.kind === 'file' && layout === 'json') throw new Error(FILE_IN_JSON)
    if (type.kind !== 'struct') return

    const schema = this.schemas.struct(type.struct, layout)
    if (this.#seen[side].has(schema)) return
    this.#seen[side].add(schema)
    this.addName(type.struct)
    if ('variants' in schema) return schema.variants.forEach(({ object }) => this.add(notesOf(object.node).type, layout, side))

    for (const member of schema.members) {
      const inner = notesOf(member.node).type
      const item = inner.kind === 'slice' ? inner.item : inner
      if (item.kind === 'file' && (layout === 'form' || !isOnSide(member, side))) continue
      member.field.blaming('type', () => this.add(inner, member.layout, side))
    }
  }
}
