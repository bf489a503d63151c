// Types of the user's own.
import { Descriptor, NamedType, type Conversion, type FieldType } from '../descriptor/descriptors.js'
import { TagError, madeBy } from '../descriptor/tag-error.js'
import { isRecord } from '../util/records.js'
import { checkedName } from './constructors.js'
import type { TagArgument, TypeBound } from './editor/vocabulary.js'
import type { AsItTravels, FieldInput, FieldOutput, Input } from './infer/value.js'
import { asStandardSchema } from './standard-schema.js'

/** What travels, as rules see it: the tag map's type, without null. */
type Travelling<Tags> = NonNullable<FieldInput<Tags>>

/**
 * Defines a type: a tag map for what travels, and optionally what the handler holds in its place.
 * It is a component of the document, and stands wherever a type may.
 *
 * @example
 * const Money = defineType('Money', {
 *   type: 'string',
 *   validate: 'numeric',
 *   decode: (text) => new Decimal(text),
 *   encode: (value) => value.toFixed(2),
 * })
 */
export function defineType<
  const T extends TypeBound,
  const Rules extends string = '',
  const Json extends string = '',
  const Default extends string = never,
  Value = AsItTravels,
  const Time extends string = never,
>(
  name: string,
  definition: {
    readonly type: TagArgument<'type', T>
    readonly validate?: TagArgument<'validate', Rules>
    readonly json?: TagArgument<'json', Json>
    readonly default?: Default
    readonly time_format?: Time
    /** Runs once the rules have passed. What it throws refuses the value. */
    readonly decode?: (value: Travelling<{ type: T; validate: Rules; json: Json }>) => Value
    readonly encode?: (value: Held<Value, T>) => NonNullable<FieldOutput<{ type: T; json: Json }>>
  } & { readonly [tag: string]: string | FieldType | undefined },
): NamedType<
  { type: T; validate: Rules; json: Json } & ([Default] extends [never] ? unknown : { default: Default }) &
    ([Time] extends [never] ? unknown : { time_format: Time }),
  Known<Value>
>
export function defineType(name: string, definition: unknown): unknown {
  if (!isRecord(definition) || definition instanceof Descriptor) {
    throw new TagError({ dto: name, reason: "defineType takes a tag map, such as { type: 'string' }" })
  }
  const { decode, encode, ...tags } = definition
  if (![decode, encode].every((each) => each === undefined || typeof each === 'function')) {
    throw new TagError({ dto: name, reason: 'decode and encode are functions' })
  }
  return madeBy(defineType, named(name, tags, { decode, encode } as Conversion))
}

type Held<Value, T> = [Value] extends [AsItTravels] ? (0 extends 1 & Value ? Value : NonNullable<Input<T>>) : Value
/** `JSON.parse` and its like return `any`, which must not reach a handler. */
type Known<Value> = 0 extends 1 & Value ? unknown : Value

/** A type from `enumOf`. */
export interface Enum<Value extends string | number> extends NamedType<{ type: 'string' | 'int' }, Value> {
  readonly values: readonly Value[]
}

/**
 * Defines a type with a fixed set of strings or integers: a list, a TypeScript enum or a const object.
 *
 * @example
 * const Role = enumOf('Role', ['admin', 'user'])
 */
export function enumOf<const Value extends string | number>(
  name: string,
  values: readonly Value[],
  tags?: EnumTags,
): Enum<Value>
export function enumOf<const Source extends Readonly<Record<string, string | number>>>(
  name: string,
  values: Source,
  tags?: EnumTags,
): Enum<Source[keyof Source]>
export function enumOf(name: string, source: unknown, tags?: EnumTags): unknown {
  const entries = entriesOf(source)
  const values = [...new Set(entries.map(([, value]) => value))]
  const nameOf = new Map(entries.toReversed().map(([key, value]) => [value, key]))
  const names = Array.isArray(source) ? undefined : values.map((value) => nameOf.get(value) as string)
  const type = values.every((value) => typeof value === 'string')
    ? 'string'
    : values.every(Number.isSafeInteger) && 'int'
  if (values.length === 0) {
    throw new TagError({
      dto: name,
      reason: 'an enum needs at least one value, in a list, a TypeScript enum or an object',
    })
  }
  if (!type) throw new TagError({ dto: name, reason: 'the values of an enum are all strings or all integers' })
  return madeBy(enumOf, named(name, { ...tags, type }, {}, Object.freeze(values as string[]), names))
}

interface EnumTags {
  readonly doc?: string
  readonly openapi?: string
  readonly mod?: string
  readonly undecided?: string
}

/** A numeric TypeScript enum also maps each number back to its name. */
function entriesOf(source: unknown): [name: string, value: unknown][] {
  if (!isRecord(source)) return Array.isArray(source) ? Object.entries(source) : []
  const isWayBack = (key: string, value: unknown): boolean => typeof value === 'string' && source[value] === Number(key)
  return Object.entries(source).filter(([key, value]) => !isWayBack(key, value))
}

function named(
  name: string,
  tags: object,
  conversion: Conversion,
  values?: readonly string[],
  names?: readonly string[],
): NamedType<object> {
  if (typeof name !== 'string') throw new TagError({ reason: "a type needs a name, as in defineType('Money', { … })" })
  return asStandardSchema(new NamedType(checkedName(name), Object.freeze(tags), conversion, values, names))
}
