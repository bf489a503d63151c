import { bodyTag, type BodyTag } from './body-tag.js'
import { jsonTag, type JsonTag } from './json-tag.js'
import { docTag, openapiTag, type OpenAPITag } from './openapi-tag.js'
import { ParsedField, type FieldMetadata, type RetypingTag, type TagParser } from './parsed-dto.js'
import { schemaTag, type SchemaTag } from './schema-tag.js'
import { requiresTag, type RequiresTag } from './siblings.js'
import { validateTag, type ValidateTag } from './validate-tag.js'
import { defaultTag, modTag, timeFormatTag, type DefaultTag } from './value-tags.js'
import { xmlTag } from './xml-tag.js'

/** `from-go` writes it where a port would leak or skip a check. Its text is the message. */
const undecidedTag: TagParser = {
  name: 'undecided',
  parse(_field, _index, text) {
    throw new Error(text)
  },
}

/** In the order in which they are read: first those that change how the type travels. */
export const BUILT_IN_TAGS: readonly RetypingTag[] = [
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
  undecidedTag,
]

/** Their metadata has a public shape, and they act on it whichever parser has made it. */
const READ_BY_SHAPE: readonly TagParser[] = [jsonTag, schemaTag, bodyTag]
/** A replacement for one of these that only parses would drop every rule, default or `writeOnly`. */
const NEED_A_SUCCESSOR: readonly TagParser[] = [validateTag, defaultTag, requiresTag, openapiTag]

/** A custom tag whose `parse` is the built-in parser of its name keeps what that tag does. */
export function extendBuiltIn(custom: TagParser): RetypingTag {
  const builtIn = BUILT_IN_TAGS.find(({ name }) => name === custom.name)
  if (!builtIn || (custom.schema && custom.schema === builtIn.schema)) return custom
  if (custom.parse !== builtIn.parse && !READ_BY_SHAPE.includes(builtIn)) {
    if (!NEED_A_SUCCESSOR.includes(builtIn) || custom.schema || custom.check || custom.transform) return custom
    throw new TypeError(
      `fastify-struct-tags: the custom tag "${custom.name}" replaces the built-in one, and does nothing in its place; ` +
        'give it the built-in parser itself as parse, or a schema, check or transform',
    )
  }
  return Object.freeze<RetypingTag>({
    ...builtIn,
    ...custom,
    // A new function, so that `validate` does not add its rules twice when it comes back from `registry.all()`.
    parse: (field, index, text) => custom.parse(field, index, text),
    schema(meta, schema, field) {
      builtIn.schema?.(meta, schema, field)
      custom.schema?.(meta, schema, field)
    },
  })
}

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
