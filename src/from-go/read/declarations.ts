// Go source, cut down to what describes data.
import type { Node } from './syntax.js'

export interface SourceLine {
  readonly file: string
  readonly line: number
}

/** Something that could not be carried over. */
export interface Remark {
  readonly why: string
  /** Set where one cause has several sentences. */
  readonly cause?: string
}

/** `subject` is `Struct.Field`, or a type. A note on a whole module has no place. */
export interface Note extends Remark {
  readonly place?: SourceLine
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
  | { readonly is: 'array'; readonly of: TypeExpression; readonly length: ConstantExpression }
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
}

export type Constant = string | bigint

/** Undefined for a value that takes more than arithmetic to know. */
export type ConstantExpression = (valueOf: (name: string) => Constant | undefined) => Constant | undefined

export interface ConstantDeclaration {
  readonly name: string
  /** As written, or as a conversion gives it. */
  readonly type: string | undefined
  readonly value: ConstantExpression
}

export interface Import {
  readonly path: string
  readonly alias: string | undefined
  readonly place: SourceLine
}

export interface GoFile {
  readonly path: string
  packageName: string
  readonly imports: Import[]
  readonly types: TypeDeclaration[]
  readonly constants: ConstantDeclaration[]
  readonly methods: { readonly receiver: string; readonly name: string }[]
  readonly notes: Note[]
  readonly text: string
  /** Its functions, variables and constants, for the reader of routes. */
  readonly code: Node[]
  placeAt(offset: number): SourceLine
  typeAt(node: Node): TypeExpression
}

/** How deep a type is followed: far more than any API has, and little enough for the call stack. */
export const MOST_DEPTH = 100

export const isExported = (name: string): boolean => /^\p{Lu}/u.test(name)

export const capitalised = (name: string): string => name.replace(/^./u, (first) => first.toUpperCase())

export function byPlace({ place: a }: Pick<Note, 'place'>, { place: b }: Pick<Note, 'place'>): number {
  if (!a || !b) return Number(Boolean(a)) - Number(Boolean(b))
  return a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1
}
