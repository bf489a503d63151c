import { ownTypeOf, scalarOf, typeboxOf, withScalar, type DataType } from '../model/type.js'
import { defineTag, parsing, type FieldLike, type RetypingTag } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { flagValue, oneOf, splitItems, withoutBlanks } from './tag-options.js'

export interface JsonTag {
  name?: string
  skip?: boolean
  omitEmpty?: boolean
  omitZero?: boolean
  string?: boolean
  required?: boolean
}

export type JsonOption = keyof typeof OPTIONS

const OPTIONS = { omitempty: 'omitEmpty', omitzero: 'omitZero', string: 'string', required: 'required' } as const

/** Parses a `json` tag: `name,omitempty,omitzero,string,required`, or `-`. */
export function parseJsonTag(field: FieldLike, _index: number, value: string): JsonTag {
  return parsing(field, 'json', () => {
    if (value.trim() === '-') return { skip: true }
    if (/^[\w.]+$/.test(value)) return { name: value }
    const items = splitItems(value)
    const name = items.shift()?.join('=')
    const tag: JsonTag = name ? { name } : {}
    for (const option of withoutBlanks(items)) {
      tag[OPTIONS[oneOf('option', option[0], Object.keys(OPTIONS) as JsonOption[])]] = flagValue(option)
    }
    return tag
  })
}

/** As in Go, `string` means nothing on other types than strings, numbers and booleans. */
export function quotedType(type: DataType): DataType {
  const scalar = typeboxOf(type) ? undefined : scalarOf(type)?.inString?.()
  const named = ownTypeOf(type)
  if (named?.conversion && typeof scalar?.read('0') === 'bigint') {
    throw new Error(
      `',string' makes a bigint, where type ${named.descriptor.name} converts a number; put it on the type`,
    )
  }
  return scalar ? withScalar(type, scalar) : type
}

export const jsonTag: RetypingTag<JsonTag> = Object.freeze({
  ...defineTag<JsonTag>('json', {
    parse: parseJsonTag,
    schema: ({ omitEmpty, omitZero, required }, schema) => {
      Object.assign(extrasOf(schema), { omitEmpty, omitZero, mustBeSent: required })
    },
  }),
  retype: ({ string }: JsonTag, type: DataType) => (string ? quotedType(type) : type),
})
