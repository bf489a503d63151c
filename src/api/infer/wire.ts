// The JSON that travels for a descriptor.
import type { FetchBlob } from '../../types/host-types.js'
import type { Trim } from '../../descriptor/tag-items.types.js'
import type { AnyTypeBox, StaticOf } from '../../descriptor/typebox.js'
import type { OneWay } from '../../schema/references.js'
import type { FileName, ScalarValues } from '../../types/catalogue.js'
import type {
  FieldHints,
  HasFlag,
  HasOption,
  Hints,
  ItemHints,
  Joined,
  NoHints,
  NullOfStruct,
  NullUnlessRequired,
  PointeeHints,
  Presence,
  StructOptions,
  Tag,
} from './hints.js'
import type { FieldNamed, Flatten, JsonName, PartialFields, ScalarValue } from './value.js'

/**
 * The JSON of a request, or with `'output'` that of a response: in wire names, with a time as its text.
 *
 * @example
 * const body: Wire<typeof Customer> = { email: 'ana@example.com', card_number: '4242424242424242' }
 */
export type Wire<D, Way extends OneWay = 'input'> = Json<D, Way, NoHints, ''>

/** `Time` is the field's `time_format`. */
type Json<T, W, H extends Hints, Time> = T extends string
  ? ByName<T, W, H, Time>
  : T extends { descriptor: 'dto'; fields: infer F }
    ? JsonObject<H['partial'] extends true ? PartialFields<F> : F, W> | NullOfStruct<F, H>
    : T extends { descriptor: 'slice' | 'lines'; of: infer Item }
      ? ArrayOf<Item, W, H, Time>
      : T extends { descriptor: 'map'; of: infer Item }
        ? { [key: string]: Json<Item, W, ItemHints<H, false>, Time> }
        : T extends { descriptor: 'ptr'; of: infer Item }
          ? Json<Item, W, PointeeHints<H>, Time> | NullUnlessRequired<H>
          : T extends { descriptor: 'union'; key: infer Key extends string; variants: infer Variants }
            ? OneOf<Key, Variants, W>
            : T extends { descriptor: 'type'; values: readonly (infer Choice)[] }
              ? H['quoted'] extends true
                ? string
                : Choice
              : T extends { descriptor: 'type'; tags: infer Tags extends { type: unknown } }
                ? Json<Tags['type'], W, Joined<FieldHints<Tags>, H>, Time extends '' ? Tag<Tags, 'time_format'> : Time>
                : T extends AnyTypeBox
                  ? StaticOf<T>
                  : T extends () => infer Result
                    ? Json<Result, W, H, Time>
                    : T extends { descriptor: 'either'; members: readonly (infer Member)[] }
                      ? Json<Member, W, NoHints, ''>
                      : unknown

type ByName<T, W, H extends Hints, Time> = T extends keyof ScalarValues
  ? T extends 'time.Time'
    ? [Time, H['quoted']] extends [`unix${'' | 'milli' | 'micro' | 'nano'}`, false]
      ? number
      : string
    : T extends '[]byte' | '[]uint8'
      ? string
      : [H['quoted'], ScalarValues[T]] extends [true, string | number | boolean]
        ? string
        : T extends FileName
          ? never
          : ScalarValue<T, H>
  : T extends `*${infer Item}`
    ? Json<Item, W, PointeeHints<H>, Time> | NullUnlessRequired<H>
    : T extends `[${string}]${infer Item}`
      ? Json<Item, W, ItemHints<H, true>, Time>[]
      : T extends `map[${string}]${string}`
        ? T extends `${string}]${infer Item}`
          ? { [key: string]: Json<Item, W, ItemHints<H, false>, Time> }
          : never
        : unknown

type ArrayOf<Item, W, H extends Hints, Time> = Item extends 'byte' | 'uint8'
  ? string
  : Json<Item, W, ItemHints<H, true>, Time>[]

type JsonObject<F, W> = Flatten<
  {
    -readonly [
      K in keyof F as OnWire<K, F[K], W> extends 'always' ? JsonName<K, F[K]> & (string | number) : never
    ]: FieldJson<F[K], W>
  } & {
    -readonly [
      K in keyof F as OnWire<K, F[K], W> extends 'maybe' ? JsonName<K, F[K]> & (string | number) : never
    ]?: FieldJson<F[K], W>
  } & ([W, HasFlag<StructOptions<F>, 'additionalProperties'>] extends ['input' | 'checked', true]
      ? Record<string, unknown>
      : unknown)
>

type FieldJson<Field, W> = Field extends { type: infer T }
  ? WithZero<Json<T, W, FieldHints<Field>, Tag<Field, 'time_format'>>, Field, W>
  : unknown

/** A `goStruct` sends its zero, though that may be none of an enum's values. */
type WithZero<V, Field, W> = [W, '~go'] extends ['output', keyof Field]
  ? V | (V extends string ? '' : V extends number ? 0 : never)
  : V

type OnWire<Key, Field, W> = true extends
  | (Key extends '_' ? true : false)
  | (Trim<Tag<Field, 'json'>> extends '-' ? true : false)
  | HasFlag<Tag<Field, 'openapi'>, W extends 'output' ? 'writeOnly' : 'readOnly'>
  ? 'never'
  : W extends 'input'
    ? Presence<Key, Field, 'request'>
    : W extends 'checked'
      ? [keyof Field & 'default', keyof Field & ('requires' | '~partial')] extends ['default', never]
        ? 'default' extends keyof Field
          ? 'always'
          : Presence<Key, Field, 'request'>
        : Presence<Key, Field, 'request'>
      : ['~go', true] extends [
            keyof Field,
            HasOption<Tag<Field, 'json'>, 'omitempty'> | HasOption<Tag<Field, 'json'>, 'omitzero'>,
          ]
        ? 'maybe'
        : Presence<Key, Field, 'response'>

type OneOf<Key extends string, Variants, W, Name extends keyof Variants = keyof Variants> = Name extends unknown
  ? Variants[Name] extends { fields: infer F }
    ? Flatten<JsonObject<Omit<F, FieldNamed<F, Key>>, W> & { [K in Key]: `${Name & (string | number)}` }>
    : never
  : never

/** A request's JSON once it is checked, where a field with a default is always there. */
export type CheckedWire<D> = Json<D, 'checked', NoHints, ''>

/** A form's state: any field may be missing, blank or still text. */
export type FormState<V> = V extends Date | FetchBlob | Uint8Array
  ? V | string
  : V extends readonly (infer Item)[]
    ? FormState<Item>[]
    : V extends object
      ? { [K in keyof V]?: FormState<V[K]> | undefined }
      : V | string

/** No consumer takes a version other than 1, and its error then shows these words. */
export type BareVersion<D> = NeedsRegistry<D> extends false ? 1 : 'use registry.standard(D, use) for this DTO'

type BuiltInKey =
  | 'type'
  | 'time_format'
  | 'json'
  | 'schema'
  | 'body'
  | 'validate'
  | 'default'
  | 'requires'
  | 'openapi'
  | 'mod'
  | 'doc'
  | 'xml'
  | `~${string}`

/** A thunk is not followed, as it may lead back to its DTO. */
type NeedsRegistry<T> = T extends { descriptor: 'dto'; fields: infer F }
  ? { [K in keyof F]: FieldNeedsRegistry<F[K]> }[keyof F]
  : T extends { descriptor: 'slice' | 'map' | 'ptr'; of: infer Item }
    ? NeedsRegistry<Item>
    : T extends { descriptor: 'union'; variants: infer Variants }
      ? NeedsRegistry<Variants[keyof Variants]>
      : T extends { descriptor: 'either'; members: readonly (infer Member)[] }
        ? NeedsRegistry<Member>
        : false

type FieldNeedsRegistry<Field> = string extends keyof Field
  ? false
  : | ([Exclude<keyof Field, BuiltInKey>] extends [never] ? false : true)
    | (Trim<Tag<Field, 'json'>> extends '-' ? true : false)
    | HasFlag<Tag<Field, 'openapi'>, 'readOnly'>
    | HasFlag<Tag<Field, 'openapi'>, 'writeOnly'>
    | (Field extends { type: infer T } ? NeedsRegistry<T> : false)
