// Descriptors in the making: what each framework's tags become, and what is printed.
import { SCALARS, type Kind } from '../library.js'
import type { SourceLine, TypeDeclaration } from '../read/declarations.js'

export interface Reference {
  readonly is: 'reference'
  readonly to: Definition
  readonly args: readonly DraftType[]
  /** A rule keeps this use of a type to its constants. */
  isClosed?: boolean
  /** A route takes or gives it whole, so it is not its twin for JSON. */
  readonly isMessage?: boolean
}

export type DraftType =
  | Reference
  | { readonly is: 'name' | 'parameter'; readonly name: string }
  | { readonly is: 'ptr' | 'slice' | 'map'; readonly of: DraftType; readonly key?: string; readonly length?: number }
  | { readonly is: 'struct'; readonly struct: DraftStruct }

/** In the order of printing. */
export const TAG_ORDER = [
  'json',
  'schema',
  'body',
  'xml',
  'time_format',
  'validate',
  'requires',
  'default',
  'openapi',
  'doc',
] as const

/** The items of each tag. */
export type DraftTags = Partial<Record<(typeof TAG_ORDER)[number], string[]>>

/** Something that Go does and the port does not, which stops the routes that it touches. */
export interface Decision {
  readonly place: SourceLine
  readonly why: string
  /** `--accept` settles it by any of these. The first is the one that it is listed under. */
  readonly names: readonly string[]
  /** No type could stand in. */
  readonly isOnRoute?: boolean
}

const SKIPPED = ' (Go is stricter)'

/** Words a note so that it also opens a decision, on the struct or the route that gets the note. */
export const skippedCheck = (why: string): string => why + SKIPPED

export const isSkippedCheck = (why: string): boolean => why.endsWith(SKIPPED)

export interface DraftField {
  readonly key: string
  /** The embedded structs that it came through, and then its own name. */
  readonly goPath: readonly string[]
  readonly place: SourceLine
  /** Undefined for a field of which only the notes are left. */
  type: DraftType | undefined
  tags: DraftTags
  /** The service's own tags, as Go has them. Only the app can read these, so no trial sees them. */
  readonly kept?: Readonly<Record<string, string>>
  readonly notes: string[]
  /** Go is told not to look inside it. */
  isUnchecked?: boolean
  /** Its rules are all the framework's own, which need no `dive`. */
  isAlwaysChecked?: boolean
  /** The name in JSON of a path's parameter, by which it comes on a route whose path lacks it. */
  nameInBody?: string
  /** Those of its struct, which a copy takes along. */
  decisions?: readonly Decision[]
}

export interface DraftStruct {
  readonly maker: 'dto' | 'goStruct'
  readonly self: DraftTags
  /** Structs whose fields come before its own. Only the DTOs of routes have any. */
  readonly spreads?: readonly DraftType[]
  readonly fields: DraftField[]
  /** An `input` or an `output` is a whole message, and no JSON. A `query` may be either. */
  readonly use: 'json' | 'query' | 'input' | 'output'
  /** Its rules are go-playground/validator's, which name fields as Go does and look into arrays only after `dive`. */
  readonly hasGoRules: boolean
}

/** One export. */
export interface Definition {
  readonly declaration: TypeDeclaration
  name: string
  /** The framework that reads it, where routes of several use the type. */
  variant?: string
  type: DraftType
  readonly notes: string[]
  readonly constants: (string | bigint)[]
  isEnum?: boolean
  /** Set on the twin that an `input` has for where another struct holds it. */
  readonly isTwin?: boolean
  twin?: Definition
  decisions: Decision[]
  /** The export of the `--types` module that is written in its place. */
  standIn?: string
}

export const named = (name: string): DraftType => ({ is: 'name', name })

export function fieldOf(key: string, type: DraftType, tags: DraftTags, place: SourceLine): DraftField {
  return { key, goPath: [key], place, type, tags, notes: [] }
}

export const structOf = (fields: DraftField[], more: Partial<DraftStruct> = {}): DraftType => ({
  is: 'struct',
  struct: { maker: 'dto', self: {}, fields, use: 'json', hasGoRules: false, ...more },
})

export function definitionOf(declaration: TypeDeclaration, type: DraftType, more: Partial<Definition>): Definition {
  return { declaration, name: '', type, notes: [], constants: [], decisions: [], ...more }
}

export const ANY = named('any')

/** What a type is written as. Only a reference may change. */
export function targetOf(reference: DraftType): DraftType {
  if (reference.is !== 'reference') return reference
  const { to, isClosed, isMessage } = reference
  const isPlain = to.isEnum && !isClosed && !to.standIn && to.decisions.length === 0
  return isPlain ? to.type : to.twin && !isMessage ? { ...reference, to: to.twin } : reference
}

/** Without pointers and names. */
export function underlying(type: DraftType): DraftType {
  if (type.is === 'reference') return underlying((type.to.twin ?? type.to).type)
  return type.is === 'ptr' ? underlying(type.of) : type
}

export function itemOf(type: DraftType): DraftType | undefined {
  const bare = underlying(type)
  return 'of' in bare ? bare.of : undefined
}

export function innermost(type: DraftType): DraftType {
  const item = itemOf(type)
  return item ? innermost(item) : underlying(type)
}

export function kindOf(type: DraftType): Kind {
  const bare = underlying(type)
  if (bare.is === 'name') return SCALARS[bare.name as keyof typeof SCALARS].kind
  return bare.is === 'slice' || bare.is === 'map' || bare.is === 'struct' ? bare.is : 'any'
}

/** The type, and each inside it, as far as they are written in place. */
export function partsOf(type: DraftType | undefined): DraftType[] {
  if (!type) return []
  if (type.is !== 'struct') {
    return [type, ...('args' in type ? type.args : 'of' in type ? [type.of] : []).flatMap(partsOf)]
  }
  const inner = [...(type.struct.spreads ?? []), ...type.struct.fields.map((field) => field.type)]
  return [type, ...inner.flatMap(partsOf)]
}

export const structsIn = (type: DraftType): DraftStruct[] =>
  partsOf(type).flatMap((part) => (part.is === 'struct' ? part.struct : []))

export const referredBy = (type: DraftType | undefined): Definition[] =>
  partsOf(type).flatMap((part) => (part.is === 'reference' ? (!part.isMessage && part.to.twin) || part.to : []))

/** These definitions, and all that they lead to. */
export function reachedFrom(start: readonly Definition[]): Set<Definition> {
  const reached = new Set(start)
  for (const { type } of reached) for (const inner of referredBy(type)) reached.add(inner)
  return reached
}

/** The type as Go spells it, when one string can say it. */
export function typeName(given: DraftType): string | undefined {
  const type = targetOf(given)
  if (type.is === 'name') return type.name
  const inner = 'of' in type ? typeName(type.of) : undefined
  if (inner === undefined || !('of' in type)) return undefined
  return (type.is === 'ptr' ? '*' : type.is === 'map' ? `map[${type.key}]` : `[${type.length ?? ''}]`) + inner
}
