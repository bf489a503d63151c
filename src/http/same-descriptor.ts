import { isDeepStrictEqual } from 'node:util'
import { Dto, Either, NamedType, Union, type Named, type TagMap } from '../descriptor/descriptors.js'
import { readingOf, resolveType } from '../model/resolve.js'
import type { DataType } from '../model/type.js'
import { remember } from '../util/remember.js'

/**
 * Whether two descriptors say the same, as those do that one factory makes twice.
 * `met` keeps the pairs that are known to, so that linked DTOs are compared once.
 */
export function sameDescriptor(first: Named, second: Named, met: Map<Named, Set<Named>>): boolean {
  if (first === second) return true
  // Each pair is taken for equal when it is met, and compared in its turn.
  const pairs: [Named, Named][] = []
  function assume(a: Named, b: Named): true {
    const twins = remember(met, a, () => new Set([a]))
    if (!twins.has(b)) pairs.push([a, b])
    twins.add(b)
    return true
  }

  const sameDeclared = (a: unknown, b: unknown): boolean => sameType(resolveType(a), resolveType(b))

  function sameField(a: TagMap, b: TagMap): boolean {
    return (
      isDeepStrictEqual(readingOf(a), readingOf(b)) &&
      sameEntries(a, b, (x, y, key) => x === y || (key === 'type' && sameDeclared(x, y)))
    )
  }

  function sameType(a: DataType, b: DataType): boolean {
    if ('descriptor' in a && 'descriptor' in b) return assume(a.descriptor, b.descriptor)
    if ('of' in a && 'of' in b) return a.is === b.is && sameType(a.of, b.of)
    if (!('item' in a && 'item' in b)) return isDeepStrictEqual(a, b)
    const outline = (type: DataType): object => ({ ...type, item: 0, key: type.is === 'map' && type.key.schema })
    return isDeepStrictEqual(outline(a), outline(b)) && sameType(a.item, b.item)
  }

  function sameContents(a: Named, b: Named): boolean {
    switch (a.descriptor) {
      case 'dto':
        return b instanceof Dto && sameEntries(a.fields, b.fields, sameField)
      case 'union':
        return b instanceof Union && a.key === b.key && sameEntries(a.variants, b.variants, assume)
      case 'either':
        return (
          b instanceof Either &&
          a.members.length === b.members.length &&
          a.members.every((each, at) => sameDeclared(each, b.members[at]))
        )
      case 'type': {
        const rest = ({ values, conversion }: NamedType): unknown => [
          values,
          `${conversion.decode}`,
          `${conversion.encode}`,
        ]
        return b instanceof NamedType && isDeepStrictEqual(rest(a), rest(b)) && sameField(a.tags, b.tags)
      }
    }
  }

  assume(first, second)
  for (const [a, b] of pairs) {
    if (a.name === b.name && sameContents(a, b)) continue
    met.clear()
    return false
  }
  return true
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
