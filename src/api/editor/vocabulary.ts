// Turns the mistakes that mistakes.ts finds into compile errors, for programs that declare a vocabulary.
import type { FieldType } from '../../descriptor/descriptors.js'
import type { IsLiteral, NotAField, NotText, TagMistake, UnknownTag } from './mistakes.js'
import type { OwnNames, StructTagsVocabulary } from './own-names.js'
import type { CommonField, HintedField, HoverField, OpenField, TagDocs, TagHints } from './tag-hints.js'

type IsOn = [keyof StructTagsVocabulary] extends [never] ? false : true

/** With a vocabulary, any text passes the bound, so that a wrong type name is refused in words. */
export type TypeBound = IsOn extends true ? FieldType | (string & {}) : FieldType
export type FieldsBound = Readonly<Record<string, IsOn extends true ? OpenField | string : HintedField | CommonField>>

/**
 * What a tag's value must be: anything, or the words of its mistake, which no value is.
 * Here and below an index stands for a condition, as only then is a type parameter judged by its bound and let through.
 */
type Verdict<Tag, Value, Tags = unknown, F = unknown, Name = ''> = {
  wrong: TagMistake<Tag, Value, Tags, F, Name>
  notText: NotText<Tag, Value>
  right: Tag extends 'type' ? (Name extends '' ? TypeBound : unknown) : unknown
}[Judgement<Tag, Value, Tags, F, Name>]

type Judgement<Tag, Value, Tags, F, Name> = Value extends string
  ? IsLiteral<Value> extends true
    ? [TagMistake<Tag, Value, Tags, F, Name>] extends [never]
      ? 'right'
      : 'wrong'
    : 'right'
  : Value extends number | boolean
    ? Tag extends OwnNames<'tags'> | 'type'
      ? 'right'
      : 'notText'
    : 'right'

type KeysOf<Value> = Value extends unknown ? (string extends keyof Value ? 'open' : 'known') : never

type FormOf<Tags> = Tags extends string ? 'text' : KeysOf<Tags>

type CheckedTags<Tags, F, Name> = {
  known: TagDocs & {
    readonly [Tag in keyof Tags]: Tag extends keyof TagHints
      ? Verdict<Tag, Tags[Tag], Tags, F, Name>
      : Tag extends OwnNames<'tags'> | symbol | `~${string}`
        ? unknown
        : UnknownTag<Tag> | undefined
  }
  open: unknown
  text: NotAField<Tags>
}[FormOf<Tags>]

type CheckedFields<F> = {
  known: { readonly [Name in keyof F]: CheckedTags<F[Name], F, Name> }
  open: Readonly<Record<string, OpenField>>
}[KeysOf<F>]

/** `T` is inferred from the first branch, which no argument takes. */
type Judged<T, Checked> = [T] extends [never] ? T | NonNullable<unknown> : Checked

/**
 * Hover text comes from the parameter's type, and `F` alone is the argument itself. The bound has done the checking:
 * where that failed, `F` is the bound, and the argument meets it here.
 */
type Hovering<F> = string extends keyof F ? F : Readonly<Record<string, HoverField>>

/** The parameter for a DTO's fields. */
export type FieldsArgument<F> = IsOn extends true ? Judged<F, CheckedFields<F>> : Hovering<F>
/** The parameter for one tag, or for a type. */
export type TagArgument<Tag, Value> = IsOn extends true ? Judged<Value, Verdict<Tag, Value>> : Value

/** The parameter for the members of an `either`. */
export type MembersArgument<M> = IsOn extends true ? Judged<M, { readonly [At in keyof M]: Verdict<'type', M[At]> }> : M

/** The fields of `pick` and `omit`, whose `requires` may name those that were dropped. */
export type SubsetFields<F> = IsOn extends true
  ? { readonly [Name in keyof F]: F[Name] & { readonly '~subset'?: 'subset' } }
  : F
