import { isRecord } from '../util/records.js'
import { unknownName } from '../util/suggest.js'
import { Descriptor, Dto, labelOf, type Fields, type TagMap } from './descriptors.js'
import { TagError, derivedFrom } from './tag-error.js'

// The marks sit on the tag maps, so that they survive `...Derived.fields` and further deriving.
const PARTIAL = Symbol('partial')
const DROPPED = Symbol('dropped')
const BY_GO = Symbol('byGo')

interface MarkedTagMap extends TagMap {
  readonly [PARTIAL]?: true
  readonly [DROPPED]?: Fields
  readonly [BY_GO]?: true
}

export function isPartial(tags: MarkedTagMap): boolean {
  return tags[PARTIAL] === true
}

export function isReadByGo(tags: MarkedTagMap): boolean {
  return tags[BY_GO] === true
}

/** The fields of a `goStruct`. One that is no tag map stays as it is, to be refused with its reason. */
export function readByGo(fields: Fields): Fields {
  const marked = (tags: TagMap): TagMap =>
    isRecord(tags) && !(tags instanceof Descriptor) ? { ...tags, [BY_GO]: true } : tags
  return Object.fromEntries(Object.entries(fields).map(([key, tags]) => [key, marked(tags)]))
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
