// What a handler returns that its route did not foresee.
import { fieldOf, viaToJSON } from '../../codec/encode/given-forms.js'
import type { Parent } from '../../model/memo.js'
import { bare, type DataType } from '../../model/type.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { extrasOf } from '../../tags/schema-extras.js'
import { wireName } from '../../tags/wire-name.js'
import { isRecord, own } from '../../util/records.js'
import { JSON_KIND } from '../response-kinds.js'
import type { Response } from '../response.js'

/** Each field of the DTOs that a value would be written through, with the object that it would be read from. */
function* fieldsMet(given: DataType, value: unknown): Generator<[ParsedField, Parent]> {
  const type = bare(given)
  if (typeof value !== 'object' || value === null) return
  if (type.is === 'struct') {
    const fields = type.fields() as readonly ParsedField[]
    const model = viaToJSON(value)
    if (isRecord(model)) for (const field of fields) yield [field, model]
  } else if ('members' in type) {
    for (const member of type.members()) yield* fieldsMet(member, value)
  } else if ('item' in type && Array.isArray(value) === (type.is === 'list')) {
    for (const item of Object.values(value).slice(0, 10)) yield* fieldsMet(type.item, item)
  }
}

/** Whether the value is meant for this DTO: it has some of its fields, and fits. */
export function isMeantFor({ root, write, kind }: Response, value: unknown): boolean {
  const met = kind !== JSON_KIND ? [] : [...fieldsMet(extrasOf(root).type, value)]
  if (!met.some(([{ name }, object]) => fieldOf(object, name) !== undefined)) return false
  try {
    write(value)
    return true
  } catch {
    return false
  }
}

/** A value under its wire name is left out, as any undeclared key is. */
export function wireNameMistake({ root }: Response, value: unknown): string | undefined {
  const met = [...fieldsMet(extrasOf(root).type, value)]
  const names = new Set(met.map(([{ name }]) => name))
  for (const [field, object] of met) {
    const wire = wireName(field, 'json')
    if (names.has(wire) || own(object, wire) === undefined || fieldOf(object, field.name) !== undefined) continue
    return `field ${field.name} is not sent, as the handler returned it under its wire name ${wire}; write ${field.name}`
  }
  return undefined
}
