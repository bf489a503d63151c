// Settings are read as a form is, except for their lists, which have only one text each.
import type { JsonTexts } from './json-text.js'
import { convert } from './convert.js'
import type { ListShape } from './text-shape.js'

/** `["a","b"` and `[a,b]` are bad JSON, and not two items. `[::1]:80,[::1]:81` is two items. */
const IS_JSON = /^\[\s*["{[]|^\[.*\]$/s

/** Undefined for a text that only the form can read, such as one JSON object for a list of them. */
export function settingsList(shape: ListShape, given: string, separator: string, asJson: JsonTexts): unknown {
  const { item } = shape
  const text = given.trim()
  if (IS_JSON.test(text)) return asJson.parse(text, shape)
  if (item.form !== 'scalar' || (item.options && text.startsWith('{'))) return undefined
  const parts = text.split(separator).map((part) => part.trim())
  if (parts.at(-1) === '') parts.pop()
  return parts.map((part) => convert(item, part) ?? part)
}
