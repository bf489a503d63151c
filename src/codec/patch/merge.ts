// Lays what `partial(D)` decoded over a copy of a stored record.
import { labelOf, type Dto } from '../../descriptor/descriptors.js'
import type { DataType } from '../../model/type.js'
import type { Parent } from '../../model/zero.js'
import { goesIn, type Member, type ObjectSchema } from '../../schema/struct-schema.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { cloneHere, own } from '../../util/records.js'
import isEqual from 'fast-deep-equal'
import type { Codec } from '../codec.js'
import type { Decoding, Issue } from '../decoding.js'
import { fieldOf, hasFields } from '../encode/given-forms.js'
import { checkMerged, checkReplaced } from './check.js'

const KEPT: Issue = { rule: 'additionalProperties', message: 'cannot be changed' }

/** The DTOs that `partial` reaches. It leaves one inside a named type whole. */
function mergedDto(type: DataType): Dto | undefined {
  return type.is === 'nullable' ? mergedDto(type.of) : type.is === 'struct' ? type.descriptor : undefined
}

/** An assignment would run a class's setter, which may write to an object that the copy shares with the stored record. */
function put(record: object, key: string, value: unknown): void {
  Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true })
}

/** It keeps the class, so a `toJSON` that masks a field still does. */
function copyOf(stored: Parent, fields: readonly ParsedField[]): Parent {
  const copy: Parent = Object.setPrototypeOf({ ...stored }, Object.getPrototypeOf(stored))
  for (const { name } of fields) {
    // A getter of a #private field works only on the stored object.
    if (!Object.hasOwn(copy, name) && name in stored && !(name in Object.prototype)) put(copy, name, stored[name])
  }
  return copy
}

/** What a request's field would hold if it were left out: a default, or a `goStruct`'s zero. */
function filledIn(
  object: ObjectSchema,
  field: ParsedField,
  member: Member | undefined,
  { policy, requests }: Codec,
  decoding: Decoding,
): unknown {
  if (!member || !goesIn(member, 'input')) {
    return policy.fillsUnsent(field) ? requests.zeros.ofField(field).make() : undefined
  }
  const absent = policy.readAbsent(object, member, 'input')
  if (absent !== 'default' && absent !== 'zero') return undefined
  const before = decoding.count
  const value = requests.node(member.node, member.layout)(cloneHere(member.node.default), decoding, 1)
  decoding.nest(before, [member.key])
  return value
}

/** The result counts only if `decoding` has no new issue. `stored` is undefined for a nested DTO that the patch creates. */
export function merge(codec: Codec, dto: Dto, stored: unknown, changes: unknown, decoding: Decoding): Parent {
  if (!hasFields(changes) || (stored !== undefined && !hasFields(stored))) {
    const culprit = hasFields(changes) ? 'the stored record' : 'the changes'
    throw new TypeError(`fastify-struct-tags: patch: ${labelOf(dto)}: ${culprit} must be an object`)
  }
  const object = codec.schemas.object(dto, 'json')
  const { fields } = object.parsed
  const members = new Map(object.members.map((member) => [member.field, member]))
  const [record, start] = [stored ? copyOf(stored, fields) : {}, decoding.count]

  for (const field of fields) {
    const [member, nested, before] = [members.get(field), mergedDto(field.dataType), decoding.count]
    let value = own(changes, field.name)
    if (value === undefined) {
      if (!stored) value = filledIn(object, field, member, codec, decoding)
    } else if (nested && value !== null) {
      value = merge(codec, nested, fieldOf(record, field.name) ?? undefined, value, decoding)
      decoding.nest(before, [member?.key ?? field.name])
    } else if (member) checkReplaced(member.node, value, [member.key], codec.policy, decoding)
    if (value !== undefined) put(record, field.name, value)
  }

  for (const [key, value] of object.node.additionalProperties ? Object.entries(changes) : []) {
    if (value === undefined || Object.hasOwn(dto.fields, key)) continue
    // An open DTO takes any key, and `tenantId` must not move the record.
    if (!(key in record) || (key in Object.prototype && !Object.hasOwn(record, key))) put(record, key, value)
    else if (!isEqual(record[key], value)) decoding.fail(KEPT, [key])
  }

  checkMerged({ object, record, changes, isNew: !stored }, codec.policy, decoding, start)
  return record
}
