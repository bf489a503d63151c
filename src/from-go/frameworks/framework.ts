// What a framework is given of a struct, and what all of them do with a field.
import { carriesChecks } from '../../tags/foreign-tags.js'
import type { FieldDeclaration } from '../read/declarations.js'
import { kindOf, underlying, type Definition, type DraftField, type DraftStruct, type DraftType } from './draft.js'

/** A struct by itself, inside another's JSON, or as huma's multipart form. */
export type Role = 'own' | 'nested' | 'form'

export interface Framework {
  readonly name: string
  draft(struct: GoStruct, role: Role): DraftStruct
}

export interface GoStruct {
  readonly name: string
  readonly fields: readonly GoField[]
  /** The tags of its `_` field. */
  readonly blank: ReadonlyMap<string, string>
}

export interface JsonName {
  readonly name: string
  /** A `json` tag is written, if only for its options. */
  readonly isTagged: boolean
  readonly options: readonly string[]
}

const PLACES = ['form', 'query', 'uri', 'param', 'params', 'path', 'header', 'reqHeader', 'cookie']

/** An exported field, its own or promoted. */
export class GoField {
  readonly notes: string[] = []
  readonly #read = new Set(['json'])
  #type?: [DraftType | undefined]
  key = ''

  constructor(
    readonly declaration: FieldDeclaration,
    readonly goPath: readonly string[],
    /** Undefined when encoding/json passes over it. */
    public json: JsonName | undefined,
    readonly embedded: Definition | undefined,
    readonly translateType: (notes: string[]) => DraftType | undefined,
  ) {}

  get name(): string {
    return this.declaration.name
  }

  /** Asking for it brings the types that it reaches into the output. Undefined for what cannot travel. */
  get type(): DraftType | undefined {
    return (this.#type ??= [this.translateType(this.notes)])[0]
  }

  /** A tag that the framework reads. An empty one counts as none. */
  tag(name: string): string | undefined {
    this.#read.add(name)
    return this.declaration.tags.get(name) || undefined
  }

  /** A draft with no tags yet, or with no type for a field that is left out. */
  draft(type: DraftType | undefined): DraftField {
    const { key, goPath, notes, embedded, declaration } = this
    return { key, goPath, notes, embedded, type, place: declaration.place, tags: {} }
  }

  /** For a field that is left out, though another framework's tag would have bound it. */
  noteUnreadPlaces({ name: framework }: Framework): void {
    for (const [name, value] of this.declaration.tags) {
      if (PLACES.includes(name) && !this.#read.has(name) && value !== '-') {
        this.notes.push(`${framework} does not read ${name}:${JSON.stringify(value)} here, so it is left out`)
      }
    }
  }

  noteUnreadTags({ name: framework }: Framework): void {
    const { tags, unreadTag } = this.declaration
    if (unreadTag) this.notes.push(`Go cannot read ${unreadTag} in its tag, so that has no effect`)
    for (const [name, value] of tags) {
      const acts =
        carriesChecks(name) || ['validate', 'default', 'mod', 'schema', 'requires', 'time_format'].includes(name)
      if (acts && !this.#read.has(name) && !['', '-'].includes(value)) {
        const isLost = framework === 'huma' && this.type && kindOf(this.type) === 'any'
        const tag = `${name}:${JSON.stringify(value)}`
        this.notes.push(
          isLost
            ? `${tag} is left out, as the type is any`
            : `${framework} does not read ${tag} here, so it has no effect`,
        )
      }
    }
  }
}

/** Writes the `json` tag, with a name only where the field would not have it anyway. */
export function addJson({ json }: GoField, draft: DraftField, extra: readonly string[] = []): void {
  if (!json || !draft.type) return void (draft.tags.json = ['-'])
  const [otherName = draft.key, ...placement] = draft.tags.schema ?? []
  const isImplied =
    json.name === draft.key && [draft.key, '-'].includes(otherName) && !placement.includes('location=header')
  const isScalar =
    underlying(draft.type).is === 'name' && ['string', 'int', 'float', 'bool'].includes(kindOf(draft.type))
  const known = ['omitempty', 'omitzero', ...(isScalar ? ['string'] : [])]
  const options = [...known.filter((option) => json.options.includes(option)), ...extra]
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
