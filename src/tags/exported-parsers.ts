import { isRecord } from '../util/records.js'
import { BUILT_IN_TAGS, YIELDING_TAGS } from './built-in.js'
import type { RetypingTag, TagParser } from './define-tag.js'
import type { ParsedField } from './parsed-dto.js'

/** What `keepingBuiltIn` has made. `registry.all()` gives these out, and they may come back as custom tags. */
const alreadyKept = new WeakSet<TagParser>()

/**
 * A custom tag that reads its text with the built-in parser of its name keeps all that the built-in tag does.
 * So does one that calls that parser itself. If it also has a `schema` or `check`, nothing tells which of the two
 * is to act on the result, so it is refused.
 */
export function keepingBuiltIn(custom: TagParser): TagParser {
  const builtIn: RetypingTag | undefined = BUILT_IN_TAGS.find(({ name }) => name === custom.name)
  if (alreadyKept.has(custom)) return custom
  const isParser = builtIn?.parse === custom.parse
  if (!builtIn || YIELDING_TAGS.includes(builtIn) || custom.schema === builtIn.schema) return custom
  const actsAlone = !isParser && Boolean(custom.schema ?? custom.check)

  const ownResults = new WeakSet<object>()
  const isOwn = (meta: unknown): boolean => isParser || ownResults.has(meta as object)
  const kept: RetypingTag = {
    ...custom,
    parse(field, index, text) {
      const meta = custom.parse(field, index, text)
      if (isRecord(meta) && (field as ParsedField).context?.parsedAs === custom.name) {
        if (actsAlone) {
          throw new Error(
            `the custom tag "${custom.name}" calls the built-in parser, but has a schema or check of its own, so the built-in tag would no longer act; pass the parser itself as parse to keep both`,
          )
        }
        ownResults.add(meta)
      }
      return meta
    },
    schema(meta, schema, field) {
      if (isOwn(meta)) builtIn.schema?.(meta, schema, field)
      custom.schema?.(meta, schema, field)
    },
    retype: (meta, type, rules) => (isOwn(meta) && builtIn.retype?.(meta, type, rules)) || type,
  }
  const tag = Object.freeze(actsAlone ? { ...custom, parse: kept.parse } : kept)
  alreadyKept.add(tag)
  return tag
}
