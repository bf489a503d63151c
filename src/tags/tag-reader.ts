import { Descriptor, labelOf, type Dto } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { isRecord } from '../descriptor/records.js'
import { remember } from '../descriptor/remember.js'
import { typeOfField } from '../descriptor/resolve-type.js'
import { unknownName } from '../descriptor/suggest.js'
import { blame } from '../descriptor/tag-error.js'
import { BUILT_IN_RULES, type Catalogue } from '../rules/catalogue.js'
import { toCatalogueEntry, type CustomRule } from '../rules/define-rule.js'
import { BUILT_IN_TAGS } from './built-in.js'
import type { TagParser } from './define-tag.js'
import { canBuildLater } from './lazy-schema.js'
import { ParsedField, type ParsedDto, type Vocabulary } from './parsed-dto.js'

/** Parses each DTO once, with one set of tags and rules. */
export class TagReader implements Vocabulary {
  readonly tags: ReadonlyMap<string, TagParser>
  readonly rules: Catalogue
  readonly #inOrder: readonly TagParser[]
  readonly #isIgnored: (tag: string) => boolean
  readonly #parsed = new WeakMap<Dto, ParsedDto>()

  constructor(tags: readonly TagParser[], rules: readonly CustomRule[], isIgnored: (tag: string) => boolean) {
    this.tags = new Map([...BUILT_IN_TAGS, ...tags].map((tag) => [tag.name, tag]))
    this.rules = new Map([...BUILT_IN_RULES, ...rules.map((rule) => [rule.name, toCatalogueEntry(rule)] as const)])
    this.#inOrder = [...this.tags.values()]
    this.#isIgnored = isIgnored
  }

  parse(dto: Dto): ParsedDto {
    return remember(this.#parsed, dto, () => {
      const names = Object.keys(dto.fields).filter((name) => name !== '_')
      const fields = names.map((name, index) => this.#parseField(dto, name, index))
      const self = dto.fields._ && this.#parseField(dto, '_', -1)
      return {
        name: dto.name,
        fields: Object.freeze(fields),
        self,
        canBuildLater: fields.every(canBuildLater) && (!self || canBuildLater(self)),
      }
    })
  }

  #parseField(dto: Dto, name: string, index: number): ParsedField {
    const tagMap = dto.fields[name]
    // The tag that is being read, for the error.
    let reading: string | undefined = 'type'
    try {
      if (!isRecord(tagMap) || tagMap instanceof Descriptor) {
        throw new Error("a field is a tag map, such as { type: 'string' } or { type: OtherDto }")
      }
      const goType: GoType = name === '_' ? { kind: 'struct', struct: dto } : typeOfField(tagMap)
      const tags: Record<string, string> = {}
      const field = new ParsedField(name, index, tags, { dto, tagMap, goType, vocabulary: this })

      reading = undefined
      if (name === '__proto__') throw new Error('no field can have this name')
      for (reading of Object.keys(tagMap)) {
        if (reading !== 'type' && tagMap[reading] !== undefined) {
          tags[reading] = this.#checkedText(reading, tagMap[reading])
        }
      }
      for (const tag of this.#inOrder) {
        reading = tag.name
        const meta = Object.hasOwn(tags, reading)
          ? tag.parse(field, index, tags[reading] as string)
          : name === '_'
            ? undefined
            : tag.default?.(field, index)
        if (meta !== undefined) field.metadata.set(reading, meta)
      }
      return field
    } catch (cause) {
      throw blame({ dto: labelOf(dto), field: name, tag: reading }, cause)
    }
  }

  #checkedText(tag: string, text: unknown): string {
    if (!this.tags.has(tag)) {
      if (this.#isIgnored(tag)) return text as string
      throw new Error(
        `${unknownName('tag', tag, this.tags.keys())}; list a tag that is meant for another library in ignoreTags`,
      )
    }
    if (typeof text !== 'string') throw new Error(`a tag is a string, not a value of type ${typeof text}`)
    return text
  }
}
