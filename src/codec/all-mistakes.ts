// Building stops at its first mistake. To find the others, it is tried again with each one set aside, until it passes.
import { isDerived } from '../descriptor/derive.js'
import { Descriptor, Dto, type TagMap } from '../descriptor/descriptors.js'
import { TagError, culpritOf, joinMistakes, originOf, sourceOf, type Culprit } from '../descriptor/tag-error.js'
import type { Mend } from '../tags/parsed-dto.js'
import type { Node } from '../tags/schema-extras.js'
import { isRecord } from '../util/records.js'
import { remember } from '../util/remember.js'
import { Codec } from './codec.js'

/** Each try starts afresh, so their number is bounded. */
const MOST = 200

/** These give a field its name or place, which other fields may need. Their first item is kept if it can be. */
const NAMING = ['json', 'schema', 'body']

function without(tagMap: TagMap | undefined, tag: string | undefined): TagMap {
  if (!isRecord(tagMap) || tagMap instanceof Descriptor || tag === undefined) return { type: 'any' }
  if (tag === 'type') return { ...tagMap, type: 'any' }
  const text = tagMap[tag]
  const canKeepName = NAMING.includes(tag) && typeof text === 'string' && text.includes(',')
  if (text === undefined) return { ...tagMap, type: 'any' }
  return { ...tagMap, [tag]: canKeepName ? text.split(',')[0] : undefined }
}

type Tags = (string | undefined)[]

/**
 * Gives one TagError for `first` and every other mistake that `build` throws, or returns once it gets through.
 * `root` is blamed where no DTO is.
 */
export function allMistakes(
  first: TagError,
  { vocabulary, schemaChecks }: Codec,
  build: (codec: Codec) => readonly TagError[],
  route?: string,
  root?: object,
): TagError {
  const found = [first]
  const setAside = new Map<object, Map<string | undefined, Tags>>()
  const mend: Mend = (owner, field, tagMap) =>
    setAside.get(owner)?.get(field)?.reduce<TagMap | undefined>(without, tagMap)

  for (let error: unknown = first; error instanceof TagError && found.length < MOST;) {
    const culprit = culpritOf(error)
    const fields = culprit && remember(setAside, culprit.owner, () => new Map<string | undefined, Tags>())
    const tags: Tags = fields ? remember(fields, culprit.field, () => []) : []
    const lostTypes = [...(fields?.values() ?? [])].some((each) => each.includes('type'))
    // A field whose bad type was replaced by `any` fails rules such as `email`. Only an unknown name is a new mistake.
    const isSequel = tags.includes('type')
      ? !error.reason.startsWith('unknown ')
      : lostTypes && error.reason.includes('kind any')
    if (!isSequel && !found.some((known) => isSame(known, error as TagError))) found.push(error)
    const isStuck = culprit ? tags.filter((tag) => tag === culprit.tag).length > 1 : error !== first
    if (isStuck) break
    tags.push(culprit?.tag)
    try {
      // A field that has lost its `schema` tag would seem to lack a name.
      const isWhole = ({ owner, field }: Culprit): boolean => !setAside.get(owner)?.has(field)
      const rest = build(new Codec(vocabulary.mended(mend), schemaChecks.formats))
      found.push(...rest.filter((each) => isWhole(culpritOf(each) ?? { owner: each })))
      break
    } catch (next) {
      error = next
    }
  }
  return joinMistakes(inWrittenOrder(found), route, root)
}

/** For a descriptor that stands in no route. What it throws lists all the mistakes. */
export function prepareOrThrow(codec: Codec, descriptor: object): Node {
  try {
    return codec.prepare(descriptor)
  } catch (error) {
    const build = (again: Codec): TagError[] => {
      again.prepare(descriptor)
      return []
    }
    throw error instanceof TagError ? allMistakes(error, codec, build, undefined, descriptor) : error
  }
}

/** A derived DTO repeats the mistakes of its source. */
function isSame(a: TagError, b: TagError): boolean {
  const [placeOfA, placeOfB] = [a, b].map((error) => originOf(sourceOf(error))?.frame)
  const isOneDto = placeOfA === placeOfB && (a.dto === b.dto || [a, b].some((error) => isDerived(sourceOf(error))))
  return isOneDto && a.field === b.field && a.tag === b.tag && a.reason === b.reason
}

function inWrittenOrder(errors: readonly TagError[]): TagError[] {
  const owners = errors.map((error) => sourceOf(error))
  const rankOf = (error: TagError): [number, number] => {
    const owner = sourceOf(error)
    return [owners.indexOf(owner), owner instanceof Dto ? Object.keys(owner.fields).indexOf(error.field ?? '') : 0]
  }
  return errors.toSorted((a, b) => rankOf(a)[0] - rankOf(b)[0] || rankOf(a)[1] - rankOf(b)[1])
}
