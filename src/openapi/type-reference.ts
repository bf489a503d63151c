import { isDeepStrictEqual } from 'node:util'
import { ASSERTIONS, type JsonSchema } from '../schema/json-schema.js'
import { TIGHTER } from '../tags/schema-extras.js'

/**
 * What a field's schema says beyond that of its named type, to stand beside a reference to it.
 * Undefined when the field has changed what the type says, and so cannot refer to it.
 */
export function addedTo(type: JsonSchema, field: JsonSchema): JsonSchema | undefined {
  const added = { ...field }
  for (const [keyword, value] of Object.entries(type)) {
    const held = field[keyword]
    const isList = ['x-validate', 'x-mod', 'allOf'].includes(keyword)
    const others =
      isList && held?.filter((item: unknown) => !value.some((known: unknown) => isDeepStrictEqual(known, item)))
    if (isDeepStrictEqual(held, value)) delete added[keyword]
    else if (isList && others?.length + value.length === held?.length) added[keyword] = others
    else if ((isList || ASSERTIONS.has(keyword)) && (held === undefined || TIGHTER[keyword]?.(held, value) !== held)) {
      return undefined
    }
  }
  return added
}
