import { Descriptor, Dto, labelOf, type NamedType, type TagMap } from '../descriptor/descriptors.js'
import { holds, withGoReading, type GoType } from '../descriptor/go-type.js'
import { isRecord } from '../descriptor/records.js'
import { remember } from '../descriptor/remember.js'
import { resolveType, typeOfField, under } from '../descriptor/resolve-type.js'
import { blame } from '../descriptor/tag-error.js'
import { BUILT_IN_RULES, type Catalogue } from '../rules/catalogue.js'
import { toCatalogueEntry, type CustomRule } from '../rules/define-rule.js'
import type { RetypingTag, TagParser } from './define-tag.js'
import { asText, unknownTag } from './foreign-tags.js'
import { canBuildLater } from './lazy-schema.js'
import {
  ParsedField,
  refuseOnSelf,
  type FieldContext,
  type Mend,
  type ParsedDto,
  type Vocabulary,
} from './parsed-dto.js'
import { checkedTypeTags } from './type-tags.js'

export interface ReaderOptions {
  readonly tags: readonly TagParser[]
  readonly rules: readonly CustomRule[]
  isIgnored(tag: string): boolean
  /** The built-in tags to start from. */
  readonly builtIn: readonly TagParser[]
  /** Called for a field whose only checks are in gin's `binding` tag, which is ignored. */
  onLostChecks?(): void
  readonly mend?: Mend
}

/** Parses each DTO once, with one set of tags and rules. */
export class TagReader implements Vocabulary {
  readonly tags: ReadonlyMap<string, TagParser>
  readonly rules: Catalogue
  /** For each list of a field's keys that has been met: the tags that it asks for, in the order of reading. */
  readonly #toRead = new Map<string, readonly RetypingTag[]>()
  readonly #options: ReaderOptions
  readonly #parsed = new WeakMap<Dto, ParsedDto>()
  readonly #types = new WeakMap<NamedType, ParsedField>()

  constructor(options: ReaderOptions) {
    const { tags, rules, builtIn } = options
    this.tags = new Map([...builtIn, ...tags].map((tag) => [tag.name, tag]))
    this.rules = new Map([...BUILT_IN_RULES, ...rules.map((rule) => [rule.name, toCatalogueEntry(rule)] as const)])
    this.#options = options
  }

  mended(mend: Mend): Vocabulary {
    return new TagReader({ ...this.#options, onLostChecks: undefined, mend })
  }

  parse(dto: Dto): ParsedDto {
    return remember(this.#parsed, dto, () => {
      const names = Object.keys(dto.fields).filter((name) => name !== '_')
      const fields = names.map((name, index) => this.#parseField(dto, name, index, dto.fields[name]))
      const self = dto.fields._ && this.#parseField(dto, '_', -1, dto.fields._)
      return {
        name: dto.name,
        fields: Object.freeze(fields),
        self,
        canBuildLater: fields.every(canBuildLater) && (!self || canBuildLater(self)),
      }
    })
  }

  parseType(named: NamedType): ParsedField {
    return remember(this.#types, named, () =>
      checkedTypeTags(this.#parseField(new Dto(named.name, {}), named.name, 0, named.tags, named)),
    )
  }

  /** The type as the tags of the named types in it have it travel. */
  #retyped(type: GoType): GoType {
    if (type.named) {
      const retyped = { ...under(type.named, this.parseType(type.named).context.goType), pointer: type.pointer }
      return type.byGo ? withGoReading(retyped) : retyped
    }
    return 'item' in type && holds(type, ({ named }) => named) ? { ...type, item: this.#retyped(type.item) } : type
  }

  resolve(descriptor: object): GoType {
    return this.#retyped(resolveType(descriptor))
  }

  #parseField(dto: Dto, name: string, index: number, written: TagMap | undefined, named?: NamedType): ParsedField {
    const tagMap = this.#options.mend?.(named ?? dto, named ? undefined : name, written) ?? written
    // The tag that is being read, for the error.
    let reading: string | undefined = 'type'
    try {
      if (!isRecord(tagMap) || tagMap instanceof Descriptor) {
        throw new Error("a field is a tag map, such as { type: 'string' } or { type: OtherDto }")
      }
      const isSelf = index < 0
      const goType: GoType = isSelf ? { kind: 'struct', struct: dto } : this.#retyped(typeOfField(tagMap))
      const tags: Record<string, string> = {}
      const context: FieldContext = { dto, tagMap, goType, named, vocabulary: this }
      const field = new ParsedField(name, index, tags, context)

      reading = undefined
      if (name === '__proto__') throw new Error('no field can have this name')
      const keys = Object.keys(tagMap)
      for (reading of keys) {
        if (reading !== 'type' && tagMap[reading] !== undefined) {
          tags[reading] = this.#checkedText(reading, tagMap)
        }
      }
      for (const tag of this.#tagsFor(keys)) {
        reading = tag.name
        const meta = Object.hasOwn(tags, reading)
          ? tag.parse(field, index, tags[reading] as string)
          : isSelf || named
            ? undefined
            : tag.default?.(field, index)
        if (meta === undefined) continue
        if (isSelf && tag.transform) refuseOnSelf(field)
        field.metadata.set(reading, meta)
        if (tag.retype) context.goType = tag.retype(meta, context.goType, this.rules)
      }
      return field
    } catch (cause) {
      throw blame({ dto: labelOf(dto), field: named ? undefined : name, tag: reading, owner: named ?? dto }, cause)
    }
  }

  #tagsFor(keys: readonly string[]): readonly RetypingTag[] {
    return remember(this.#toRead, keys.join('\0'), () =>
      [...this.tags.values()].filter((tag) => tag.default ?? keys.includes(tag.name)),
    )
  }

  #checkedText(tag: string, tagMap: TagMap): string {
    const text: unknown = tagMap[tag]
    if (!this.tags.has(tag)) {
      if (!this.#options.isIgnored(tag)) throw new Error(unknownTag(tag, text, this.tags.keys()))
      if (tag === 'binding' && tagMap.validate === undefined) this.#options.onLostChecks?.()
      return text as string
    }
    if (typeof text !== 'string') {
      throw new Error(`a tag is a string, not a value of type ${typeof text}${asText(tag, text)}`)
    }
    return text
  }
}
