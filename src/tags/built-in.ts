import { bodyTag, type BodyTag } from './body-tag.js'
import { defaultTag, type DefaultTag } from './default-tag.js'
import type { FieldMetadata, TagParser } from './define-tag.js'
import { docTag } from './doc-tag.js'
import { jsonTag, type JsonTag } from './json-tag.js'
import { modTag } from './mod-tag.js'
import { openapiTag, type OpenAPITag } from './openapi-tag.js'
import { ParsedField } from './parsed-dto.js'
import { requiresTag, type RequiresTag } from './requires-tag.js'
import { schemaTag, type SchemaTag } from './schema-tag.js'
import { timeFormatTag } from './time-format-tag.js'
import { validateTag, type ValidateTag } from './validate-tag.js'
import { xmlTag } from './xml-tag.js'

/** Many programs have tags of these names. Each gives way to a custom or an ignored one, as if it were not there. */
export const YIELDING_TAGS: readonly TagParser[] = [timeFormatTag, modTag, docTag, xmlTag]

/** In the order in which they are read: first those that change how the type travels. */
export const BUILT_IN_TAGS: readonly TagParser[] = [
  timeFormatTag,
  jsonTag,
  schemaTag,
  bodyTag,
  validateTag,
  defaultTag,
  requiresTag,
  openapiTag,
  modTag,
  docTag,
  xmlTag,
]

interface BuiltInMetadata {
  json: JsonTag
  schema: SchemaTag
  body: BodyTag
  validate: ValidateTag
  default: DefaultTag
  requires: RequiresTag
  openapi: OpenAPITag
}

/**
 * What a tag says about a field, or undefined when the field has none.
 *
 * @example
 * for (const field of app.structTags.metadata(Customer).fields) getTagMetadata(field, cache)?.ttl
 */
export function getTagMetadata<Meta>(field: FieldMetadata | undefined, tag: TagParser<Meta>): Meta | undefined
export function getTagMetadata<Name extends keyof BuiltInMetadata>(
  field: FieldMetadata | undefined,
  tag: Name,
): BuiltInMetadata[Name] | undefined
export function getTagMetadata(field: FieldMetadata | undefined, tag: string): unknown
export function getTagMetadata(field: FieldMetadata | undefined, tag: TagParser | string): unknown {
  return field instanceof ParsedField ? field.metadata.get(typeof tag === 'string' ? tag : tag.name) : undefined
}
