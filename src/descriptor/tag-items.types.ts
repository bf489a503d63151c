// Splits a tag's text at compile time, for the twins of both the rule parser and the option parser.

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
