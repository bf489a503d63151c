// A stored record as rules know it. A database gives "10" for 10, and a named type's `decode` has run long ago.
import { bare, isAny, isPointer, type DataType, type Field } from '../../model/type.js'
import { hasZero, nilOf, zeroOf, type Parent } from '../../model/zero.js'
import { takesZero } from '../../schema/policy.js'
import { once } from '../../util/remember.js'
import { asArray, entriesOf, fieldOf, hasFields, scalarWriter, settlerOf } from '../encode/given-forms.js'
import { thrower } from '../encode/mismatch.js'

/** Each field is converted when a rule first reads it, as a row's relations may lead back to the row. */
export function ruleView(
  record: Parent,
  fields: readonly Field[],
  adjust = (value: unknown, _field: Field): unknown => value,
): Parent {
  const view = {}
  for (const field of fields) {
    const get = once(() => adjust(fieldView(fieldOf(record, field.name), field), field))
    Object.defineProperty(view, field.name, { get, enumerable: true })
  }
  return view
}

function fieldView(held: unknown, { name, dataType, reading }: Field): unknown {
  if (held !== undefined && held !== null) return valueView(held, dataType, `the record's field ${name}`, reading.byGo)
  if (takesZero(reading) && hasZero(dataType)) return nilOf(dataType) ?? zeroOf(dataType)
  // An empty column is null, also where the field cannot be.
  return isPointer(dataType) || isAny(dataType) ? held : undefined
}

function valueView(held: unknown, declared: DataType, label: string, byGo: boolean): unknown {
  const [type, value] = [bare(declared), settlerOf(declared, label)(held)]
  if (value === undefined || value === null || isAny(type) || type.kind === 'file') return value
  const fail = thrower(`${label} must be of its declared type`)
  switch (type.is) {
    case 'scalar':
      return type.scalar.read(scalarWriter(type.scalar, label, byGo)(value)) ?? type.scalar.zero
    case 'list': {
      const items = asArray(value)
      return Array.isArray(items) ? items.map((item) => valueView(item, type.item, label, byGo)) : fail(value)
    }
    case 'map': {
      const entries = entriesOf(value) ?? fail(value)
      return Object.fromEntries(entries.map(([key, item]) => [key, valueView(item, type.item, label, byGo)]))
    }
    case 'struct':
      return hasFields(value) ? ruleView(value, type.fields()) : fail(value)
    case 'foreign':
    case 'union':
    case 'either':
      return value
  }
}
