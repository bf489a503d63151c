// The twin of rule-syntax.ts and rule-plan.ts at compile time, cut down to what changes a type.
import type { Items } from '../descriptor/tag-items.types.js'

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

/** A field's rules. Only `required` and `oneof` change a type, so most tags need not be split. */
export type RulesOf<Field> = Field extends unknown
  ? 'validate' extends keyof Field
    ? RulesIn<Field['validate']>
    : []
  : never

// Asked of the text alone, the compiler keeps the answer for each field that has it.
type RulesIn<Text> = [Text] extends [`${string}oneof${string}`]
  ? Items<Text>
  : [Text] extends [`${string}required${infer Rest}`]
    ? Text extends 'required' | `required,${string}`
      ? Rest extends `${string}required${string}`
        ? Items<Text>
        : ['required']
      : Items<Text>
    : []
