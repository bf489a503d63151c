import type { TSchema } from '@sinclair/typebox'
import type { FieldType } from '../descriptor/descriptors.js'
import type { Kind } from '../model/kind.js'
import type { DataType } from '../model/type.js'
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
