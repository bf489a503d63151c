// All that needs no server.
export type {} from './api/standard-schema.js'

export {
  dto,
  either,
  events,
  goStruct,
  lines,
  map,
  omit,
  partial,
  pick,
  ptr,
  slice,
  union,
} from './api/constructors.js'
export { defineType, enumOf, type Enum } from './api/define-type.js'
export { defineError, type DefinedError, type ErrorClass } from './api/define-error.js'
export { goTags, type GoTags } from './descriptor/go-tags.js'
export { TagError, type Mistake } from './descriptor/tag-error.js'
export type {
  AnyDescriptor,
  Dto,
  Either,
  Events,
  FieldType,
  Fields,
  Lines,
  MapOf,
  NamedType,
  Ptr,
  Slice,
  TagMap,
  Union,
} from './descriptor/descriptors.js'
export type {
  AsItTravels,
  GoFields,
  Input,
  Output,
  PartialFields,
  Unknown_DeclareSharedFieldsAsConst,
} from './api/infer/value.js'
export type { Wire } from './api/infer/wire.js'
export type { StructTagsVocabulary } from './api/editor/mistakes.js'
export type { Kind } from './model/type.js'

export { createRegistry, type DecodeResult, type Registry, type RegistryOptions } from './api/registry.js'
export type { DecodeOptions, EncodeOptions } from './api/registry.js'
export type { Standard, StandardUse } from './api/standard-uses.js'
export type { ErrorEntry } from './codec/decoding.js'
export { defineRule, type CustomRule, type RuleOptions } from './rules/define-rule.js'
export {
  defineTag,
  type CheckContext,
  type FieldInfo,
  type FieldMetadata,
  type TagOptions,
  type TagParser,
  type VisibleContext,
} from './tags/parsed-dto.js'
export { getTagMetadata } from './tags/built-in.js'
export type { DtoMetadata } from './tags/parsed-dto.js'

export { parseTagOptions } from './tags/tag-options.js'
export { parseBodyTag, type BodyTag } from './tags/body-tag.js'
export { parseDefaultTag, type DefaultTag } from './tags/value-tags.js'
export { parseJsonTag, type JsonTag } from './tags/json-tag.js'
export { parseOpenAPITag, type OpenAPITag } from './tags/openapi-tag.js'
export { parseRequiresTag, type RequiresTag } from './tags/siblings.js'
export { defaultSchemaMetadata, parseSchemaTag, type SchemaTag } from './tags/schema-tag.js'
export { parseValidateTag, type ValidateTag } from './tags/validate-tag.js'
