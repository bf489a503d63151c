import type { Memo, Parent } from '../../model/memo.js'
import { isPrimitive, scalarOf, underlying, type ListType, type MapType } from '../../model/type.js'
import { zeroOf } from '../../model/zero.js'
import { identity } from '../identity.js'
import type { Check, Rule, Site } from '../rule.js'

function allDiffer(items: readonly unknown[], keyOf: (item: unknown) => unknown): boolean {
  if (items.length < 2) return true
  const seen = new Set<unknown>()
  for (const item of items) {
    const key = keyOf(item)
    if (seen.has(key)) return false
    seen.add(key)
  }
  return true
}

function bindUnique(param: string, site: Site): Check<object> {
  const { item, kind } = underlying(site.type) as ListType | MapType
  const field = param === '' ? undefined : site.fieldOf(item, param.trim())
  const zero = field && zeroOf(field.type)
  const keyOf = field
    ? (each: unknown, memo?: Memo): unknown =>
        identity((each === null ? null : field.read(each as Parent, memo)) ?? zero, field.type, memo)
    : (each: unknown, memo?: Memo): unknown => identity(each, item, memo)
  // Other items are compared once decoded, where two that differ on the wire can be equal.
  const asOnTheWire =
    !field &&
    ((isPrimitive(item) && !scalarOf(item)?.key) || item.kind === 'any' || scalarOf(item)?.unquoted !== undefined)
  return {
    test: (value, _, memo) =>
      allDiffer(Array.isArray(value) ? value : Object.values(value), (each) => keyOf(each, memo)),
    message: field ? `must not have two items with the same ${field.label}` : 'must not have two equal items',
    keywords: kind === 'slice' && asOnTheWire ? { uniqueItems: true } : undefined,
    readsItems: true,
  }
}

export const uniqueRule: Rule<'unique'> = {
  name: 'unique',
  kinds: ['slice', 'map'],
  example: 'unique',
  optionalParam: true,
  crossField: 'ofItems',
  bind: bindUnique,
}
