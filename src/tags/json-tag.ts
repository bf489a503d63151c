import { Type, type TSchema } from '@sinclair/typebox'
import { isPrimitive, type GoType } from '../descriptor/go-type.js'
import { defineTag } from './define-tag.js'
import { parsing, type FieldLike } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { flagValue, oneOf, splitItems, withoutBlanks } from './tag-options.js'

export interface JsonTag {
  name?: string
  skip?: boolean
  omitEmpty?: boolean
  omitZero?: boolean
  string?: boolean
}

const OPTIONS = { omitempty: 'omitEmpty', omitzero: 'omitZero', string: 'string' } as const

/** Parses a `json` tag: `name,omitempty,omitzero,string`, or `-`. */
export function parseJsonTag(field: FieldLike, _index: number, value: string): JsonTag {
  return parsing(field, 'json', () => {
    if (value.trim() === '-') return { skip: true }
    const items = splitItems(value)
    const name = items.shift()?.join('=')
    const tag: JsonTag = name ? { name } : {}
    for (const option of withoutBlanks(items)) {
      tag[OPTIONS[oneOf('option', option[0], ['omitempty', 'omitzero', 'string'])]] = flagValue(option)
    }
    return tag
  })
}

/** The text that a value has inside a JSON string. */
export function quotedPattern(type: GoType): string {
  switch (type.kind) {
    case 'int':
      return type.min < 0n ? '^-?[0-9]{1,19}$' : '^[0-9]{1,20}$'
    case 'float':
      return '^-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]+)?$'
    case 'bool':
      return '^(true|false)$'
    default:
      return String.raw`^"([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*"$`
  }
}

function quote(schema: TSchema): void {
  const extras = extrasOf(schema)
  for (const keyword of Object.keys(schema)) delete schema[keyword]
  const format = extras.type.kind === 'int' ? { format: extras.type.name } : {}
  Object.assign(schema, Type.String({ pattern: quotedPattern(extras.type), ...format }))
  extras.enforced = { ...schema }
  extras.quoted = true
}

export const jsonTag = defineTag<JsonTag>('json', {
  parse: parseJsonTag,
  schema: ({ omitEmpty, omitZero, string }, schema) => {
    const extras = Object.assign(extrasOf(schema), { omitEmpty, omitZero })
    // As in Go, `string` means nothing on other types.
    if (string && isPrimitive(extras.type) && !extras.type.typebox) quote(schema)
  },
})
