import type { Marker } from '../../rules/bind-rule.js'
import type { RuleName } from '../../rules/catalogue.js'
import type { BodyOption } from '../../tags/body-tag.js'
import type { JsonOption } from '../../tags/json-tag.js'
import type { FieldOption, StructOption } from '../../tags/openapi-tag.js'
import type { Location, SchemaOption, Style } from '../../tags/schema-tag.js'
import type { ModName } from '../../tags/value-tags.js'
import type { IntegerName, ScalarValues } from '../../types/catalogue.js'

/**
 * Declare it once, and a wrong name in a tag is a compile error.
 *
 * @example
 * declare module 'fastify-struct-tags' {
 *   interface StructTagsVocabulary { tags: 'auth' | 'db'; rules: 'even' } // `never` for none
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface StructTagsVocabulary {}

export type OwnNames<Key> = Key extends keyof StructTagsVocabulary ? StructTagsVocabulary[Key] : never

// Finds wrong names in tags at compile time. Each type gives the words of a mistake, or never.
// Where the syntax is hard to follow, in quotes, escapes and patterns, it finds nothing, and start-up checks the rest.

/** False for `string`, and for a pattern such as `[]${string}`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export type IsLiteral<Text> = {} extends Record<Text & string, 1> ? false : true

type Blank = ' ' | '\n' | '\t' | '\r'
type Tidy<Text> = Text extends `${Blank}${infer Rest}`
  ? Tidy<Rest>
  : Text extends `${infer Rest}${Blank}`
    ? Tidy<Rest>
    : Text
type Head<Text, Mark extends string> = Text extends `${infer First}${Mark}${string}` ? First : Text
type Tail<Text, Mark extends string> = Text extends `${string}${Mark}${infer Rest}` ? Rest : ''
type AfterLast<Text, Mark extends string> = Text extends `${string}${Mark}${infer Rest}` ? AfterLast<Rest, Mark> : Text
type PastEscapes<Text> = Text extends `${string}\\${string}`
  ? AfterLast<Text, '\\'> extends `${string}${infer Rest}`
    ? Rest
    : ''
  : Text
type PastQuotes<Text> = PastEscapes<AfterLast<Text, "'">>
type Unknown<What extends string, Name, Known> = Name extends Known ? never : `unknown ${What} "${Name & string}"`

export type UnknownTag<Tag> = `unknown tag "${Tag & (string | number)}"`

export type NotText<Tag, Value> =
  `a tag is text; write ${Tag & string}: '${Value extends number | boolean | bigint ? Value : '…'}'`

export type NotAField<Value> =
  `a field is an object of tags; write { type: ${Value extends string ? `'${Value}'` : '…'} }`

export type TagMistake<Tag, Text, Tags, F, Name> =
  Tag extends OwnNames<'tags'>
    ? never
    : Tag extends 'type'
      ? Name extends '_'
        ? never
        : TypeMistake<Text>
      : Tag extends 'validate'
        ? Resolved<Rules<Text>, Tags, F>
        : Tag extends 'requires'
          ? '~subset' extends keyof Tags
            ? never
            : Resolved<FieldName<Options<Text>, 'whole'>, Tags, F>
          : OptionMistake<Tag, Text, Name extends '_' ? StructOption : FieldOption>

type TypeMistake<Name, Whole = Name> = Name extends keyof ScalarValues
  ? never
  : Name extends `*${infer Inner}` | `[]${infer Inner}` | `map[${'string' | IntegerName}]${infer Inner}`
    ? TypeMistake<Inner, Whole>
    : Name extends `[${number}]${infer Inner}`
      ? TypeMistake<Inner, Whole>
      : `unknown type "${Whole & string}"`

/** The items of a tag, without their quoted values. */
type Options<Text, Found = never> = Text extends ''
  ? Found
  : Head<Text, ','> extends infer Item
    ? Item extends `${string}\\${string}`
      ? Options<Tail<PastQuotes<Text>, ','>, Found>
      : Tidy<Tail<Item, '='>> extends `'${string}`
        ? Options<
            Text extends `${string}\\${string}`
              ? Tail<PastQuotes<Text>, ','>
              : Tail<Tail<Tail<Tail<Text, '='>, "'">, "'">, ','>,
            Found | `${Head<Item, '='> & string}=''`
          >
        : Options<Tail<Text, ','>, Found | Exclude<Tidy<Item>, ''>>
    : never

type KeyOf<Item> = Tidy<Head<Item, '='>>

/** The first item of `json` and `schema` is a name. One with an escape or a quote may run past a comma. */
type AfterName<Text> = Head<Text, ','> extends `${string}${'\\' | "'"}${string}` ? '' : Tail<Text, ','>

type OptionMistake<Tag, Text, OpenAPIOption> = Tag extends 'json'
  ? Unknown<'json option', KeyOf<Options<AfterName<Text>>>, JsonOption>
  : Tag extends 'openapi'
    ? Unknown<'openapi option', KeyOf<Options<Text>>, OpenAPIOption | `x-${string}`>
    : Tag extends 'schema'
      ? SchemaMistake<Options<Head<Text, ','> extends `${string}=${string}` ? Text : AfterName<Text>>>
      : Tag extends 'body'
        ? Unknown<'body option', KeyOf<Options<Text>>, BodyOption>
        : Tag extends 'mod'
          ? Unknown<'mod option', KeyOf<Options<Text>>, ModName | 'dive'>
          : never

type SchemaMistake<Item> = Item extends unknown
  ? KeyOf<Item> extends 'location'
    ? Unknown<'location', Tidy<Tail<Item, '='>>, Location | "''">
    : KeyOf<Item> extends 'style'
      ? Unknown<'style', Tidy<Tail<Item, '='>>, Style | "''">
      : Unknown<'schema option', KeyOf<Item>, SchemaOption>
  : never

/** A name that must be a field, which only the whole DTO can tell. */
type FieldName<Name, Where = 'here'> = Name extends '' ? never : [Where, Name]

/** The mistakes in a `validate` tag, and the fields that it names. */
type Rules<Text, Found = never> = Text extends ''
  ? Found
  : Head<Head<Text, ','>, '|'> extends infer Item extends string
    ? KeyOf<Item> extends 'pattern'
      ? Rules<Tail<PastBrackets<PastQuotes<Text>>, ','>, Found>
      : Item extends `${string}${'\\' | "'"}${string}`
        ? Rules<
            Tail<Text extends `${string}pattern${string}` ? '' : PastQuotes<Text>, ','>,
            Found | Rule<KeyOf<Item>, Item extends `${string}\\${string}` ? '' : Head<Tail<Item, '='>, "'">>
          >
        : Rules<Text extends `${Item}${',' | '|'}${infer Rest}` ? Rest : '', Found | Rule<KeyOf<Item>, Tail<Item, '='>>>
    : never

type PastBrackets<Text> = AfterLast<AfterLast<AfterLast<Text, ')'>, ']'>, '}'>

type Rule<Name, Param> = Name extends OwnNames<'rules'> | Marker | '' | '-'
  ? never
  : Name extends RuleName
    ? Param extends `${string}0x${string}`
      ? never
      : NamedBy<Name, Tidy<Param>>
    : `unknown rule "${Name & string}"`

/** The fields that a rule's parameter names. */
type NamedBy<Name, Param> = Name extends `${string}field` | `field${string}`
  ? FieldName<Param>
  : Name extends 'unique'
    ? FieldName<Param, 'ofItems'>
    : Name extends `${'required' | 'excluded' | 'skip'}_${infer Condition}`
      ? Param extends `${string}${Exclude<Blank, ' '>}${string}`
        ? never
        : Words<Param, Condition extends 'if' | 'unless' ? 'pairs' : 'list'>
      : never

type Words<Text, How, Found = never> = Text extends ''
  ? Found
  : Words<
      How extends 'pairs' ? Tidy<Tail<Tidy<Tail<Text, ' '>>, ' '>> : Tidy<Tail<Text, ' '>>,
      How,
      Found | FieldName<Head<Text, ' '>>
    >

type Resolved<Found, Tags, F> = Found extends [infer Where, infer Name]
  ? Where extends 'ofItems'
    ? PathMistake<Name, FieldsOf<Tags>>
    : Where extends 'whole'
      ? unknown extends F
        ? never
        : Unknown<'field', Name, NamesIn<F>>
      : PathMistake<Name, F>
  : Found

/** `F` is unknown where the fields cannot be seen, as behind a function. */
type PathMistake<Path, F> = unknown extends F
  ? never
  : Path extends keyof F
    ? never
    : Path extends NamesIn<F>
      ? never
      : Path extends `${infer First}.${infer Rest}`
        ? First extends keyof F
          ? PathMistake<Rest, FieldsOf<F[First]>>
          : Unknown<'field', First, NamesIn<F>>
        : `unknown field "${Path & string}"`

type FieldsOf<T> = T extends { descriptor: 'dto'; fields: infer F }
  ? F
  : T extends { descriptor: string; of: infer Inner }
    ? FieldsOf<Inner>
    : T extends { descriptor: string }
      ? unknown
      : T extends { type: infer Inner }
        ? FieldsOf<Inner>
        : unknown

/** A tag that the program has replaced may give any name. */
type NamesIn<F> =
  'json' extends OwnNames<'tags'>
    ? string
    : 'schema' extends OwnNames<'tags'>
      ? string
      : {
          [Name in keyof F]-?: `${Name & (string | number)}` | WireName<F[Name][keyof F[Name] & ('json' | 'schema')]>
        }[keyof F]

type WireName<Text> = Text extends string
  ? IsLiteral<Text> extends true
    ? Head<Text, ','> extends `${string}${'\\' | "'"}${string}`
      ? string
      : Tidy<Head<Text, ','>>
    : string
  : never
