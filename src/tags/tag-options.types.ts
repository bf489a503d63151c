// The twin of tag-options.ts at compile time, cut down to what changes a type.

/** The text of a field's tag, or '' when it has none. */
export type Tag<Field, Name extends string> = Name extends keyof Field ? Field[Name] & string : ''

export type Trim<Text> = Text extends ` ${infer Rest}` ? Trim<Rest> : Text extends `${infer Rest} ` ? Trim<Rest> : Text

/** The comma-separated items of a tag, in order. A quoted value is one item, whatever it holds. */
export type Items<Text> = Text extends `${string}${"'" | '\\'}${string}` ? QuotedItems<Text> : PlainItems<Text>

type PlainItems<Text, Found extends unknown[] = []> = Text extends `${infer Head},${infer Rest}`
  ? PlainItems<Rest, [...Found, Trim<Head>]>
  : [...Found, Trim<Text>]

type QuotedItems<Text, Found extends unknown[] = []> = Text extends `${infer Head},${infer Rest}`
  ? Head extends `${infer Kept}\\`
    ? QuotedItems<`${Kept}0x2C${Rest}`, Found>
    : OpensQuote<Head> extends true
      ? Rest extends `${string}'${string}`
        ? QuotedItems<`${Head}0x2C${Rest}`, Found>
        : QuotedItems<Rest, [...Found, Trim<Head>]>
      : QuotedItems<Rest, [...Found, Trim<Head>]>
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
