import { Dto, labelOf, type Fields, type TagMap } from './descriptors.js'
import { derivedFrom } from './origin.js'
import { unknownName } from './suggest.js'
import { TagError } from './tag-error.js'

// Both marks sit on the tag maps, so that they survive `...Derived.fields` and further deriving.
const PARTIAL = Symbol('partial')
const DROPPED = Symbol('dropped')

interface MarkedTagMap extends TagMap {
  readonly [PARTIAL]?: true
  readonly [DROPPED]?: Fields
}

export function isPartial(tags: MarkedTagMap): boolean {
  return tags[PARTIAL] === true
}

/** The fields that `pick` or `omit` took from beside this one. */
export function droppedBeside(tags: MarkedTagMap): Fields {
  return tags[DROPPED] ?? {}
}

export function partialOf(source: Dto, name?: string): Dto {
  const fields = Object.entries(source.fields).map(([key, tags]) => [key, { ...tags, [PARTIAL]: true }])
  return derivedFrom(source, new Dto(name, Object.fromEntries(fields) as Fields))
}

/** The DTO with only these keys (`keep`), or without them. */
export function subsetOf(source: Dto, keys: readonly string[], keep: boolean, name?: string): Dto {
  const stray = keys.find((key) => !Object.hasOwn(source.fields, key))
  if (stray !== undefined) {
    const reason = `${keep ? 'pick' : 'omit'} names an ${unknownName('field', stray, Object.keys(source.fields))}`
    throw new TagError({ dto: labelOf(source), field: stray, reason })
  }
  const stays = (key: string): boolean => key === '_' || keys.includes(key) === keep
  const entries = Object.entries(source.fields)
  const dropped = Object.fromEntries(entries.filter(([key]) => !stays(key)))
  const kept = entries
    .filter(([key]) => stays(key))
    .map(([key, tags]) => [key, { ...tags, [DROPPED]: { ...droppedBeside(tags), ...dropped } }])
  return derivedFrom(source, new Dto(name, Object.fromEntries(kept) as Fields))
}

export function isDerived(descriptor: object | undefined): boolean {
  return (
    descriptor instanceof Dto &&
    Object.values<TagMap>(descriptor.fields).some((tags) => PARTIAL in Object(tags) || DROPPED in Object(tags))
  )
}
