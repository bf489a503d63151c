// What tags say about a field's value.
import type { Choices, IsRequired, ItemRules, OwnRules, RulesOf } from '../../rules/rule-syntax.types.js'
import type { HasFlag, HasOption, Tag } from '../../tags/tag-options.types.js'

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
