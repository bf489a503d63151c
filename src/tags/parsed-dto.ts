import { isPartial } from '../descriptor/derive.js'
import { labelOf, type Dto, type FieldType, type NamedType, type TagMap } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import type { Kind } from '../descriptor/kind.js'
import { resolveType } from '../descriptor/resolve-type.js'
import { blaming, mistakeAt, type TagError, type TagPlace } from '../descriptor/tag-error.js'
import type { Catalogue } from '../rules/catalogue.js'
import type { FieldInfo, FieldMetadata, TagParser } from './define-tag.js'

/** What a registry knows of a DTO. */
export interface DtoMetadata {
  readonly name: string | undefined
  readonly fields: readonly FieldMetadata[]
  /** The `_` field, whose tags are about the DTO itself. */
  readonly self: FieldMetadata | undefined
}

export interface ParsedDto extends DtoMetadata {
  readonly fields: readonly ParsedField[]
  readonly self: ParsedField | undefined
  /** Parsing has found every mistake that its schema could show. */
  readonly canBuildLater: boolean
}

export type Mend = (owner: object, field: string | undefined, tagMap: TagMap | undefined) => TagMap | undefined

/** The tags and rules of one registry. */
export interface Vocabulary {
  readonly tags: ReadonlyMap<string, TagParser>
  readonly rules: Catalogue
  parse(dto: Dto): ParsedDto
  /** The tags of a named type, as a field whose type is what travels. */
  parseType(type: NamedType): ParsedField
  /** The type of a descriptor that stands in no field. */
  resolve(descriptor: object): GoType
  /** A new vocabulary of the same tags and rules, which reads each tag map as `mend` gives it. */
  mended(mend: Mend): Vocabulary
}

export interface FieldContext {
  readonly dto: Dto
  readonly tagMap: TagMap
  /** Tags may change it while the field is parsed. */
  goType: GoType
  /** Set when the tags are not a field's, but this type's. */
  readonly named?: NamedType
  readonly vocabulary: Vocabulary
  /** The last built-in tag whose parser has read this field. */
  parsedAs?: string
}

export class ParsedField implements FieldMetadata {
  readonly type: FieldType | undefined
  readonly kind: Kind
  // Private, so that a field prints and serialises as its public shape.
  readonly #context: FieldContext
  readonly #metadata = new Map<string, unknown>()

  constructor(
    readonly name: string,
    readonly index: number,
    readonly tags: Readonly<Record<string, string>>,
    context: FieldContext,
  ) {
    this.type = context.tagMap.type
    this.kind = context.goType.kind
    this.#context = context
  }

  get context(): FieldContext {
    return this.#context
  }

  /** By tag name, in the registry's order. */
  get metadata(): Map<string, unknown> {
    return this.#metadata
  }

  get isPartial(): boolean {
    return isPartial(this.#context.tagMap)
  }

  placeOf(tag: string | undefined): TagPlace {
    const { dto, named } = this.#context
    return { dto: labelOf(dto), field: named ? undefined : this.name, tag, owner: named ?? dto }
  }

  error(tag: string, reason: string): TagError {
    return mistakeAt(this.placeOf(tag), reason)
  }

  blaming<T>(tag: string, work: () => T): T {
    return blaming(this.placeOf(tag), work)
  }
}

/** What the exported parsers need of a field. */
export type FieldLike = Pick<FieldInfo, 'name'> & Partial<FieldInfo>

export function goTypeOf(field: FieldLike): GoType {
  return field instanceof ParsedField ? field.context.goType : resolveType(field.type ?? 'any')
}

/** Runs a built-in parser. A registry names the place of a mistake itself; a direct caller gets it here. */
export function parsing<T>(field: FieldLike, tag: string, parse: () => T): T {
  if (!(field instanceof ParsedField)) return blaming({ field: field.name, tag }, parse)
  field.context.parsedAs = tag
  return parse()
}

export function refuseOnSelf(field: FieldLike): void {
  if (field.name === '_') throw new Error('it belongs on a field, not on _')
}
