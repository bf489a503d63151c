// Reads tag strings at compile time: the twin of the parsers in tags/, cut down to what changes a type.

/** The text of a field's tag, or '' when it has none. */
export type Tag<Field, Name extends string> = Name extends keyof Field ? Field[Name] & string : ''

export type Trim<Text> = Text extends ` ${infer Rest}` ? Trim<Rest> : Text extends `${infer Rest} ` ? Trim<Rest> : Text

/** The comma-separated items of a tag, in order. A quoted value is one item, whatever it holds. */
export type Items<Text, Found extends unknown[] = []> = Text extends `${infer Head},${infer Rest}`
  ? Head extends `${infer Kept}\\`
    ? Items<`${Kept}0x2C${Rest}`, Found>
    : OpensQuote<Head> extends true
      ? Rest extends `${string}'${string}`
        ? Items<`${Head}0x2C${Rest}`, Found>
        : Items<Rest, [...Found, Trim<Head>]>
      : Items<Rest, [...Found, Trim<Head>]>
  : [...Found, Trim<Text>]

type OpensQuote<Item> = Item extends `${infer Key}=${infer Value}`
  ? Trim<Value> extends `'${string}`
    ? HasOddQuotes<Value>
    : Trim<Key> extends 'oneof'
      ? HasOddQuotes<Value>
      : false
  : false

type HasOddQuotes<Text> = Text extends `${infer Head}\\'${infer Rest}`
  ? HasOddQuotes<`${Head}${Rest}`>
  : Text extends `${string}'${string}'${infer Rest}`
    ? HasOddQuotes<Rest>
    : Text extends `${string}'${string}`
      ? true
      : false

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

/** The rules on the value itself: those before the first `dive`. */
export type OwnRules<Rules, Found extends unknown[] = []> = Rules extends [infer First, ...infer Rest]
  ? First extends 'dive'
    ? Found
    : OwnRules<Rest, [...Found, First]>
  : Found

/** The rules on the items: those after the first `dive` and its `keys`…`endkeys`. */
export type ItemRules<Rules> = Rules extends [infer First, ...infer Rest]
  ? First extends 'dive'
    ? Rest extends ['keys', ...unknown[]]
      ? AfterKeys<Rest>
      : Rest
    : ItemRules<Rest>
  : []

type AfterKeys<Rules> = Rules extends [infer First, ...infer Rest]
  ? First extends 'endkeys'
    ? Rest
    : AfterKeys<Rest>
  : []

/** `required` counts only before a `dive`, and before an `omit…` that would skip it. */
export type IsRequired<Rules> = Rules extends [infer First, ...infer Rest]
  ? First extends 'required'
    ? true
    : First extends 'dive' | 'omitempty' | 'omitnil' | 'omitzero'
      ? false
      : IsRequired<Rest>
  : false

/** The words that `oneof` allows, with `Zero` after an `omit…`; never when there is no plain `oneof`. */
export type Choices<Rules, Zero, Skipped = never> = Rules extends [infer First, ...infer Rest]
  ? First extends `${string}|${string}` | 'dive'
    ? First extends 'dive'
      ? never
      : Choices<Rest, Zero, Skipped>
    : First extends `oneof=${infer List}`
      ? Words<List> | Skipped
      : Choices<Rest, Zero, First extends 'omitempty' | 'omitzero' ? Zero : Skipped>
  : never

type Words<List, Found = never> = List extends ''
  ? Found
  : List extends ` ${infer Rest}`
    ? Words<Rest, Found>
    : List extends `${string}\\'${string}`
      ? string
      : List extends `'${infer Word}'${infer Rest}`
        ? Words<Rest, Found | Unescape<Word>>
        : List extends `${infer Word} ${infer Rest}`
          ? Words<Rest, Found | Unescape<Word>>
          : Found | Unescape<List>

type Unescape<Word> = Word extends `${infer Head}0x2C${infer Rest}`
  ? Unescape<`${Head},${Rest}`>
  : Word extends `${infer Head}0x7C${infer Rest}`
    ? Unescape<`${Head}|${Rest}`>
    : Word extends `${infer Head}'${infer Rest}`
      ? Unescape<`${Head}${Rest}`>
      : Word
