// What a field's tags tell the compiler: the options that change its type, and whether it is present.
import type { Items, Trim } from '../../descriptor/tag-items.types.js'
import type { Choices, IsRequired, ItemRules, OwnRules, RulesOf } from '../../rules/rule-syntax.types.js'

/** The text of a field's tag, or '' when it has none. */
export type Tag<Field, Name extends string> = Name extends keyof Field ? Field[Name] & string : ''

/** Whether an option stands in the tag, as a flag or with `=true`. */
export type HasFlag<Text, Flag extends string> = Text extends `${string}${Flag}${string}`
  ? [Extract<Items<Text>[number], Flag | `${Flag}=true`>] extends [never]
    ? false
    : true
  : false

/** The same for `json` and `schema`, whose first item is a name. */
export type HasOption<Text, Option extends string> = Text extends `${infer First},${infer Rest}`
  ? HasFlag<First extends `${string}=${string}` ? Text : Rest, Option>
  : Text extends `${string}=${string}`
    ? HasFlag<Text, Option>
    : false

/** The name that a `json` or `schema` tag gives, or `Otherwise`. */
export type NameIn<Text, Otherwise> = Items<Text>[0] extends infer First
  ? First extends '' | `${string}=${string}`
    ? Otherwise
    : First
  : never

// What tags say about a field's value.

/** What a field's tags tell its type. */
export interface Hints {
  rules: unknown[]
  quoted: boolean
  partial: boolean
}
export interface NoHints {
  rules: []
  quoted: false
  partial: false
}

export interface FieldHints<Field> {
  rules: RulesOf<Field>
  quoted: HasOption<Tag<Field, 'json'>, 'string'>
  partial: IsPartial<Field>
}

/** Without `dive`, an array hands its `oneof` to the items. */
export interface ItemHints<H extends Hints, IsArray> {
  rules: [...(IsArray extends true ? OneofOf<H['rules']> : []), ...ItemRules<H['rules']>]
  quoted: false
  partial: false
}
type OneofOf<Rules> =
  Extract<OwnRules<Rules>[number], `oneof=${string}`> extends infer Rule
    ? [Rule] extends [never]
      ? []
      : [Rule]
    : never

// `omitempty` lets a pointer's zero through to the rules; only `omitzero` does not.
export interface PointeeHints<H extends Hints> {
  rules: WithoutOmitempty<H['rules']>
  quoted: H['quoted']
  partial: H['partial']
}
type WithoutOmitempty<Rules> = Rules extends ['omitempty', ...infer Rest] ? ['omitnil', ...Rest] : Rules & unknown[]

export interface Joined<OfType extends Hints, OfField extends Hints> {
  rules: [...OwnRules<OfType['rules']>, ...OfField['rules'], ...FromDive<OfType['rules']>]
  quoted: true extends OfType['quoted'] | OfField['quoted'] ? true : false
  partial: false
}
type FromDive<Rules> = Rules extends [...OwnRules<Rules>, ...infer Rest] ? Rest : []

export type NullUnlessRequired<H extends Hints> = IsRequired<H['rules']> extends true ? never : null
export type NullOfStruct<F, H extends Hints> =
  HasFlag<StructOptions<F>, 'nullable'> extends true ? NullUnlessRequired<H> : never
export type NumberIn<H extends Hints> = Or<ToNumber<Choices<H['rules'], '0'>>, number>
type ToNumber<Word> = Word extends `${infer N extends number}` ? N : number
export type Or<T, Otherwise> = [T] extends [never] ? Otherwise : T

export type StructOptions<F> = '_' extends keyof F ? Tag<F['_'], 'openapi'> : ''

export type Pointer = `*${string}` | { descriptor: 'ptr' }
export type IsPartial<Field> = '~partial' extends keyof Field ? true : false

// Whether a field is in its object: always, maybe or never.

export type Side = Read | Taken | 'output'
/** What a decoder gives: a request, a response, or the fields of both. */
export type Read = 'input' | 'response' | 'whole'
/** What an encoder takes, in any form: a response from a route, an error or elsewhere, a request, or the fields of both. */
export type Taken = 'reply' | 'thrown' | 'given' | 'request' | 'stored'
/** The option that keeps a field from a side. */
type Barred<S> = S extends 'input' | 'request' ? 'readOnly' : S extends 'whole' | 'stored' ? never : 'writeOnly'

export type Presence<Key, Field, S extends Side> = Key extends '_'
  ? 'never'
  : IsPlain<Field> extends true
    ? IsFilled<Field, S> extends true
      ? 'always'
      : IsRequired<RulesOf<Field>> extends true
        ? UnlessLeftToReader<Field, S>
        : 'maybe'
    : '~go' extends keyof Field
      ? Field extends { type: { descriptor: 'either' } | { tags: { type: { descriptor: 'either' } } } }
        ? PresenceByAllTags<Field, S>
        : S extends 'response' | 'request' | 'stored'
          ? GoPresence<PresenceByAllTags<Field, S>, Field, S>
          : [IsPartial<Field>, S extends Read ? true : IsNeededBody<Field>] extends [false, true]
            ? 'always'
            : 'maybe'
      : PresenceByAllTags<Field, S>

type GoPresence<ByTags, Field, S> = [ByTags, S, IsPartial<Field>] extends ['maybe', 'response', false]
  ? 'always'
  : ByTags

/** A writer may leave out what the reader, or an error's constructor, fills in. */
type UnlessLeftToReader<Tags, S> = S extends 'request' | 'stored' | 'thrown'
  ? 'default' extends keyof Tags
    ? 'maybe'
    : 'always'
  : 'always'

/** Most fields say whether they are present by `validate` and `default` alone, which is much quicker to read. */
type IsPlain<Field> = keyof Field & ('schema' | 'body' | '~partial' | '~go') extends never
  ? Field['type' & keyof Field] extends { tags: unknown }
    ? false
    : Tag<Field, 'json'> extends `${string}${'-' | 'required'}${string}`
      ? false
      : Tag<Field, 'openapi'> extends `${string}Only${string}`
        ? false
        : true
  : false

type PresenceByAllTags<Field, S extends Side> = [S, IsPath<Field>] extends ['input', true]
  ? 'always'
  : true extends IsSkipped<Field> | HasFlag<Tag<Field, 'openapi'>, Barred<S>>
    ? S extends Read
      ? 'never'
      : 'maybe'
    : IfGiven<
        Field,
        Field extends { type: { tags: infer Tags } }
          ? IsFilled<Field, S> | IsFilled<Tags, S> | IsDemanded<Tags>
          : IsFilled<Field, S>,
        UnlessLeftToReader<Field extends { type: { tags: infer Tags } } ? Field & Tags : Field, S>
      >

type IfGiven<Field, Filled, IfDemanded> =
  IsPartial<Field> extends true
    ? 'maybe'
    : Tag<Field, 'schema'> extends '-'
      ? 'maybe'
      : true extends
            | Filled
            | IsRequired<RulesOf<Field>>
            | HasOption<Tag<Field, 'schema'> | Tag<Field, 'json'>, 'required'>
            | IsNeededBody<Field>
        ? IfDemanded
        : 'maybe'

type IsFilled<Field, S> = [S, 'default'] extends ['input' | 'whole', keyof Field] ? true : false
type IsDemanded<Tags> = Tags extends { type: Pointer } ? false : IsRequired<RulesOf<Tags>>
type IsPath<Field> = HasOption<Tag<Field, 'schema'>, 'location=path'>
type IsSkipped<Field> =
  Trim<Tag<Field, 'json'>> extends '-' ? ([keyof Field & ('schema' | 'body')] extends [never] ? true : false) : false
type IsNeededBody<Field> = 'body' extends keyof Field
  ? Field extends { type: Pointer } | { body: `${string}required=false${string}` }
    ? false
    : true
  : false
