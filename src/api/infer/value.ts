import type { AnyTypeBox, StaticOf } from '../../descriptor/typebox.js'
import type { Choices, IsRequired } from '../../rules/rule-syntax.types.js'
import type { Direction } from '../../schema/references.js'
import type { FileName, IntegerName, NumberName, ScalarValues } from '../../types/catalogue.js'
import type { Bytes, FetchBlob, OtherFiles, WebStream } from '../../types/host-types.js'
import type {
  FieldHints,
  HasFlag,
  Hints,
  ItemHints,
  Joined,
  NameIn,
  NoHints,
  NullOfStruct,
  NullUnlessRequired,
  NumberIn,
  Or,
  PointeeHints,
  Pointer,
  Presence,
  Read,
  Side,
  StructOptions,
  Tag,
  Taken,
} from './hints.js'

/**
 * What a handler receives for a descriptor.
 *
 * @example
 * type NewCustomer = Input<typeof Customer>
 */
export type Input<D> = Value<D, 'input'>

/** A response as a handler builds it. With `'readonly'`, it is all that a handler may return: readonly arrays too. */
export type Output<D, Form extends 'mutable' | 'readonly' = 'mutable'> = Value<
  D,
  Form extends 'readonly' ? 'given' : 'output'
>

/** What `decode` gives on a side. */
export type Decoded<D, On extends Direction> = {
  input: Input<D>
  output: Value<D, 'response'>
  both: Value<D, 'whole'>
}[On]

/** What `encode` takes on a side. The plain `Output` stands there for callers whose `D` is a type parameter. */
export type Encodable<D, On extends Direction> = {
  input: Value<D, 'request'>
  output: Output<D> | Value<D, 'given'>
  both: Value<D, 'stored'>
}[On]

/** What the constructor of an error takes: a response that may lack the fields with a default. */
export type ErrorBody<D> = Output<D> | Value<D, 'thrown'>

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

type Arriving<Item> = AsyncIterable<Item> | WebStream<Item>
type Streamed<T> = T extends { descriptor: 'slice'; of: infer Item } ? Arriving<Value<Item, 'reply'>> : never

type StreamOf<T, S extends Side> = T extends { descriptor: 'lines' | 'events'; of: infer Of }
  ? ItemsOf<T extends { isNamed: true } ? NamedEvent<Of, S> : Value<Of, S>, S>
  : unknown
type ItemsOf<Item, S> = S extends Read ? AsyncIterable<Item> : Arriving<Item> | (Iterable<Item> & object)
// TypeScript widens what a route's handler yields before it knows the route's types, so there a name is any string.
type NamedEvent<ByName, S extends Side> = {
  [Name in keyof ByName]: {
    event: S extends 'reply' ? string : `${Name & (string | number)}`
    data: Value<ByName[Name], S>
    id?: S extends 'response' ? string : string | number
    retry?: number
  }
}[keyof ByName]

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

export type ScalarValue<Name, H extends Hints> = ByName<Name, 'input', H>

type ByName<T, S extends Side, H extends Hints> = T extends 'string'
  ? Or<Choices<H['rules'], ''>, string>
  : T extends NumberName
    ? [T, H['quoted']] extends ['int64' | 'uint64', true]
      ? bigint
      : NumberIn<H>
    : T extends keyof ScalarValues
      ? T extends FileName
        ? FileOn<S, ScalarValues[T]>
        : ScalarValues[T]
      : T extends `*${infer Item}`
        ? PointerTo<Item, S, H>
        : T extends `[${string}]${infer Item}`
          ? ListOf<Item, S, H>
          : T extends `map[${infer Key}]${infer Item}`
            ? RecordOf<Key extends 'string' ? string : number, Item, S, H>
            : T extends `${infer _First}${string}`
              ? unknown
              : Widened<S>

/** Only a client writes a request's file, or reads a response's. */
type FileOn<S, Held> = S extends 'request' | 'response' ? FetchBlob : Held | (S extends 'reply' ? OtherFiles : never)

/** Stands for `unknown` where a field's `type` is any string. Its name is what a hover or an error then shows. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Unknown_DeclareSharedFieldsAsConst {}
type Widened<S> = S extends Read ? Unknown_DeclareSharedFieldsAsConst | null | undefined : unknown

/** A named type: what its `decode` returns, or else what travels, under the type's tags and then the field's. */
type Own<Tags, Decoded, S extends Side, H extends Hints> = Tags extends { type: infer T }
  ? [Decoded] extends [AsItTravels]
    ? Value<T, S, Joined<FieldHints<Tags>, H>>
    : Decoded | (T extends Pointer ? NullUnlessRequired<H> : never)
  : never

type ArrayOf<Item, S extends Side, H extends Hints> = Item extends 'byte' | 'uint8' ? Bytes : ListOf<Item, S, H>
type ListOf<Item, S extends Side, H extends Hints> = S extends Taken
  ? readonly Value<Item, S, ItemHints<H, true>>[]
  : Value<Item, S, ItemHints<H, true>>[]
type RecordOf<Key, Item, S extends Side, H extends Hints> = Key extends string
  ? { [key: string]: Value<Item, S, ItemHints<H, false>> }
  : { [key: number]: Value<Item, S, ItemHints<H, false>> }
// An alias of a bare union or object would lend its name to the result, which a hover would show. A condition does not.
type PointerTo<Item, S extends Side, H extends Hints> =
  IsRequired<H['rules']> extends true ? Value<Item, S, PointeeHints<H>> : Value<Item, S, PointeeHints<H>> | null
type Struct<F, S extends Side> = Flatten<
  { -readonly [K in keyof F as Presence<K, F[K], S> extends 'always' ? K : never]: FieldValue<F[K], S> } & {
    -readonly [K in keyof F as Presence<K, F[K], S> extends 'maybe' ? K : never]?:
      FieldValue<F[K], S> | (S extends Taken ? undefined : never)
  } & (S extends 'input' | 'whole' | 'request' | 'stored'
      ? HasFlag<StructOptions<F>, 'additionalProperties'> extends true
        ? Record<string, unknown>
        : unknown
      : unknown)
>
export type Flatten<T> = { [K in keyof T]: T[K] } & {}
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

/** Each variant, with the field that travels under the union's key pinned to the variant's name. */
type OneOf<Key, Variants, S extends Side, Name extends keyof Variants = keyof Variants> = Name extends unknown
  ? Variants[Name] extends { fields: infer F }
    ? Flatten<
        Struct<Omit<F, FieldNamed<F, Key>>, S> & { -readonly [K in FieldNamed<F, Key>]: `${Name & (string | number)}` }
      >
    : never
  : never

export type JsonName<Key, Field> = NameIn<Tag<Field, 'json'>, NameIn<Tag<Field, 'schema'>, Key>>

export type FieldNamed<F, Wire> = {
  [K in keyof F]: JsonName<K, F[K]> extends Wire ? K : never
}[keyof F]
