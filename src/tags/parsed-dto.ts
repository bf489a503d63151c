import { labelOf, type Dto, type FieldType, type NamedType, type TagMap } from '../descriptor/descriptors.js'
import { blaming, mistakeAt, type TagError, type TagPlace } from '../descriptor/tag-error.js'
import type { Kind } from '../model/kind.js'
import { readingOf, resolveType, type Resolver } from '../model/resolve.js'
import type { DataType, Field, Reading } from '../model/type.js'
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
export interface Vocabulary extends Resolver {
  readonly tags: ReadonlyMap<string, TagParser>
  readonly rules: Catalogue
  parse(dto: Dto): ParsedDto
  fieldsOf(dto: Dto): readonly ParsedField[]
  /** The tags of a named type, as a field whose type is what travels. */
  parseType(type: NamedType): ParsedField
  /** A new vocabulary of the same tags and rules, which reads each tag map as `mend` gives it. */
  mended(mend: Mend): Vocabulary
}

export interface FieldContext {
  readonly dto: Dto
  readonly tagMap: TagMap
  /** Tags may change it while the field is parsed. */
  dataType: DataType
  /** Set when the tags are not a field's, but this type's. */
  readonly named?: NamedType
  readonly vocabulary: Vocabulary
}

export class ParsedField implements FieldMetadata, Field {
  readonly type: FieldType | undefined
  readonly kind: Kind
  // Private, so that a field prints and serialises as its public shape.
  readonly #context: FieldContext
  readonly #reading: Reading
  readonly #metadata = new Map<string, unknown>()

  constructor(
    readonly name: string,
    readonly index: number,
    readonly tags: Readonly<Record<string, string>>,
    context: FieldContext,
  ) {
    this.type = context.tagMap.type
    this.kind = context.dataType.kind
    this.#context = context
    this.#reading = readingOf(context.tagMap)
  }

  get context(): FieldContext {
    return this.#context
  }

  /** By tag name, in the registry's order. */
  get metadata(): Map<string, unknown> {
    return this.#metadata
  }

  get dataType(): DataType {
    return this.#context.dataType
  }

  get reading(): Reading {
    return this.#reading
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

export function dataTypeOf(field: FieldLike): DataType {
  return field instanceof ParsedField ? field.dataType : resolveType(field.type ?? 'any')
}

/** Runs a built-in parser. A registry names the place of a mistake itself; a direct caller gets it here. */
export function parsing<T>(field: FieldLike, tag: string, parse: () => T): T {
  return field instanceof ParsedField ? parse() : blaming({ field: field.name, tag }, parse)
}

export function refuseOnSelf(field: FieldLike): void {
  if (field.name === '_') throw new Error('it belongs on a field, not on _')
}
