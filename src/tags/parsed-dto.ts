import type { TSchema } from '@sinclair/typebox'
import { labelOf, type Dto, type FieldType, type NamedType, type TagMap } from '../descriptor/descriptors.js'
import { blaming, mistakeAt, type TagError, type TagPlace } from '../descriptor/tag-error.js'
import { readingOf, resolveType, type Resolver } from '../model/resolve.js'
import type { DataType, Field, Kind, Reading } from '../model/type.js'
import type { Catalogue } from '../rules/catalogue.js'

/** A field, as a tag's functions see it. */
export interface FieldInfo {
  readonly name: string
  /** As written. The `_` field has none. */
  readonly type: FieldType | undefined
  readonly kind: Kind
  /** The raw text of every tag. */
  readonly tags: Readonly<Record<string, string>>
}

/** A parsed field. `getTagMetadata` reads what its tags say. */
export interface FieldMetadata extends FieldInfo {
  /** Its place in the DTO; -1 for `_`. */
  readonly index: number
}

/** The plugin narrows `request` to Fastify's own type. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface CheckRequest {}

export interface CheckContext {
  readonly field: FieldMetadata
  /** The object that holds the field, in field names and with its defaults. */
  readonly parent: Readonly<Record<string, unknown>>
  /** Undefined outside a server. */
  readonly request: CheckRequest | undefined
  /** Whether the client sent the field, if only as null. A default and a `goStruct`'s zero were not sent. */
  readonly sent: boolean
}

export interface VisibleContext {
  readonly field: FieldMetadata
  /** The handler's object that holds the field, with the keys that its DTO does not declare. */
  readonly parent: Readonly<Record<string, unknown>>
  /** Undefined in `registry.encode`. */
  readonly request: CheckRequest | undefined
}

export interface TagOptions<Meta> {
  /** Turns the tag's text into metadata, once for each registry. What it throws stops start-up. */
  parse(field: FieldInfo, index: number, value: string): Meta
  /** The metadata of a field without the tag. */
  default?(field: FieldInfo, index: number): Meta | undefined
  /** Edits the field's schema, for the server and the document alike. */
  schema?(meta: Meta, schema: TSchema, field: FieldMetadata): void
  /** Gives what a request's value becomes, once its type is checked and before the rules. It is not asked about null. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  transform?(meta: Meta, value: any): unknown
  /** Runs on each request, for absent fields too. A string refuses the request with that message. */
  // A tag may stand on a field of any type, so an unannotated value is the author's to use.
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  check?(meta: Meta, value: any, context: CheckContext): string | undefined | void
  /** Runs on each response. Anything but `true` leaves the field out, and a throw makes the response a 500. */
  visible?(meta: Meta, context: VisibleContext): boolean
}

/** A tag, for the `tagParsers` option. */
export interface TagParser<Meta = unknown> extends TagOptions<Meta> {
  readonly name: string
}

/** A tag that changes how the field's type travels. The tags after it see the new type. */
export interface RetypingTag<Meta = unknown> extends TagParser<Meta> {
  retype?(meta: Meta, type: DataType, rules: Catalogue): DataType
}

/**
 * Defines a tag. One named like a built-in tag replaces it.
 *
 * @example
 * const cache = defineTag('cache', {
 *   parse: (field, index, value) => ({ ttl: Number(parseTagOptions(value).get('ttl') ?? 300) }),
 * })
 */
export function defineTag<Meta>(name: string, options: TagOptions<Meta>): TagParser<Meta> {
  if (typeof name !== 'string' || name === '' || name === 'type') {
    throw new TypeError(`defineTag: "${name}" cannot be a tag's name`)
  }
  if (typeof options?.parse !== 'function') throw new TypeError(`defineTag: tag "${name}" needs a parse function`)
  return Object.freeze({ ...options, name })
}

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
