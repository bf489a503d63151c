import { labelOf, type Dto, type TagMap } from '../descriptor/descriptors.js'
import { typeOfField } from '../descriptor/resolve-type.js'
import { unknownName } from '../descriptor/suggest.js'
import { TagError, blaming } from '../descriptor/tag-error.js'
import { BUILT_IN_RULES, type Catalogue } from '../rules/catalogue.js'
import { toCatalogueEntry, type CustomRule } from '../rules/define-rule.js'
import { BUILT_IN_TAGS } from './built-in.js'
import type { TagParser } from './define-tag.js'
import { ParsedField, type ParsedDto, type Vocabulary } from './parsed-dto.js'
import { isRecord } from './tag-value.js'

/** Parses each DTO once, with one set of tags and rules. */
export class TagReader implements Vocabulary {
  readonly tags: ReadonlyMap<string, TagParser>
  readonly rules: Catalogue
  readonly #isIgnored: (tag: string) => boolean
  readonly #parsed = new WeakMap<Dto, ParsedDto>()

  constructor(tags: readonly TagParser[], rules: readonly CustomRule[], isIgnored: (tag: string) => boolean) {
    this.tags = new Map([...BUILT_IN_TAGS, ...tags].map((tag) => [tag.name, tag]))
    this.rules = new Map([...BUILT_IN_RULES, ...rules.map((rule) => [rule.name, toCatalogueEntry(rule)] as const)])
    this.#isIgnored = isIgnored
  }

  parse(dto: Dto): ParsedDto {
    let parsed = this.#parsed.get(dto)
    if (!parsed) {
      const { _: self, ...others } = dto.fields
      const fields = Object.entries(others).map(([name, tagMap], index) => this.#parseField(dto, name, index, tagMap))
      parsed = Object.freeze({ name: dto.name, fields: Object.freeze(fields), self: self && this.#parseField(dto, '_', -1, self) })
      this.#parsed.set(dto, parsed)
    }
    return parsed
  }

  #parseField(dto: Dto, name: string, index: number, tagMap: TagMap): ParsedField {
    const place = { dto: labelOf(dto), field: name, tag: 'type' }
    if (!isRecord(tagMap) || 'descriptor' in tagMap && tagMap.type === undefined) {
      throw new TagError({ ...place, reason: "a field is a tag map, such as { type: 'string' } or { type: OtherDto }" })
    }
    if (name === '__proto__') throw new TagError({ ...place, tag: undefined, reason: 'no field can have this name' })
    const goType = name === '_' ? { kind: 'struct' as const, struct: dto } : blaming(place, () => typeOfField(tagMap))
    const texts = Object.entries(tagMap).filter(([tag, text]) => tag !== 'type' && text !== undefined) as [string, string][]
    const field = new ParsedField(name, index, Object.fromEntries(texts), { dto, tagMap, goType, vocabulary: this })

    for (const [tag, text] of texts) {
      if (!this.tags.has(tag)) {
        if (this.#isIgnored(tag)) continue
        throw field.error(tag, `${unknownName('tag', tag, this.tags.keys())}; list a tag that is meant for another library in ignoreTags`)
      }
      if (typeof text !== 'string') throw field.error(tag, `a tag is a string, not a value of type ${typeof text}`)
    }
    for (const tag of this.tags.values()) {
      const text = Object.hasOwn(field.tags, tag.name) ? field.tags[tag.name] : undefined
      if (text === undefined && (!tag.default || name === '_')) continue
      const meta = field.blaming(tag.name, () => (text === undefined ? tag.default?.(field, index) : tag.parse(field, index, text)))
      if (meta !== undefined) field.metadata.set(tag.name, meta)
    }
    return field
  }
}
