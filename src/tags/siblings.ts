import { Dto } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { own } from '../descriptor/records.js'
import { unknownName } from '../descriptor/suggest.js'
import { asTravelled } from '../rules/memo.js'
import type { Parent, Sibling } from '../rules/rule.js'
import { nilAgain } from '../rules/zero.js'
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
export function findField(type: GoType, path: string, vocabulary: Vocabulary): Sibling {
  if (type.kind !== 'struct' || !(type.struct instanceof Dto)) {
    throw new Error(`"${path}" cannot be a field of something that is not a DTO`)
  }
  const { fields } = vocabulary.parse(type.struct)
  const named = (name: string): ParsedField | undefined =>
    fields.find((field) => field.name === name) ?? fields.find((field) => goesBy(field, name))

  // A name may itself hold a dot, so the whole path is tried first.
  const whole = named(path)
  const [head = '', ...rest] = path.split('.')
  const field = whole ?? named(head)
  if (!field) throw unknownField(head, fields)

  const {
    name: root,
    context: { goType },
  } = field
  const label = wireName(field, 'json')
  if (whole) return { root, label, type: goType, read: (parent, memo) => own(asTravelled(parent, memo), root) }

  const inner = findField(goType, rest.join('.'), vocabulary)
  return {
    root,
    label: `${label}.${inner.label}`,
    type: inner.type,
    read: (parent, memo) =>
      nilAgain(inner.read((own(asTravelled(parent, memo), root) ?? {}) as Parent, memo), inner.type),
  }
}
