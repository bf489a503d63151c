// What a framework is given of a struct, and what all of them do with a field.
import type { Kind } from '../library.js'
import type { FieldDeclaration } from '../read/declarations.js'
import { unquote } from '../read/go-text.js'
import { kindOf, skippedCheck, underlying } from './draft.js'
import type { DraftField, DraftStruct, DraftTags, DraftType } from './draft.js'
import { TagLedger, splitJson } from './tag-ledger.js'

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
  readonly isHeld: boolean
  /** A route declares it as its body. */
  readonly isBody: boolean
  /** Its name ends as those of responses do, and no handler binds it. */
  readonly isResponse: boolean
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

/** An exported field, its own or promoted. */
export interface GoField {
  readonly name: string
  readonly declaration: FieldDeclaration
  /** Undefined when encoding/json passes over it. */
  readonly json: JsonName | undefined
  /** The embedded fields that it came through. */
  readonly embedders: readonly FieldDeclaration[]
  /** Its tags, but for the service's own. */
  readonly tags: TagLedger
  /** What the framework fills in. It is left out until it is given a type. */
  readonly draft: DraftField
  /** Asking for it brings the types that it reaches into the output. Undefined for what cannot travel. */
  readonly type: DraftType | undefined
  /** The fields of its type, if that is a struct or points to one. */
  readonly inner: readonly InnerField[] | undefined
}

/** Writes the `json` tag, with a name only where the field would not have it anyway. */
export function addJson({ json, tags, draft }: GoField, extra: readonly string[] = []): void {
  if (!json || !draft.type) return void (draft.tags.json = ['-'])
  const [otherName = draft.key, ...placement] = draft.tags.schema ?? []
  const isImplied =
    json.name === draft.key && [draft.key, '-'].includes(otherName) && !placement.includes('location=header')
  const isScalar =
    underlying(draft.type).is === 'name' && ['string', 'int', 'float', 'bool'].includes(kindOf(draft.type))
  const known = ['omitempty', 'omitzero', ...(isScalar ? ['string'] : [])]
  const options = [...known.filter((option) => tags.list('json', splitJson).take(option)), ...extra]
  if (json.name !== json.name.trim()) draft.notes.push(`the spaces around its JSON name "${json.name}" are dropped`)
  if (!isImplied || options.length > 0) {
    draft.tags.json = [isImplied ? '' : json.name, ...(json.name === '-' && options.length === 0 ? [''] : options)]
  }
}

/** The names that encoding/json/v2 has for a time's `format:`. */
const TIME_FORMATS = new Map([
  ...['unix', 'unixmilli', 'unixmicro', 'unixnano'].map((name) => [name, name] as const),
  ...Object.entries({ RFC3339: '', RFC3339Nano: '' }),
  ...Object.entries({ DateOnly: '2006-01-02', DateTime: '2006-01-02 15:04:05', TimeOnly: '15:04:05' }),
])

export function addJsonV2({ tags, json, draft }: GoField): void {
  if (!json || !draft.type || draft.tags.time_format || kindOf(draft.type) !== 'time') return
  const layoutOf = (format: string): string | undefined =>
    format[0] === "'" ? unquote(format) : TIME_FORMATS.get(format)
  addTo(draft, 'time_format', tags.list('json', splitJson).value('format:', layoutOf))
}

const PLACES = ['form', 'query', 'uri', 'param', 'params', 'path', 'header', 'reqHeader', 'cookie']

/** The notes for all that a framework has not taken from a field's tags. */
export function unreadIn({ tags, json, declaration, draft }: GoField, { name, unreadRules }: Framework): string[] {
  const [{ type }, written] = [draft, tags.list('json', splitJson).name]
  const places = tags.left.filter(([tag]) => PLACES.includes(tag))
  if (!type) return places.map(([, text]) => `${name} does not read ${text} here, so it is left out`)
  const notes = tags.notes((tag, text) => {
    if (unreadRules?.includes(tag)) return `nothing in the module reads ${text}, so it has no effect`
    const isLost =
      name === 'huma' && kindOf(type) === 'any' && /^(?:min|max|exclusive|multipleOf|pattern|unique)/.test(tag)
    if (isLost) return skippedCheck(`${text} is left out, as the type is any`)
    return `${name} does not read ${text} here, so it has no effect`
  })
  if (declaration.unreadTag) notes.push(`Go cannot read ${declaration.unreadTag} in its tag, so that has no effect`)
  if (json && written && written !== json.name) {
    notes.push(`encoding/json takes no name ${written}, so it is named ${json.name}`)
  }
  return notes
}

/** Promotion goes by its `json` name. A struct that is no pointer always passes these rules. */
export function unreadOnEmbedded({ tags }: FieldDeclaration): string[] {
  const ledger = new TagLedger(tags)
  ledger.list('json', splitJson).take('inline')
  for (const tag of ['binding', 'validate']) {
    if (/^(?:required|omitempty|dive)$/.test(tags.get(tag) ?? '')) ledger.take(tag)
  }
  return ledger.notes()
}

export function addTo(draft: DraftField, tag: keyof DraftTags, ...items: (string | false | undefined)[]): void {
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
