// The twin of tag-options.ts at compile time, cut down to what changes a type.
import type { Items } from '../descriptor/tag-items.types.js'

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
