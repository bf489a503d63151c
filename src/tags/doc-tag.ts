import { defineTag } from './define-tag.js'

/** The description, as plain text. */
export const docTag = defineTag('doc', {
  parse: (_field, _index, text) => text,
  schema: (text, schema) => {
    schema.description = text
  },
})
