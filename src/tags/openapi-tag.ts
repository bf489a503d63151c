import type { TSchema } from '@sinclair/typebox'
import { isEither, isPointer, scalarOf, underlying, type DataType } from '../model/type.js'
import { asJson } from '../types/text.js'
import { unknownName } from '../util/suggest.js'
import { defineTag, parsing, type FieldLike } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { flagValue, splitItems, withoutBlanks, type TagItem } from './tag-options.js'
import { readTagValue, toWire, travellingType } from './value-tags.js'

export interface OpenAPITag {
  readOnly?: boolean
  writeOnly?: boolean
  deprecated?: boolean
  hidden?: boolean
  required?: boolean
  title?: string
  description?: string
  format?: string
  examples?: unknown[]
  additionalProperties?: boolean
  nullable?: boolean
  extensions?: Record<string, string>
}

const TEXTS = ['title', 'description', 'format', 'examples', 'example']
const FIELD_OPTIONS = [
  'readOnly',
  'writeOnly',
  'deprecated',
  'hidden',
  'required',
  'title',
  'description',
  'format',
  'examples',
  'example',
] as const
const STRUCT_OPTIONS = [
  'additionalProperties',
  'nullable',
  'title',
  'description',
  'deprecated',
  'examples',
  'example',
] as const

export type FieldOption = (typeof FIELD_OPTIONS)[number]
export type StructOption = (typeof STRUCT_OPTIONS)[number]

/** Parses an `openapi` tag, on a field or on `_`. */
export function parseOpenAPITag(field: FieldLike, _index: number, value: string): OpenAPITag {
  return parsing(field, 'openapi', () => {
    const tag: OpenAPITag = {}
    for (const item of withoutBlanks(splitItems(value))) {
      const [key, text] = item
      if (key.startsWith('x-')) {
        if (key.length < 4) throw new Error(`extension "${key}" needs a name of four characters or more`)
        tag.extensions = { ...tag.extensions, [key]: text ?? '' }
      } else if ((key === 'examples' || key === 'example') && text !== undefined) {
        const given = examplesOf(key === 'example' ? [text] : text.split('|'), travellingType(field))
        tag.examples = [...(tag.examples ?? []), ...given]
      } else {
        Object.assign(tag, { [key]: readOption(item, field) })
      }
    }
    if (tag.readOnly && tag.writeOnly) throw new Error('a field cannot be both readOnly and writeOnly')
    return tag
  })
}

function readOption(item: TagItem, field: FieldLike): unknown {
  const [key, text] = item
  const [allowed, others]: [readonly string[], readonly string[]] =
    field.name === '_' ? [STRUCT_OPTIONS, FIELD_OPTIONS] : [FIELD_OPTIONS, STRUCT_OPTIONS]
  if (!allowed.includes(key)) {
    if (others.includes(key)) {
      throw new Error(`option "${key}" belongs on ${field.name === '_' ? 'a field, not on _' : 'the _ field'}`)
    }
    throw new Error(
      unknownName('option', key, allowed) + (key.includes(' ') ? "; a text with a comma goes in 'quotes'" : ''),
    )
  }
  if (!TEXTS.includes(key)) return flagValue(item)
  if (text === undefined) throw new Error(`${key} needs a value`)
  return text
}

function examplesOf(texts: readonly string[], type: DataType): unknown[] {
  const isWhole = (text: string): boolean => Array.isArray(asJson(text)) || (text === 'null' && isPointer(type))
  const list = underlying(type)
  if (list.is === 'list' && scalarOf(list.item) && !texts.some(isWhole)) {
    return [texts.flatMap((text) => examplesOf([text], list.item))]
  }
  return texts.map((text) =>
    type.kind === 'any' && !isEither(type) && asJson(text) === undefined ? text : readTagValue(text, type),
  )
}

function annotate(tag: OpenAPITag, schema: TSchema): void {
  const { hidden, required, format, nullable, examples, extensions, ...keywords } = tag
  const extras = extrasOf(schema)
  // A named type may have given a format already.
  Object.assign(extras, { hidden, nullable, documented: { required, format: format ?? extras.documented?.format } })
  Object.assign(schema, keywords, extensions)
  if (examples) schema.examples = examples.map((example) => toWire(example, extras.type))
}

export const openapiTag = defineTag<OpenAPITag>('openapi', { parse: parseOpenAPITag, schema: annotate })

/** The description, as plain text. */
export const docTag = defineTag('doc', {
  parse: (_field, _index, text) => text,
  schema: (text, schema) => {
    schema.description = text
  },
})
