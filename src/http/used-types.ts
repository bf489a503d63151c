import { NamedType, labelOf, type Composite, type Dto, type Named } from '../descriptor/descriptors.js'
import { mistakeAt } from '../descriptor/tag-error.js'
import { MISPLACED_STREAM, isStream, itemStreamOf, type DataType } from '../model/type.js'
import { childrenOf, innermost } from '../model/walk.js'
import { isForOtherSide, type Direction } from '../schema/one-sided.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import type { ParsedField } from '../tags/parsed-dto.js'
import { layoutInside, perLayout, type Layout } from '../tags/wire-name.js'
import { walk } from '../util/walk.js'
import { sameDescriptor } from './same-descriptor.js'

const FILE_IN_JSON = "a file cannot travel as JSON; it needs body: 'multipart', and a stream body: 'file'"

/** A type where it travels. `field` is the nearest one around it. */
interface Use {
  readonly type: DataType
  readonly layout: Layout
  /** It stands in a multipart body, at any depth. */
  readonly inMultipart: boolean
  readonly field?: ParsedField
}

/** The DTOs and named types of one app. It sees to it that a name means one of them, and that each can travel where it is used. */
export class UsedTypes {
  readonly #named = new Map<string, Named>()
  readonly #twins = new Map<Named, Set<Named>>()
  readonly #seen = perLayout(() => ({
    input: new Set<Composite>(),
    output: new Set<Composite>(),
    multipart: new Set<Composite>(),
  }))

  constructor(readonly schemas: SchemaBuilder) {}

  get names(): Iterable<string> {
    return this.#named.keys()
  }

  hasName(name: string): boolean {
    return this.#named.has(name)
  }

  addName(struct: Named): void {
    if (struct.name === undefined) return
    const known = this.#named.get(struct.name)
    if (known && !sameDescriptor(known, struct, this.#twins)) {
      const what = known instanceof NamedType || struct instanceof NamedType ? 'types' : 'DTOs'
      throw mistakeAt({ dto: labelOf(struct), owner: struct }, `two different ${what} are named ${struct.name}`)
    }
    this.#named.set(struct.name, known ?? struct)
  }

  /** Adds all that a type reaches. Throws a plain Error when the type itself cannot travel. */
  add(type: DataType, travel: Layout | 'multipart', side: Direction): void {
    walk<Use>(
      { type, layout: travel === 'multipart' ? 'form' : travel, inMultipart: travel === 'multipart' },
      (use) => use.field?.blaming('type', () => this.#visit(use, side)) ?? this.#visit(use, side),
    )
  }

  #visit(use: Use, side: Direction): Use[] {
    const { type, layout, inMultipart } = use
    if (type.kind === 'file' && layout !== 'form' && (!inMultipart || isStream(type))) throw new Error(FILE_IN_JSON)
    if (itemStreamOf(type)) throw new Error(MISPLACED_STREAM)
    if (type.is === 'named') this.addName(type.descriptor)
    else if ('descriptor' in type) {
      const seen = this.#seen[layout][inMultipart ? 'multipart' : side]
      if (seen.has(type.descriptor)) return []
      seen.add(type.descriptor)
      this.addName(type.descriptor)
      if (type.is === 'struct') return this.#fieldsOf(type.descriptor, use, side)
      this.schemas.composite(type.descriptor, layout)
    }
    return childrenOf(type).map((child) => ({ ...use, type: child }))
  }

  #fieldsOf(dto: Dto, { layout, inMultipart }: Use, side: Direction): Use[] {
    const isPlain = ({ dataType, kind }: ParsedField): boolean => dataType.is === 'scalar' && kind !== 'file'
    return this.schemas
      .checkedFields(dto, layout)
      .filter((field) => !isPlain(field))
      .map((field) => {
        const isFile = innermost(field.dataType).kind === 'file'
        const mayBeFile = isFile && (layout === 'form' || isForOtherSide(this.schemas.field(field), side))
        return { type: field.dataType, layout: mayBeFile ? 'form' : layoutInside(layout, field), inMultipart, field }
      })
  }
}
