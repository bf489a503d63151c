import { asTravelled, type Parent } from '../model/memo.js'
import { dtoOf, type DataType, type Field } from '../model/type.js'
import { emptyAsNil } from '../model/zero.js'
import type { Sibling } from '../rules/rule.js'
import { own } from '../util/records.js'
import { unknownName } from '../util/suggest.js'
import type { ParsedField, Vocabulary } from './parsed-dto.js'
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
