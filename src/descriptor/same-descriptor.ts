import { isDeepStrictEqual } from 'node:util'
import { isPartial, isReadByGo } from './derive.js'
import { Dto, NamedType, Union, type Named, type TagMap } from './descriptors.js'
import type { GoType } from './go-type.js'
import { resolveType } from './resolve-type.js'

/** Whether two descriptors say the same, as those do that one factory makes twice. */
export function sameStruct(a: Named, b: Named, assumed = new Map<Named, Named>()): boolean {
  if (a === b || assumed.get(a) === b) return true
  if (a.name !== b.name) return false
  assumed.set(a, b)
  if (a instanceof Dto && b instanceof Dto) return sameEntries(a.fields, b.fields, (x, y) => sameField(x, y, assumed))
  if (a instanceof Union && b instanceof Union) {
    return a.key === b.key && sameEntries(a.variants, b.variants, (x, y) => sameStruct(x, y, assumed))
  }
  if (a instanceof NamedType && b instanceof NamedType) {
    const rest = ({ values, conversion }: NamedType): unknown => [
      values,
      `${conversion.decode}`,
      `${conversion.encode}`,
    ]
    return isDeepStrictEqual(rest(a), rest(b)) && sameField(a.tags, b.tags, assumed)
  }
  return false
}

function sameEntries<T>(
  a: Readonly<Record<string, T>>,
  b: Readonly<Record<string, T>>,
  same: (a: T, b: T, key: string) => boolean,
): boolean {
  const keys = Object.keys(a)
  return (
    keys.length === Object.keys(b).length &&
    keys.every((key) => Object.hasOwn(b, key) && same(a[key] as T, b[key] as T, key))
  )
}

function sameField(a: TagMap, b: TagMap, assumed: Map<Named, Named>): boolean {
  return (
    isPartial(a) === isPartial(b) &&
    isReadByGo(a) === isReadByGo(b) &&
    sameEntries(a, b, (x, y, key) => x === y || (key === 'type' && sameType(resolveType(x), resolveType(y), assumed)))
  )
}

function sameType(a: GoType, b: GoType, assumed: Map<Named, Named>): boolean {
  if (a.pointer !== b.pointer) return false
  if (a.named && b.named) return sameStruct(a.named, b.named, assumed)
  if (a.named ?? b.named) return false
  if (a.kind === 'struct' && b.kind === 'struct') return sameStruct(a.struct, b.struct, assumed)
  if ('item' in a && 'item' in b) {
    const outline = (type: GoType): object => ({ ...type, item: 0, key: 'key' in type && type.key?.schema })
    return isDeepStrictEqual(outline(a), outline(b)) && sameType(a.item, b.item, assumed)
  }
  return isDeepStrictEqual(a, b)
}
