import { droppedBeside } from '../descriptor/derive.js'
import { Dto } from '../descriptor/descriptors.js'
import { defineTag } from './define-tag.js'
import { parsing, refuseOnSelf, type FieldLike, type ParsedField } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { unknownField } from './siblings.js'
import { splitItems, withoutBlanks } from './tag-options.js'
import { goesBy } from './wire-name.js'

export interface RequiresTag {
  fields: string[]
}

/** Parses a `requires` tag: the names that must be sent when this field is. */
export function parseRequiresTag(field: FieldLike, _index: number, value: string): RequiresTag {
  return parsing(field, 'requires', () => {
    refuseOnSelf(field)
    return { fields: withoutBlanks(splitItems(value)).map((item) => item.join('=')) }
  })
}

function named(fields: readonly ParsedField[], name: string): ParsedField | undefined {
  return fields.find((field) => goesBy(field, name)) ?? fields.find((field) => field.name === name)
}

/** The field that a name stands for; none when `pick` or `omit` dropped it. */
function resolve(name: string, { context: { dto, tagMap, vocabulary } }: ParsedField): string[] {
  const { fields } = vocabulary.parse(dto)
  const found = named(fields, name)
  if (found) return [found.name]
  if (named(vocabulary.parse(new Dto(dto.name, droppedBeside(tagMap))).fields, name)) return []
  throw unknownField(name, fields)
}

export const requiresTag = defineTag<RequiresTag>('requires', {
  parse: parseRequiresTag,
  schema: ({ fields }, schema, field) => {
    extrasOf(schema).requires = [...new Set(fields.flatMap((name) => resolve(name, field as ParsedField)))]
  },
})
