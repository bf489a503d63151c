import { Dto, NamedType, labelOf, type Named, type Union } from '../descriptor/descriptors.js'
import { innermost, type GoType } from '../descriptor/go-type.js'
import { sameStruct } from '../descriptor/same-descriptor.js'
import { mistakeAt } from '../descriptor/tag-error.js'
import { isForOtherSide } from '../schema/one-sided.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import { layoutInside, perLayout, type Layout } from '../tags/wire-name.js'

const FILE_IN_JSON = "a file cannot travel as JSON; it needs body: 'multipart', and a stream body: 'file'"

/** The DTOs and named types of one app. It sees to it that a name means one of them, and that each can travel where it is used. */
export class UsedTypes {
  readonly #named = new Map<string, Named>()
  readonly #seen = perLayout(() => ({ input: new Set<Dto | Union>(), output: new Set<Dto | Union>() }))

  constructor(readonly schemas: SchemaBuilder) {}

  hasName(name: string): boolean {
    return this.#named.has(name)
  }

  addName(struct: Named): void {
    if (struct.name === undefined) return
    const known = this.#named.get(struct.name)
    if (known && !sameStruct(known, struct)) {
      const what = known instanceof NamedType || struct instanceof NamedType ? 'types' : 'DTOs'
      throw mistakeAt({ dto: labelOf(struct), owner: struct }, `two different ${what} are named ${struct.name}`)
    }
    this.#named.set(struct.name, known ?? struct)
  }

  #addNames(type: GoType): void {
    if (type.named) {
      this.addName(type.named)
      this.#addNames(this.schemas.vocabulary.parseType(type.named).context.goType)
    } else if ('item' in type) this.#addNames(type.item)
  }

  /** Adds all that a type reaches. Throws a plain Error when the type itself cannot travel. */
  add(type: GoType, layout: Layout, side: 'input' | 'output'): void {
    this.#addNames(type)
    if ('item' in type) return this.add(type.item, layout, side)
    if (type.kind === 'file' && layout !== 'form') throw new Error(FILE_IN_JSON)
    if (type.kind !== 'struct') return

    const { struct } = type
    const seen = this.#seen[layout][side]
    if (seen.has(struct)) return
    seen.add(struct)
    this.addName(struct)
    if (!(struct instanceof Dto)) {
      this.schemas.struct(struct, layout)
      return Object.values(struct.variants).forEach((variant) =>
        this.add({ kind: 'struct', struct: variant }, layout, side),
      )
    }

    for (const field of this.schemas.checkedFields(struct, layout)) {
      const { goType } = field.context
      if (goType.scalar && !goType.named && goType.kind !== 'file') continue
      this.#addNames(goType)
      const { kind } = innermost(goType)
      const mayBeFile = kind === 'file' && (layout === 'form' || isForOtherSide(this.schemas.field(field), side))
      if (kind === 'struct' || (kind === 'file' && !mayBeFile)) {
        field.blaming('type', () => this.add(goType, layoutInside(layout, field), side))
      }
    }
  }
}
