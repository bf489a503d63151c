// The types of a field as `dto` takes it: what an editor shows and offers there, and which mistakes it reports.
import type { FieldType } from '../../descriptor/descriptors.js'
import type { BodyKind } from '../../tags/body-tag.js'
import type { JsonOption } from '../../tags/json-tag.js'
import type { Location } from '../../tags/schema-tag.js'
import type { ModName } from '../../tags/value-tags.js'
import type { ScalarValues } from '../../types/catalogue.js'
import type {
  IsLiteral,
  NotAField,
  NotText,
  OwnNames,
  StructTagsVocabulary,
  TagMistake,
  UnknownTag,
} from './mistakes.js'

/** Any text, with `Offered` as completions. A tag that a program ignores may hold a type too. */
type Text<Offered extends string = never> = Offered | (string & {}) | Exclude<FieldType, string>

type CommonType =
  | `${'*' | '[]'}${'string' | 'int' | 'int64' | 'float64' | 'bool' | 'time.Time' | 'civil.Date'}`
  | '[]file'
  | `map[string]${'string' | 'int' | 'any'}`

type CommonRule = 'email' | 'url' | 'uuid' | 'min=' | 'max=' | 'len=' | 'oneof=' | 'gt=' | 'gte=' | 'lt=' | 'lte='

export interface TagHints<Type = FieldType> {
  /**
   * A Go type name such as `'string'`, `'[]int'` or `'*time.Time'`; a DTO, or `slice`, `map` or `ptr` of one; a type from
   * `defineType` or `enumOf`; a TypeBox schema; or a function that returns one of these.
   *
   * Fields that are declared outside `dto()` need `as const`, or TypeScript forgets their tags.
   */
  readonly type?: Type
  /** The name in a body, then options: `'card_number,omitempty'`. `'-'` keeps the field out of JSON. */
  readonly json?: Text<'-' | `,${JsonOption}`>
  /** The rules of go-playground/validator, in order: `'required,email,max=80'`. `dive` reaches the items. */
  readonly validate?: Text<
    | 'required'
    | 'omitempty'
    | 'dive'
    | 'unique'
    | 'alphanum'
    | 'numeric'
    | 'e164'
    | 'datetime=2006-01-02'
    | 'pattern='
    | 'eqfield='
    | 'gtfield='
    | 'required_if='
    | 'required_with='
    | `${'' | 'required,' | 'omitempty,'}${CommonRule}`
  >
  /** The value of a field that a request leaves out: text as it stands for a string, and JSON for the rest, as in `'20'`. */
  readonly default?: Text
  /** The fields that must be sent when this one is: `'cvv,expiry'`. */
  readonly requires?: Text
  /** The description in the document, as plain text. */
  readonly doc?: Text
  /** What the document shows, and which way the field travels: `'readOnly,examples=7'`. */
  readonly openapi?: Text<
    | 'readOnly'
    | 'writeOnly'
    | 'deprecated'
    | 'hidden'
    | 'title='
    | 'format='
    | 'example='
    | 'examples='
    | 'additionalProperties=false'
    | 'nullable=true'
  >
  /** A parameter's name, place and style: `'X-Key,location=header,required'`. The place is the query unless it says so. */
  readonly schema?: Text<'-' | `,location=${Location}` | ',required' | ',explode=false' | ',style=deepObject'>
  /** Makes the field the body of an `input` or a response: JSON or a form, multipart, or raw bytes. `spool` puts uploads on the disk. */
  readonly body?: Text<BodyKind | `${BodyKind},required=false` | 'multipart,spool'>
  /** Changes a string before the rules: `'trim,lcase'`. */
  readonly mod?: Text<ModName | 'trim,lcase'>
  /** How a `time.Time` travels: a Go layout such as `'2006-01-02'`, `'unix'` or `'http'`. */
  readonly time_format?: Text<'2006-01-02' | '2006-01-02T15:04' | 'unix' | 'unixmilli' | 'http'>
  /** The place in an XML body: `'name'`, `'list>item'`, `'id,attr'` or `',chardata'`. */
  readonly xml?: Text<'-' | ',attr' | ',chardata'>
  /** Stops start-up with this text. `from-go` writes it where a port needs a decision. */
  readonly undecided?: string
}

export interface HintedField extends TagHints {
  readonly [tag: string]: string | FieldType | undefined
}

/** Only for completions: in one union with `FieldType`, its patterns would swallow these names. */
export interface CommonField extends HintedField {
  readonly type: CommonType
}

type OpenHints = TagHints<Text<keyof ScalarValues | CommonType>>

/** It lets wrong type names, tag keys and values by, so that they can be refused in words. */
export type OpenField = {
  readonly [Tag in keyof OpenHints]: OpenHints[Tag] | (Tag extends 'type' ? never : number | boolean)
} & { readonly [tag: string]: unknown }

/** Only the hover text. */
export type TagDocs = { readonly [Tag in keyof TagHints]?: unknown }

export interface HoverField extends TagDocs {
  readonly [tag: string]: unknown
}

// Turns the mistakes that mistakes.ts finds into compile errors, for programs that declare a vocabulary.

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
