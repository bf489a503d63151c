// Values of a shape as a handler holds them, and the JSON that the contract makes of them.
import fc from 'fast-check'
import { LEAVES } from './leaves.js'
import { isKeyed, isRecursive, isRequired, kindOf, kindsOf, membersOf, variantOf } from './shapes.js'

const PLAIN = { noNullPrototype: true }

/** The values keep every rule but those between fields. */
export function valuesOf(shape, { required = false, self = undefined } = {}) {
  const values = allValuesOf(shape, self)
  return required ? values.filter((value) => ![null, ''].includes(unboxed(value))) : values
}

const unboxed = (value) => (value?.box === undefined ? value : unboxed(value.box))

const orNull = (values) => fc.option(values, { freq: 4 })

function allValuesOf(shape, self) {
  const { rules = [], keyRules = [], itemsRequired } = shape
  const items = shape.of && valuesOf(shape.of, { required: itemsRequired, self })
  const least = rules.length > 0 ? 1 : 0
  switch (shape.kind) {
    case 'leaf':
      return LEAVES[shape.leaf].values
    case 'self':
      return self
    case 'ptr':
      return orNull(items)
    case 'named':
      return shape.boxed ? items.map((box) => (box === null ? null : { box })) : items
    case 'either':
      return fc.oneof(...membersOf(shape, { ...shape, loop: undefined }).map((member) => valuesOf(member, { self })))
    case 'pair':
      return fc.tuple(items, items)
    case 'slice':
      return fc.uniqueArray(items, { minLength: least, maxLength: 2, selector: fc.stringify })
    case 'map': {
      const words = ['ab', 'constructor', ...(keyRules.length > 0 ? [] : ['', '"/~\n'])]
      const keys = fc.constantFrom(...(shape.key === 'int8' ? ['0', '127', '-128'] : words))
      return fc.dictionary(keys, items, { minKeys: least, maxKeys: 2, ...PLAIN })
    }
    case 'dto':
      return shape.nullable ? orNull(objectsOf(shape, 2)) : objectsOf(shape, 2)
    case 'union':
      return fc.oneof(
        ...shape.variants.map((_, index) =>
          objectsOf(variantOf(shape, index), 2).map((object) => ({ ...object, variant: `v${index}` })),
        ),
      )
  }
}

function objectsOf(shape, levels) {
  const fields = shape.fields.filter(({ type }) => levels > 0 || !isRecursive(type))
  const self = fields.some(({ type }) => isRecursive(type)) ? objectsOf(shape, levels - 1) : undefined
  const entries = fields.map((field) => {
    const entry = valuesOf(field.type, { required: isRequired(field), self }).map((value) => [field.name, value])
    return isRequired(field) || isKeyed(field) ? entry : fc.option(entry, { freq: 4 })
  })
  return fc.tuple(...entries).map((all) => Object.fromEntries(all.filter(Boolean)))
}

/** What `json: ',omitempty'` leaves out. */
function isEmpty(shape, value) {
  if (shape.kind === 'named' && value !== null) return isEmpty(shape.of, shape.boxed ? value.box : value)
  const type = LEAVES[shape.leaf]?.type
  if (
    value === null ||
    shape.leaf === 'textOrNumber' ||
    ['ptr', 'dto', 'self', 'either'].includes(shape.kind) ||
    ['any', 'json.RawMessage', 'time.Time'].includes(type)
  ) {
    return value === null
  }
  return typeof value === 'object' ? Object.keys(value).length === 0 : !value
}

function isSent({ access, presence, type }, value, side) {
  if (side === 'request') return true
  return access !== 'writeOnly' && access !== 'skipped' && !(presence === 'omitted' && isEmpty(type, value))
}

/** The member of an `either` that the value picks, if any. `form` is 'held' in a handler, or 'wire'. */
export function memberOf(shape, value, form) {
  const has = (member) => {
    if (member.pick) return (value[member.pick[form === 'held' ? 'name' : 'wire']] ?? null) !== null
    const inner = member.kind === 'named' ? member.of : member
    return inner === member ? member.kind !== 'either' || memberOf(member, value, form) : has(inner)
  }
  return membersOf(shape).find((member) => kindsOf(member, form).includes(kindOf(value)) && has(member))
}

/** `side` is 'request', where a client sends every field that it has, 'response', or 'default'. */
export function wireOf(shape, value, side, self = undefined) {
  if (value === null) return null
  const inner = (item) => wireOf(shape.of, item, side, self)
  switch (shape.kind) {
    case 'leaf':
      return ((side === 'default' && LEAVES[shape.leaf].toDefault) || LEAVES[shape.leaf].toWire)(value)
    case 'self':
      return wireOf(self, value, side)
    case 'ptr':
      return inner(value)
    case 'named':
      return inner(shape.boxed ? value.box : value)
    case 'either':
      return wireOf(memberOf(shape, value, 'held'), value, side, self)
    case 'pair':
    case 'slice':
      return value.map(inner)
    case 'map':
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item)]))
    case 'union':
      return wireOf(variantOf(shape, Number(value.variant.slice(1))), value, side)
    case 'dto':
      return Object.fromEntries(
        shape.fields
          .filter((field) => Object.hasOwn(value, field.name) && isSent(field, value[field.name], side))
          .map(({ name, wire, type }) => [wire, wireOf(type, value[name], side, shape)]),
      )
  }
}
