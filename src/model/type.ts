import type { TSchema } from '@sinclair/typebox'
import type { Composite, Conversion, Dto, Either, Events, Lines, NamedType, Union } from '../descriptor/descriptors.js'
import { SCALARS } from '../types/catalogue.js'
import type { Scalar } from '../types/scalar.js'
import { walk } from '../util/walk.js'

/** The family of a field's type. A pointer has the kind of what it points to. */
export type Kind = 'string' | 'int' | 'float' | 'bool' | 'slice' | 'map' | 'struct' | 'time' | 'bytes' | 'file' | 'any'

export const ALL_KINDS: readonly Kind[] = [
  'string',
  'int',
  'float',
  'bool',
  'slice',
  'map',
  'struct',
  'time',
  'bytes',
  'file',
  'any',
]

// The closed set of types. A switch over `is` names every case, so the compiler lists the places that a new one needs.

/** `is` tells how a type is built. `kind` is its family, which rules and custom tags ask for. */
type Case<Is, Parts> = Readonly<{ is: Is; kind: Kind } & Parts>

export type ScalarType = Case<'scalar', { scalar: Scalar }>
/** With `stream`, the items travel one by one. Named events have a type for each name, which the descriptor holds. */
export type ListType = Case<'list', { item: DataType; length?: number; stream?: Lines | Events }>
export type MapType = Case<'map', { item: DataType; key: Scalar }>
/** A DTO is referred to, and its fields are resolved when they are asked for. So it may hold itself. */
export type StructType = Case<'struct', { descriptor: Dto; fields: () => readonly Field[] }>
export type UnionType = Case<'union', { descriptor: Union; members: () => readonly DataType[] }>
export type EitherType = Case<'either', { descriptor: Either; members: () => readonly DataType[] }>
/** A TypeBox schema. Rules treat its value as if it had the type `like`. */
export type ForeignType = Case<'foreign', { schema: TSchema; like: ScalarType | ListType | MapType }>
export type NullableType = Case<'nullable', { of: DataType }>
/** A type of the user's own. `conversion` includes those of the named types that it is built on. */
export type OwnType = Case<'named', { of: DataType; descriptor: NamedType; conversion: Conversion | undefined }>

/** The types that have a schema and generated functions of their own, to which fields refer. */
export type CompositeType = StructType | UnionType | EitherType
/** A type without pointer or name: what is on the wire. */
export type BareType = ScalarType | ListType | MapType | CompositeType | ForeignType
export type DataType = BareType | NullableType | OwnType

/** How the DTO that a field comes from was made. schema/policy.ts says what follows from it. */
export interface Reading {
  readonly byGo: boolean
  readonly partial: boolean
}

export const PLAIN: Reading = { byGo: false, partial: false }

/** A field, resolved once for each registry. Its type includes what tags such as `time_format` change. */
export interface Field {
  readonly name: string
  readonly dataType: DataType
  readonly reading: Reading
  error(tag: string, reason: string): Error
}

export const scalarType = (scalar: Scalar): ScalarType => ({ is: 'scalar', kind: scalar.kind, scalar })

export const nullable = (of: DataType): DataType => (isPointer(of) ? of : { is: 'nullable', kind: of.kind, of })

/** Whether a descriptor of the user's defines the type: a DTO, a union, an `either` or a named type. */
export const hasDescriptor = (type: DataType): type is CompositeType | OwnType => 'descriptor' in type

export const isCollection = (type: DataType): type is ListType | MapType => 'item' in type

/** The type without its pointer and its names. */
export function bare(type: DataType): BareType {
  return 'of' in type ? bare(type.of) : type
}

/** The same, with a TypeBox schema as rules see it. */
export function underlying(given: DataType): Exclude<BareType, ForeignType> {
  const type = bare(given)
  return type.is === 'foreign' ? type.like : type
}

export function isPointer(type: DataType): boolean {
  return type.is === 'nullable' || (type.is === 'named' && isPointer(type.of))
}

/** The outermost type of the user's own. */
export function ownTypeOf(type: DataType): OwnType | undefined {
  return type.is === 'nullable' ? ownTypeOf(type.of) : type.is === 'named' ? type : undefined
}

/** The catalogue entry by which rules read the value. */
export function scalarOf(given: DataType): Scalar | undefined {
  const type = underlying(given)
  return type.is === 'scalar' ? type.scalar : undefined
}

export function typeboxOf(given: DataType): TSchema | undefined {
  const type = bare(given)
  return type.is === 'foreign' ? type.schema : undefined
}

/** The DTO, union, either or type of the user's own that this very type is. */
export const namedOf = (type: DataType): (CompositeType | OwnType)['descriptor'] | undefined =>
  'descriptor' in type ? type.descriptor : undefined

export function dtoOf(given: DataType): Dto | undefined {
  const type = bare(given)
  return type.is === 'struct' ? type.descriptor : undefined
}

/** The DTO, union or either that a value of this type is. */
export function compositeOf(given: DataType): Composite | undefined {
  const type = bare(given)
  return 'descriptor' in type ? type.descriptor : undefined
}

/** A string, number or boolean, which is the same value on the wire and in the handler. */
export const isPrimitive = (type: DataType): boolean => scalarOf(type)?.inline !== undefined

/** Any JSON value, null included. */
export const isAny = (type: DataType): boolean => type.kind === 'any' && bare(type).is === 'scalar'

export const isEither = (type: DataType): boolean => bare(type).is === 'either'

export const itemStreamOf = (type: DataType): Lines | Events | undefined =>
  type.is === 'list' ? type.stream : undefined

export const MISPLACED_STREAM =
  'lines() and events() describe a whole body; they stand directly in a route, or in a field with a body tag'

export const isStream = (type: DataType): boolean => scalarOf(type) === SCALARS.stream

// Walks over a type and the types inside it.

/** The types that stand directly in this one. A TypeBox schema is not looked into. */
export function childrenOf(type: DataType): readonly DataType[] {
  switch (type.is) {
    case 'scalar':
    case 'foreign':
      return []
    case 'nullable':
    case 'named':
      return [type.of]
    case 'list':
    case 'map':
      return [type.item]
    case 'struct':
      return type.fields().map(({ dataType }) => dataType)
    case 'union':
    case 'either':
      return type.members()
  }
}

/** The type and all that it reaches, each DTO once. */
export function typesIn(root: DataType): DataType[] {
  const found = new Map<object, DataType>()
  walk(root, (type) => {
    const key = namedOf(type) ?? type
    if (found.has(key)) return []
    found.set(key, type)
    return childrenOf(type)
  })
  return [...found.values()]
}

export const holdsFile = (type: DataType): boolean => typesIn(type).some(({ kind }) => kind === 'file')

/** What is left of a type inside all its arrays and maps. */
export function innermost(given: DataType): Exclude<BareType, ListType | MapType> {
  const type = bare(given)
  return isCollection(type) ? innermost(type.item) : type
}

/** The type with another scalar inside all its arrays and maps. */
export function withScalar(type: DataType, scalar: Scalar): DataType {
  if ('of' in type) return { ...type, of: withScalar(type.of, scalar) }
  return isCollection(type) ? { ...type, item: withScalar(type.item, scalar) } : scalarType(scalar)
}

/** The first type that passes the test, on the way from this one to its innermost. */
export function findLayer<T extends DataType>(type: DataType, test: (type: DataType) => type is T): T | undefined {
  if (test(type)) return type
  return 'of' in type ? findLayer(type.of, test) : isCollection(type) ? findLayer(type.item, test) : undefined
}
