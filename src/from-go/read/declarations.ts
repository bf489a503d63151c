// Go source, cut down to what describes data.
import type { Comments } from './comments.js'
import type { Node } from './syntax.js'

export interface SourceLine {
  readonly file: string
  readonly line: number
}

/** Something that could not be carried over. A note on a whole module has no place. */
export interface Note {
  readonly why: string
  readonly place?: SourceLine
  /** `Struct.Field`, a type or a route. */
  readonly subject?: string
}

export interface NameExpression {
  readonly is: 'name'
  readonly qualifier?: string
  readonly name: string
  readonly args: readonly TypeExpression[]
}

export type TypeExpression =
  | NameExpression
  | { readonly is: 'pointer' | 'slice'; readonly of: TypeExpression }
  | { readonly is: 'array'; readonly of: TypeExpression; readonly length: Node | undefined }
  | { readonly is: 'map'; readonly key: TypeExpression; readonly of: TypeExpression }
  | { readonly is: 'struct'; readonly fields: readonly FieldDeclaration[] }
  | { readonly is: 'interface' | 'function' | 'channel' }

export interface FieldDeclaration {
  /** Of an embedded field, its type's. */
  readonly name: string
  readonly isEmbedded: boolean
  readonly type: TypeExpression
  readonly tags: ReadonlyMap<string, string>
  /** The end of the tag, from where Go can no longer read it. */
  readonly unreadTag: string
  readonly doc: string
  readonly place: SourceLine
}

export interface TypeDeclaration {
  readonly name: string
  readonly parameters: readonly string[]
  readonly isAlias: boolean
  readonly type: TypeExpression
  readonly doc: string
  readonly place: SourceLine
  readonly file: GoFile
  /** The function that it stands in. */
  readonly within?: string
  /** A struct that Go gives no name, which is named after its function and variable. */
  readonly isUnnamed?: boolean
  /** The name that a comment after it gives it for swag. */
  readonly swagName?: string
}

export type Constant = string | bigint | number | boolean

export interface ConstantDeclaration {
  readonly name: string
  /** As written, or as a conversion gives it. */
  readonly type: string | undefined
  readonly node: Node | undefined
  readonly iota: number
  readonly file: GoFile
  /** Set once it has been worked out. */
  value?: [Constant | undefined]
}

export interface Import {
  readonly path: string
  readonly alias: string | undefined
}

export interface Package {
  readonly files: readonly GoFile[]
  /** One name may have several: inside functions, or for other build tags. */
  readonly types: ReadonlyMap<string, readonly TypeDeclaration[]>
  readonly constants: ReadonlyMap<string, ConstantDeclaration>
}

/** A declaration, or else the name as its own package spells it and whether that package should have been there. */
export type Found = TypeDeclaration | { readonly spelled: string; readonly missing?: string }

/** What a file means by the name of a package. `own` is set where the package is the app's. */
export interface Imported {
  readonly source?: Import
  readonly own?: Package
  readonly packageName: string
}

export interface GoFile {
  readonly path: string
  readonly packageName: string
  readonly imports: readonly Import[]
  readonly types: readonly TypeDeclaration[]
  readonly constants: readonly ConstantDeclaration[]
  readonly methods: readonly { readonly receiver: string; readonly name: string }[]
  /** Of all its structs. */
  readonly fields: readonly FieldDeclaration[]
  readonly text: string
  readonly root: Node
  readonly comments: Comments
  /** Its functions, variables and constants. */
  readonly code: readonly Node[]
  readonly home: Package
  placeOf(node: Node): SourceLine
  typeAt(node: Node): TypeExpression
  importOf(qualifier: string): Imported
  /** What a name means at the top level, or inside a function. */
  find(name: NameExpression, within: string | undefined): Found
}

export const typeIn = (home: Package | undefined, name: string): TypeDeclaration | undefined =>
  home?.types.get(name)?.find(({ within }) => within === undefined)

/** How deep a type is followed: more than any API has. It keeps the call stack short, and ends a circle of names. */
export const MOST_DEPTH = 100

export const isExported = (name: string): boolean => /^\p{Lu}/u.test(name)

export const capitalised = (name: string): string => name.replace(/^./u, (first) => first.toUpperCase())

export function byPlace({ place: a }: Pick<Note, 'place'>, { place: b }: Pick<Note, 'place'>): number {
  if (!a || !b) return Number(Boolean(a)) - Number(Boolean(b))
  return a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1
}
