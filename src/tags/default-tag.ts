import { defineTag } from './define-tag.js'
import { parseJsonTag } from './json-tag.js'
import { ParsedField, goTypeOf, parsing, refuseOnSelf, type FieldLike } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { readTagValue, toWire } from './tag-value.js'
import { jsonOf } from './wire-name.js'

export interface DefaultTag {
  /** In wire names. */
  value: unknown
}

export function isQuoted(field: FieldLike): boolean {
  const json = field instanceof ParsedField ? jsonOf(field) : parseJsonTag(field, 0, field.tags?.json ?? '')
  return json?.string === true
}

/** Parses a `default` tag: text for a string, time or bytes, and JSON for the rest. */
export function parseDefaultTag(field: FieldLike, _index: number, value: string): DefaultTag {
  return parsing(field, 'default', () => {
    refuseOnSelf(field)
    return { value: readTagValue(value, goTypeOf(field), isQuoted(field)) }
  })
}

export const defaultTag = defineTag<DefaultTag>('default', {
  parse: parseDefaultTag,
  schema: ({ value }, schema) => {
    const { type, quoted } = extrasOf(schema)
    schema.default = toWire(value, type, quoted)
  },
})
