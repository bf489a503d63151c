import { isPartial } from '../descriptor/derive.js'
import { Descriptor, Dto, labelOf, type Either, type NamedType, type TagMap } from '../descriptor/descriptors.js'
import { blame } from '../descriptor/tag-error.js'
import { partialType, resolveMembers, resolveType } from '../model/resolve.js'
import {
  MISPLACED_STREAM,
  findLayer,
  itemStreamOf,
  type DataType,
  type EitherType,
  type ForeignType,
  type OwnType,
} from '../model/type.js'
import { BUILT_IN_RULES, type Catalogue } from '../rules/catalogue.js'
import { toCatalogueEntry, type CustomRule } from '../rules/define-rule.js'
import { isRecord } from '../util/records.js'
import { BoundedMap, remember } from '../util/remember.js'
import { BUILT_IN_TAGS, getTagMetadata } from './built-in.js'
import {
  ParsedField,
  refuseOnSelf,
  type FieldContext,
  type Mend,
  type ParsedDto,
  type RetypingTag,
  type TagParser,
  type Vocabulary,
} from './parsed-dto.js'
import { requiresTag } from './siblings.js'
import { plannedRules } from './validate-tag.js'
import { jsonOf, xmlOf } from './wire-name.js'

const isWrittenByUser = (type: DataType): type is ForeignType | OwnType | EitherType =>
  type.is === 'foreign' || type.is === 'named' || type.is === 'either'

const SAFE_EDITS = new Set(BUILT_IN_TAGS.filter((tag) => tag !== requiresTag).map(({ schema }) => schema))

/**
 * Whether building a field's schema cannot fail, so that it can wait for first use and keep start-up short.
 * It can fail where TypeBox, a named type, an `either`, a custom tag or the name of another field is involved.
 */
export function canBuildLater(field: ParsedField): boolean {
  const { dataType, vocabulary } = field.context
  for (const name of field.metadata.keys()) {
    const edit = vocabulary.tags.get(name)?.schema
    if (edit && (!SAFE_EDITS.has(edit) || (name === 'validate' && !plannedRules(field)))) return false
  }
  return !findLayer(dataType, isWrittenByUser)
}

const ON_A_FIELD = 'it belongs on a field, not on a type'

/** Throws on a tag of a named type that speaks of a field's name, place or neighbours. */
export function checkedTypeTags(type: ParsedField): ParsedField {
  const { tags } = type.context.vocabulary
  for (const name of type.metadata.keys()) {
    if (['schema', 'body', 'requires'].includes(name) || (name === 'xml' && xmlOf(type)) || tags.get(name)?.check) {
      throw type.error(name, ON_A_FIELD)
    }
  }
  if (Object.keys(jsonOf(type) ?? {}).some((option) => option !== 'string')) {
    throw type.error('json', `a type takes only ',string'; the rest belongs on a field`)
  }
  const openapi = getTagMetadata(type, 'openapi')
  const stray = (['readOnly', 'hidden', 'required'] as const).find((option) => openapi?.[option] !== undefined)
  if (stray) throw type.error('openapi', `${stray}: ${ON_A_FIELD}`)
  return type
}

export interface ReaderOptions {
  /** Of two tags with one name, the later takes the place of the earlier. */
  readonly tags: readonly TagParser[]
  readonly rules: readonly CustomRule[]
  /** Throws, unless a key that is none of `tags` may be passed over. */
  checkUnknown(tag: string, tagMap: TagMap, known: Iterable<string>): void
  readonly mend?: Mend
}

/** Parses each DTO once, with one set of tags and rules. */
export class TagReader implements Vocabulary {
  readonly tags: ReadonlyMap<string, TagParser>
  readonly rules: Catalogue
  /** For each list of a field's keys that has been met: the tags that it asks for, in the order of reading. */
  readonly #toRead = new BoundedMap<string, readonly RetypingTag[]>()
  readonly #options: ReaderOptions
  readonly #parsed = new WeakMap<Dto, ParsedDto>()
  readonly #members = new WeakMap<Either, readonly DataType[]>()
  readonly #types = new WeakMap<NamedType, ParsedField>()

  constructor(options: ReaderOptions) {
    const { tags, rules } = options
    this.tags = new Map(tags.map((tag) => [tag.name, tag]))
    this.rules = new Map([...BUILT_IN_RULES, ...rules.map((rule) => [rule.name, toCatalogueEntry(rule)] as const)])
    this.#options = options
  }

  mended(mend: Mend): Vocabulary {
    return new TagReader({ ...this.#options, mend })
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

  fieldsOf(dto: Dto): readonly ParsedField[] {
    return this.parse(dto).fields
  }

  membersOf(either: Either): readonly DataType[] {
    return remember(this.#members, either, () => resolveMembers(either, this))
  }

  parseType(named: NamedType, wrappers = 0): ParsedField {
    return remember(this.#types, named, () =>
      checkedTypeTags(this.#parseField(new Dto(named.name, {}), named.name, 0, named.tags, named, wrappers)),
    )
  }

  baseOf(named: NamedType, wrappers: number): DataType {
    return this.parseType(named, wrappers).dataType
  }

  #parseField(dto: Dto, name: string, index: number, written?: TagMap, named?: NamedType, wrappers = 0): ParsedField {
    const tagMap = this.#options.mend?.(named ?? dto, named ? undefined : name, written) ?? written
    // The tag that is being read, for the error.
    let reading: string | undefined = 'type'
    try {
      if (!isRecord(tagMap) || tagMap instanceof Descriptor) {
        throw new Error("a field is a tag map, such as { type: 'string' } or { type: OtherDto }")
      }
      const isSelf = index < 0
      const declared = resolveType(isSelf ? dto : tagMap.type, this, wrappers)
      if (itemStreamOf(declared) && tagMap.body === undefined) throw new Error(MISPLACED_STREAM)
      const dataType = !isSelf && isPartial(tagMap) ? partialType(declared, this) : declared
      const tags: Record<string, string> = {}
      const context: FieldContext = { dto, tagMap, dataType, named, vocabulary: this }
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
        if (isSelf && (tag.transform ?? tag.visible)) refuseOnSelf(field)
        field.metadata.set(reading, meta)
        if (tag.retype) context.dataType = tag.retype(meta, context.dataType, this.rules)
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
    if (!this.tags.has(tag)) this.#options.checkUnknown(tag, tagMap, this.tags.keys())
    else if (typeof text !== 'string') {
      const isData = ['number', 'boolean'].includes(typeof text) || Array.isArray(text)
      const hint = isData ? `; write ${tag}: '${tag === 'default' ? JSON.stringify(text) : String(text)}'` : ''
      throw new Error(`a tag is a string, not a value of type ${typeof text}${hint}`)
    }
    return text as string
  }
}
