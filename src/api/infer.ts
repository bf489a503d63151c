import type { Blob } from 'node:buffer'
import type { ReadableStream } from 'node:stream/web'
import type { Trim } from '../descriptor/tag-items.types.js'
import type { AnyTypeBox, StaticOf } from '../descriptor/typebox.js'
import type { Choices, IsRequired, ItemRules, OwnRules, RulesOf } from '../rules/rule-syntax.types.js'
import type { HasFlag, HasOption, NameIn, Tag } from '../tags/tag-options.types.js'
import type { FileName, IntegerName, NumberName, ScalarValues } from '../types/catalogue.js'

/**
 * What a handler receives for a descriptor.
 *
 * @example
 * type NewCustomer = Input<typeof Customer>
 */
export type Input<D> = Value<D, 'input'>

/** What a handler may return for a descriptor. */
export type Output<D> = Value<D, 'output'>

/** The fields of `partial(D)`. The mark exists only at compile time, and survives a spread. */
export type PartialFields<F> = { readonly [K in keyof F]: F[K] & { readonly '~partial'?: 'partial' } }

/** The fields of a `goStruct`, marked in the same way. */
export type GoFields<F> = { readonly [K in keyof F]: F[K] & { readonly '~go'?: 'go' } }

/** What a route's handler may return: `Output`, with a file or an array in any form that can be sent. */
export type Sendable<D> = Value<D, 'reply'> | Streamed<D>

/** The value of one tag map. */
export type FieldInput<Tags> = FieldValue<Tags, 'input'>
export type FieldOutput<Tags> = FieldValue<Tags, 'output'>

/** Stands for the result of `decode` in a type that has none. */
export interface AsItTravels {
  readonly '~travels': true
}

type Side = 'input' | 'output' | 'reply'
type OtherFiles<S> = S extends 'reply' ? Blob | globalThis.Blob | ReadableStream | globalThis.ReadableStream : never

type Arriving<Item> = AsyncIterable<Item> | globalThis.ReadableStream<Item>
type Streamed<T> = T extends { descriptor: 'slice'; of: infer Item } ? Arriving<Value<Item, 'reply'>> : never

type StreamOf<T, S extends Side> = T extends { descriptor: 'lines' | 'events'; of: infer Of }
  ? ItemsOf<T extends { isNamed: true } ? NamedEvent<Of, S> : Value<Of, S>, S>
  : unknown
type ItemsOf<Item, S> = S extends 'input' ? AsyncIterable<Item> : Arriving<Item> | (Iterable<Item> & object)
// TypeScript widens what a route's handler yields before it knows the route's types, so there a name is any string.
type NamedEvent<ByName, S extends Side> = {
  [Name in keyof ByName]: {
    event: S extends 'reply' ? string : `${Name & (string | number)}`
    data: Value<ByName[Name], S>
    id?: string | number
    retry?: number
  }
}[keyof ByName]

/** What a field's tags tell its type. */
interface Hints {
  rules: unknown[]
  quoted: boolean
  partial: boolean
}
interface NoHints {
  rules: []
  quoted: false
  partial: false
}

interface FieldHints<Field> {
  rules: RulesOf<Field>
  quoted: HasOption<Tag<Field, 'json'>, 'string'>
  partial: IsPartial<Field>
}

/** Without `dive`, an array hands its `oneof` to the items. */
interface ItemHints<H extends Hints, IsArray> {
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
interface PointeeHints<H extends Hints> {
  rules: WithoutOmitempty<H['rules']>
  quoted: H['quoted']
  partial: H['partial']
}
type WithoutOmitempty<Rules> = Rules extends ['omitempty', ...infer Rest] ? ['omitnil', ...Rest] : Rules & unknown[]

type Value<T, S extends Side, H extends Hints = NoHints> = T extends string
  ? ByName<T, S, H>
  : T extends { descriptor: 'dto'; fields: infer F }
    ? Struct<H['partial'] extends true ? PartialFields<F> : F, S> | NullOfStruct<F, H>
    : T extends { descriptor: 'slice'; of: infer Item }
      ? ArrayOf<Item, S, H>
      : T extends { descriptor: 'map'; of: infer Item }
        ? RecordOf<T extends { keys: IntegerName } ? number : string, Item, S, H>
        : T extends { descriptor: 'ptr'; of: infer Item }
          ? PointerTo<Item, S, H>
          : T extends { descriptor: 'union'; key: infer Key; variants: infer Variants }
            ? OneOf<Key, Variants, S>
            : T extends { descriptor: 'type'; tags: infer Tags; '~value': infer Decoded }
              ? Own<Tags, Decoded, S, H>
              : T extends AnyTypeBox
                ? StaticOf<T>
                : T extends () => infer Result
                  ? Value<Result, S, H>
                  : T extends { descriptor: 'either'; members: readonly (infer Member)[] }
                    ? Value<Member, S>
                    : StreamOf<T, S>

type ByName<T, S extends Side, H extends Hints> = T extends 'string'
  ? Or<Choices<H['rules'], ''>, string>
  : T extends NumberName
    ? [T, H['quoted']] extends ['int64' | 'uint64', true]
      ? bigint
      : NumberIn<H>
    : T extends keyof ScalarValues
      ? ScalarValues[T] | (T extends FileName ? OtherFiles<S> : never)
      : T extends `*${infer Item}`
        ? PointerTo<Item, S, H>
        : T extends `[${string}]${infer Item}`
          ? Value<Item, S, ItemHints<H, true>>[]
          : T extends `map[${infer Key}]${infer Item}`
            ? RecordOf<Key extends 'string' ? string : number, Item, S, H>
            : unknown

/** A named type: what its `decode` returns, or else what travels, under the type's tags and then the field's. */
type Own<Tags, Decoded, S extends Side, H extends Hints> = Tags extends { type: infer T }
  ? [Decoded] extends [AsItTravels]
    ? Value<T, S, Joined<FieldHints<Tags>, H>>
    : Decoded | (T extends Pointer ? NullUnlessRequired<H> : never)
  : never

interface Joined<OfType extends Hints, OfField extends Hints> {
  rules: [...OwnRules<OfType['rules']>, ...OfField['rules'], ...FromDive<OfType['rules']>]
  quoted: true extends OfType['quoted'] | OfField['quoted'] ? true : false
  partial: false
}
type FromDive<Rules> = Rules extends [...OwnRules<Rules>, ...infer Rest] ? Rest : []

type ArrayOf<Item, S extends Side, H extends Hints> = Item extends 'byte' | 'uint8'
  ? Buffer
  : Value<Item, S, ItemHints<H, true>>[]
type RecordOf<Key, Item, S extends Side, H extends Hints> = Key extends string
  ? { [key: string]: Value<Item, S, ItemHints<H, false>> }
  : { [key: number]: Value<Item, S, ItemHints<H, false>> }
type PointerTo<Item, S extends Side, H extends Hints> = Value<Item, S, PointeeHints<H>> | NullUnlessRequired<H>
type NullUnlessRequired<H extends Hints> = IsRequired<H['rules']> extends true ? never : null
type NullOfStruct<F, H extends Hints> =
  HasFlag<StructOptions<F>, 'nullable'> extends true ? NullUnlessRequired<H> : never
type NumberIn<H extends Hints> = Or<ToNumber<Choices<H['rules'], '0'>>, number>
type ToNumber<Word> = Word extends `${infer N extends number}` ? N : number
type Or<T, Otherwise> = [T] extends [never] ? Otherwise : T

type StructOptions<F> = '_' extends keyof F ? Tag<F['_'], 'openapi'> : ''

type Struct<F, S extends Side> = Flatten<
  { -readonly [K in keyof F as Presence<K, F[K], S> extends 'always' ? K : never]: FieldValue<F[K], S> } & {
    -readonly [K in keyof F as Presence<K, F[K], S> extends 'maybe' ? K : never]?: FieldValue<F[K], S>
  } & (S extends 'input'
      ? HasFlag<StructOptions<F>, 'additionalProperties'> extends true
        ? Record<string, unknown>
        : unknown
      : unknown)
>
type Flatten<T> = { [K in keyof T]: T[K] } & {}
type FieldValue<Field, S extends Side> = Field extends { type: infer T }
  ? '~go' extends keyof Field
    ? OrZero<Value<T, S, FieldHints<Field>>, Field>
    : 'body' extends keyof Field
      ? Value<T, S, FieldHints<Field>> | (S extends 'reply' ? Streamed<T> : never)
      : Value<T, S, FieldHints<Field>>
  : unknown

/** Where no rule meets it, the zero value reaches the handler, though it may be none of an enum's values. */
type OrZero<V, Field> = Field extends
  | { validate: `${string}omit${'empty' | 'zero'}${string}`; type: { tags: unknown } }
  | { openapi: `${string}readOnly${string}` }
  ? V | (V extends string ? '' : V extends number ? 0 : never)
  : V

type Presence<Key, Field, S extends Side> = Key extends '_'
  ? 'never'
  : IsPlain<Field> extends true
    ? IsFilled<Field, S> extends true
      ? 'always'
      : IsRequired<RulesOf<Field>> extends true
        ? 'always'
        : 'maybe'
    : '~go' extends keyof Field
      ? Field extends { type: { descriptor: 'either' } | { tags: { type: { descriptor: 'either' } } } }
        ? PresenceByAllTags<Field, S>
        : [IsPartial<Field>, S extends 'input' ? true : IsNeededBody<Field>] extends [false, true]
          ? 'always'
          : 'maybe'
      : PresenceByAllTags<Field, S>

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
  : true extends IsSkipped<Field> | HasFlag<Tag<Field, 'openapi'>, S extends 'input' ? 'readOnly' : 'writeOnly'>
    ? S extends 'input'
      ? 'never'
      : 'maybe'
    : IfGiven<
        Field,
        Field extends { type: { tags: infer Tags } }
          ? IsFilled<Field, S> | IsFilled<Tags, S> | IsDemanded<Tags>
          : IsFilled<Field, S>
      >

type IfGiven<Field, Filled> =
  IsPartial<Field> extends true
    ? 'maybe'
    : Tag<Field, 'schema'> extends '-'
      ? 'maybe'
      : true extends
            | Filled
            | IsRequired<RulesOf<Field>>
            | HasOption<Tag<Field, 'schema'> | Tag<Field, 'json'>, 'required'>
            | IsNeededBody<Field>
        ? 'always'
        : 'maybe'

type IsFilled<Field, S> = [S, 'default'] extends ['input', keyof Field] ? true : false
type IsDemanded<Tags> = Tags extends { type: Pointer } ? false : IsRequired<RulesOf<Tags>>
type Pointer = `*${string}` | { descriptor: 'ptr' }
type IsPartial<Field> = '~partial' extends keyof Field ? true : false
type IsPath<Field> = HasOption<Tag<Field, 'schema'>, 'location=path'>
type IsSkipped<Field> =
  Trim<Tag<Field, 'json'>> extends '-' ? ([keyof Field & ('schema' | 'body')] extends [never] ? true : false) : false
type IsNeededBody<Field> = 'body' extends keyof Field
  ? Field extends { type: Pointer } | { body: `${string}required=false${string}` }
    ? false
    : true
  : false

/** Each variant, with the field that travels under the union's key pinned to the variant's name. */
type OneOf<Key, Variants, S extends Side> = {
  [Name in keyof Variants]: Variants[Name] extends { fields: infer F }
    ? Flatten<Struct<Omit<F, FieldNamed<F, Key>>, S> & { [K in FieldNamed<F, Key>]: `${Name & (string | number)}` }>
    : never
}[keyof Variants]

type FieldNamed<F, Wire> = {
  [K in keyof F]: NameIn<Tag<F[K], 'json'>, NameIn<Tag<F[K], 'schema'>, K>> extends Wire ? K : never
}[keyof F]
