// What a framework is given of a struct, and what all of them do with a field.
import type { Kind } from '../library.js'
import type { FieldDeclaration, Remark } from '../read/declarations.js'
import { kindOf, underlying, type Definition, type DraftField, type DraftStruct, type DraftType } from './draft.js'
import { TagLedger, type Splitter } from './tag-ledger.js'

/** A struct by itself, inside another's JSON, as huma's multipart form, or as what a huma route takes or gives. */
export type Role = 'own' | 'nested' | 'form' | 'input' | 'output'

export interface Framework {
  readonly name: string
  /** Its tags for rules that nothing in this module reads. */
  readonly unreadRules?: readonly string[]
  draft(struct: GoStruct, role: Role): DraftStruct
}

export interface GoStruct {
  readonly name: string
  readonly fields: readonly GoField[]
  /** The tags of its `_` field. */
  readonly blank: TagLedger
  /** Another struct has a field of this type. */
  readonly isHeld: () => boolean
  /** A route declares it as its body. */
  readonly isBody: boolean
}

export interface JsonName {
  readonly name: string
  /** A `json` tag is written, if only for its options. */
  readonly isTagged: boolean
  readonly options: readonly string[]
}

/** A field of a struct that another holds. */
export interface InnerField {
  readonly tags: ReadonlyMap<string, string>
  /** Its own fields, if it is a struct and no pointer. */
  readonly inner: readonly InnerField[] | undefined
}

/** A field as Go's source has it. */
export interface FieldSource {
  readonly declaration: FieldDeclaration
  readonly goPath: readonly string[]
  /** Undefined when encoding/json passes over it. */
  readonly json: JsonName | undefined
  /** The embedded fields that it came through. */
  readonly embedders: readonly FieldDeclaration[]
  /** The embedded struct that may be spread in its place. */
  readonly embedded: Definition | undefined
  /** Whether a tag is the service's own, and hidden from the framework. */
  isKept(tag: string, value: string): boolean
  translateType(field: GoField): DraftType | undefined
  innerFields(): readonly InnerField[] | undefined
}

/** A comma in single quotes belongs to its option, as in encoding/json/v2's `format:'Jan 2, 2006'`. */
export const splitJson: Splitter = (text) =>
  [...`${text},`.matchAll(/((?:format:'[^']*')?[^,]*),/g)].map(([, option = '']) => option)

/** An exported field, its own or promoted. */
export class GoField {
  /** Each is also a comment in the output. */
  readonly notes: string[] = []
  /** Notes for standard error alone. */
  readonly remarks: Remark[] = []
  readonly ledger: TagLedger
  readonly declaration: FieldDeclaration
  readonly goPath: readonly string[]
  readonly json: JsonName | undefined
  readonly embedders: readonly FieldDeclaration[]
  readonly #source: FieldSource
  #type?: [DraftType | undefined]
  key = ''
  drafted?: DraftField

  constructor(source: FieldSource) {
    this.#source = source
    this.declaration = source.declaration
    this.goPath = source.goPath
    this.json = source.json
    this.embedders = source.embedders
    this.ledger = new TagLedger(new Map([...source.declaration.tags].filter((tag) => !source.isKept(...tag))))
  }

  get name(): string {
    return this.declaration.name
  }

  /** Asking for it brings the types that it reaches into the output. Undefined for what cannot travel. */
  get type(): DraftType | undefined {
    return (this.#type ??= [this.#source.translateType(this)])[0]
  }

  /** The fields of its type, if that is a struct or points to one. */
  get inner(): readonly InnerField[] | undefined {
    return this.#source.innerFields()
  }

  /** A tag that is carried over whole. An empty one counts as none. */
  tag(name: string): string | undefined {
    return this.ledger.take(name)
  }

  /** A look at a tag, which does not count as carrying it over. */
  peek(name: string): string | undefined {
    return this.ledger.tags.get(name) || undefined
  }

  /** A draft with no tags yet, or with no type for a field that is left out. */
  draft(type: DraftType | undefined): DraftField {
    const { key, goPath, notes, declaration } = this
    const { embedded } = this.#source
    const kept = Object.fromEntries([...declaration.tags].filter(([tag]) => !this.ledger.tags.has(tag)))
    return (this.drafted = { key, goPath, notes, embedded, kept, type, place: declaration.place, tags: {} })
  }
}

/** Writes the `json` tag, with a name only where the field would not have it anyway. */
export function addJson({ json, ledger }: GoField, draft: DraftField, extra: readonly string[] = []): void {
  if (!json || !draft.type) return void (draft.tags.json = ['-'])
  const [otherName = draft.key, ...placement] = draft.tags.schema ?? []
  const isImplied =
    json.name === draft.key && [draft.key, '-'].includes(otherName) && !placement.includes('location=header')
  const isScalar =
    underlying(draft.type).is === 'name' && ['string', 'int', 'float', 'bool'].includes(kindOf(draft.type))
  const known = ['omitempty', 'omitzero', ...(isScalar ? ['string'] : [])]
  const options = [...known.filter((option) => ledger.list('json', splitJson).take(option)), ...extra]
  if (json.name !== json.name.trim()) draft.notes.push(`the spaces around its JSON name "${json.name}" are dropped`)
  if (!isImplied || options.length > 0) {
    draft.tags.json = [isImplied ? '' : json.name, ...(json.name === '-' && options.length === 0 ? [''] : options)]
  }
}

export function addTo(
  draft: Pick<DraftField, 'tags'>,
  tag: keyof DraftField['tags'],
  ...items: (string | false | undefined)[]
): void {
  const given = items.filter((item): item is string => Boolean(item))
  if (given.length > 0) draft.tags[tag] = [...(draft.tags[tag] ?? []), ...given]
}

/** An option of the `openapi` tag, in quotes where its text needs them. */
export function option(name: string, text: string | undefined): string | undefined {
  if (text === undefined) return undefined
  if (!/[,'\\]|^\s|\s$|^$/.test(text)) return `${name}=${text}`
  // No escape keeps a last backslash from the closing quote.
  return `${name}='${text.replace(/'|(?<=\\),/g, '\\$&').replace(/\\$/, '\\ ')}'`
}

export function choiceRule(values: readonly string[], kind: Kind): string {
  const spelt = values.map((value) => value.replaceAll('|', '0x7C').replaceAll(',', '0x2C').replaceAll("'", "\\'"))
  if (kind !== 'string' && kind !== 'int') return spelt.map((value) => `eq=${value.trim()}`).join('|')
  return `oneof=${spelt.map((value) => (kind === 'int' ? value.trim() : /^\S+$/.test(value) ? value : `'${value}'`)).join(' ')}`
}

/** A default or an example as a tag here takes it. In Go, `separator` parts the items of an array. */
export function valueText(text: string, type: DraftType, separator: string | RegExp = ','): string {
  const bare = underlying(type)
  const kind = kindOf(type)
  if (bare.is === 'slice' && !text.startsWith('[')) {
    const isText = ['string', 'time', 'any'].includes(kindOf(bare.of))
    const items = text.split(separator).map((item) => valueText(item.trim(), bare.of))
    return `[${items.map((item) => (isText ? JSON.stringify(item) : item)).join()}]`
  }
  if (kind === 'bool') return text.replace(/^(?:1|t|true)$/i, 'true').replace(/^(?:0|f|false)$/i, 'false')
  const isLoose = (kind === 'int' || kind === 'float') && /^[+-]?\.\d|^\+\d|^-?0\d|\.$/.test(text)
  return isLoose && Number.isFinite(Number(text)) ? String(Number(text)) : text
}
