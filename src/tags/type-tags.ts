import { getTagMetadata } from './built-in.js'
import type { ParsedField } from './parsed-dto.js'
import { jsonOf, xmlOf } from './wire-name.js'

const ON_A_FIELD = 'it belongs on a field, not on a type'

/** Throws on a tag of a named type that speaks of a field's name, place or neighbours. */
export function checkedTypeTags(type: ParsedField): ParsedField {
  const { tags } = type.context.vocabulary
  for (const name of type.metadata.keys()) {
    if (['schema', 'body', 'requires'].includes(name) || (name === 'xml' && xmlOf(type)) || tags.get(name)?.check) {
      throw type.error(name, ON_A_FIELD)
    }
  }
  if (Object.keys(jsonOf(type) ?? {}).some((option) => option !== 'string')) {
    throw type.error('json', `a type takes only ',string'; the rest belongs on a field`)
  }
  const openapi = getTagMetadata(type, 'openapi')
  const stray = (['readOnly', 'hidden', 'required'] as const).find((option) => openapi?.[option] !== undefined)
  if (stray) throw type.error('openapi', `${stray}: ${ON_A_FIELD}`)
  return type
}
