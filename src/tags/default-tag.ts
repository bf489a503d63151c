import { defineTag } from './define-tag.js'
import { parsing, refuseOnSelf, type FieldLike } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { readTagValue, toWire, travellingType } from './tag-value.js'

export interface DefaultTag {
  /** In wire names. */
  value: unknown
}

/** Parses a `default` tag: text for a string, time or bytes, and JSON for the rest. */
export function parseDefaultTag(field: FieldLike, _index: number, value: string): DefaultTag {
  return parsing(field, 'default', () => {
    refuseOnSelf(field)
    return { value: readTagValue(value, travellingType(field)) }
  })
}

export const defaultTag = defineTag<DefaultTag>('default', {
  parse: parseDefaultTag,
  schema: ({ value }, schema) => {
    schema.default = toWire(value, extrasOf(schema).type)
  },
})
