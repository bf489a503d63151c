import { partialOf, readByGo, subsetOf } from '../descriptor/derive.js'
import {
  Descriptor,
  Dto,
  Either,
  Events,
  Lines,
  MapOf,
  Ptr,
  Slice,
  Union,
  type FieldType,
  type Fields,
} from '../descriptor/descriptors.js'
import { TagError, madeBy } from '../descriptor/tag-error.js'
import { KIND, isV1 } from '../descriptor/typebox-v1.js'
import type { IntegerName } from '../types/catalogue.js'
import { isRecord } from '../util/records.js'
import type {
  FieldsArgument,
  FieldsBound,
  MembersArgument,
  SubsetFields,
  TagArgument,
  TypeBound,
} from './editor/vocabulary.js'
import type { GoFields, PartialFields } from './infer/value.js'
import { asStandardSchema } from './standard-schema.js'

/** A DTO, seen without the types that are inferred from it. */
interface HasFields<F> {
  readonly descriptor: 'dto'
  readonly fields: F
}

export function checkedName<Name extends string | undefined>(name: Name): Name {
  if (name === undefined || (typeof name === 'string' && /^[\w.-]+$/.test(name))) return name
  throw new TagError({
    dto: String(name),
    reason: 'a name is made of ASCII letters, digits, ".", "-" and "_", as OpenAPI demands',
  })
}

function checkedDto(source: unknown, caller: string): Dto {
  if (source instanceof Dto) return source
  throw new TagError({ reason: `${caller} takes a DTO` })
}

/**
 * Describes a struct. A named one is a component of the OpenAPI document; one without a name stays inline.
 *
 * @example
 * const Customer = dto('Customer', {
 *   email: { type: 'string', validate: 'required,email' },
 *   plan: { type: 'string', validate: 'oneof=free pro', default: 'free' },
 * })
 */
export function dto<const F extends FieldsBound>(name: string, fields: FieldsArgument<F>): Dto<F>
export function dto<const F extends FieldsBound>(fields: FieldsArgument<F>): Dto<F>
export function dto(first: string | Fields, second?: Fields): unknown {
  const [name, fields] = checkedFields('dto', first, second)
  return asStandardSchema(madeBy(dto, new Dto(name, Object.freeze({ ...fields }))))
}

/**
 * A DTO that is read and written as Go does it: a field that is absent or null is its zero value,
 * rules judge that, and JSON keys match in any case.
 *
 * @example
 * const Item = goStruct('Item', { count: { type: 'int', validate: 'required' } }) // refuses 0
 */
export function goStruct<const F extends FieldsBound>(name: string, fields: FieldsArgument<F>): Dto<GoFields<F>>
export function goStruct<const F extends FieldsBound>(fields: FieldsArgument<F>): Dto<GoFields<F>>
export function goStruct(first: string | Fields, second?: Fields): unknown {
  const [name, fields] = checkedFields('goStruct', first, second)
  return asStandardSchema(madeBy(goStruct, new Dto(name, Object.freeze(readByGo(fields)))))
}

function checkedFields(caller: string, first: string | Fields, second?: Fields): [string | undefined, Fields] {
  // A name before another DTO can only mean its fields under that name.
  const named = second instanceof Dto ? (second.fields as Fields) : second
  const [name, fields] = typeof first === 'string' ? [first, named] : [undefined, first]
  if (isRecord(fields) && !(fields instanceof Dto)) return [checkedName(name), fields]
  throw new TagError({
    dto: name,
    reason: `${caller} takes an object of fields; embed another DTO with ...Other.fields`,
  })
}

/** An array, as Go's `[]T`. */
export function slice<const T extends TypeBound>(item: TagArgument<'type', T>): Slice<T> {
  return asStandardSchema(new Slice(item as T))
}

/** An object with any keys, as Go's `map[string]T`. `map(T, 'int')` is `map[int]T`. */
export function map<const T extends TypeBound, const K extends IntegerName>(
  value: TagArgument<'type', T>,
  keys: K,
): MapOf<T, K>
export function map<const T extends TypeBound>(value: TagArgument<'type', T>): MapOf<T>
export function map(value: FieldType, keys?: unknown): unknown {
  // Called by an array's own `map`, it gets an index here.
  return asStandardSchema(new MapOf(value, typeof keys === 'string' ? keys : 'string'))
}

/** `T` or null, as Go's `*T`. As a body, it need not be sent. */
export function ptr<const T extends TypeBound>(target: TagArgument<'type', T>): Ptr<T> {
  return asStandardSchema(new Ptr(target as T))
}

/**
 * The DTO for a PATCH: nothing need be sent and no default is filled, in nested DTOs too.
 *
 * @example
 * app.patch('/customers/:id', { schema: { body: partial(Customer, 'CustomerPatch') } }, handler)
 */
export function partial<F>(source: HasFields<F>, name?: string): Dto<PartialFields<F>>
export function partial(source: unknown, name?: string): unknown {
  return asStandardSchema(partialOf(checkedDto(source, 'partial'), checkedName(name)))
}

/** The DTO with only these fields, and its `_`. */
export function pick<F, const K extends keyof F & string>(
  source: HasFields<F>,
  keys: readonly K[],
  name?: string,
): Dto<SubsetFields<Pick<F, K | ('_' & keyof F)>>>
export function pick(source: unknown, keys: readonly string[], name?: string): unknown {
  return asStandardSchema(subsetOf(checkedDto(source, 'pick'), keys, true, checkedName(name)))
}

/** The DTO without these fields. */
export function omit<F, const K extends keyof F & string>(
  source: HasFields<F>,
  keys: readonly K[],
  name?: string,
): Dto<SubsetFields<Omit<F, Exclude<K, '_'>>>>
export function omit(source: unknown, keys: readonly string[], name?: string): unknown {
  return asStandardSchema(subsetOf(checkedDto(source, 'omit'), keys, false, checkedName(name)))
}

/**
 * One of several DTOs, chosen by the value of `wireKey`, which each declares as a string field.
 *
 * @example
 * const Method = union('Method', 'kind', { card: Card, bank: Bank })
 */
export function union<const K extends string, const V extends Readonly<Record<string, HasFields<unknown>>>>(
  name: string,
  wireKey: K,
  variants: V,
): Union<K, V> {
  return asStandardSchema(madeBy(union, new Union(checkedName(name), wireKey, Object.freeze({ ...variants }))))
}

/**
 * One of several types, chosen by the value itself: by its JSON kind, or among DTOs by a key that only one requires.
 *
 * @example
 * const Content = either('Content', ['string', slice(Part)]) // string | Part[]
 */
export function either<const M extends readonly TypeBound[]>(name: string, members: MembersArgument<M>): Either<M>
export function either<const M extends readonly TypeBound[]>(members: MembersArgument<M>): Either<M>
export function either(first: unknown, second?: unknown): unknown {
  const [name, members] = typeof first === 'string' ? [checkedName(first), second] : [undefined, first]
  if (!Array.isArray(members) || members.length === 0) {
    throw new TagError({ dto: name, reason: "either takes a list of types, as in either(['string', slice(Part)])" })
  }
  return asStandardSchema(madeBy(either, new Either(name, Object.freeze([...members]))))
}

/**
 * A stream of values as JSON Lines. A handler gives an array or an async iterable; as a request's body, it gets an async iterable.
 *
 * @example
 * app.get('/export', { schema: { response: { 200: lines(Row) } } }, async () => db.cursor())
 */
export function lines<const T extends TypeBound>(item: TagArgument<'type', T>): Lines<T> {
  return asStandardSchema(new Lines(item as T))
}

/**
 * Server-sent events. With one type, a handler gives its values. With a type for each name, it gives `{ event, data }`.
 *
 * @example
 * const Chat = events({ token: Token, done: Usage })
 */
export function events<const T extends TypeBound>(data: TagArgument<'type', T>): Events<T, false>
export function events<const T extends Readonly<Record<string, FieldType>>>(byName: T): Events<T, true>
export function events(given: unknown): unknown {
  const isNamed = isRecord(given) && !(given instanceof Descriptor) && !(KIND in given) && !isV1(given)
  if (!isNamed) return asStandardSchema(new Events(given, false))
  const names = Object.keys(given)
  if (names.length === 0 || names.some((name) => /^$|[\r\n]/.test(name))) {
    throw new TagError({ reason: 'events takes a type, or a type for each name; a name is one line of text' })
  }
  return asStandardSchema(new Events(Object.freeze({ ...given }), true))
}
