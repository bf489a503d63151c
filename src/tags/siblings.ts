import { droppedBeside } from '../descriptor/derive.js'
import { Dto } from '../descriptor/descriptors.js'
import { dtoOf, type DataType, type Field } from '../model/type.js'
import { asTravelled, emptyAsNil, type Parent } from '../model/zero.js'
import type { Sibling } from '../rules/rule.js'
import { own } from '../util/records.js'
import { unknownName } from '../util/suggest.js'
import { defineTag, parsing, refuseOnSelf, type FieldLike, type ParsedField, type Vocabulary } from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { splitItems, withoutBlanks } from './tag-options.js'
import { goesBy, wireName } from './wire-name.js'

export function unknownField(name: string, fields: readonly ParsedField[]): Error {
  return new Error(
    unknownName(
      'field',
      name,
      fields.flatMap((field) => [field.name, wireName(field, 'json')]),
    ),
  )
}

/** Finds a field of a DTO type by field name or wire name. A dotted path reaches into nested DTOs. */
export function findField(type: DataType, path: string, vocabulary: Vocabulary): Sibling & { field: Field } {
  const dto = dtoOf(type)
  if (!dto) throw new Error(`"${path}" cannot be a field of something that is not a DTO`)
  const { fields } = vocabulary.parse(dto)
  const named = (name: string): ParsedField | undefined =>
    fields.find((field) => field.name === name) ?? fields.find((field) => goesBy(field, name))

  // A name may itself hold a dot, so the whole path is tried first.
  const whole = named(path)
  const [head = '', ...rest] = path.split('.')
  const field = whole ?? named(head)
  if (!field) throw unknownField(head, fields)

  const { name: root, dataType } = field
  const label = wireName(field, 'json')
  const { byGo } = field.reading
  if (whole) {
    return { root, label, field, byGo, type: dataType, read: (parent, memo) => own(asTravelled(parent, memo), root) }
  }

  const inner = findField(dataType, rest.join('.'), vocabulary)
  return {
    root,
    label: `${label}.${inner.label}`,
    field: inner.field,
    byGo: inner.byGo,
    type: inner.type,
    read: (parent, memo) =>
      emptyAsNil(inner.read((own(asTravelled(parent, memo), root) ?? {}) as Parent, memo), inner.field),
  }
}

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
