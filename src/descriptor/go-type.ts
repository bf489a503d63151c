import type { TSchema } from '@sinclair/typebox'
import { SCALARS } from '../types/catalogue.js'
import type { Scalar } from '../types/scalar.js'
import type { Conversion, Dto, NamedType, Union } from './descriptors.js'

/** A field's type after names, thunks and pointers are resolved. A DTO is referred to, not expanded. */
export type GoType = Shape & {
  readonly pointer?: boolean
  /** Set for a type of the user's own. Its shape is then that of what travels. */
  readonly named?: NamedType
  /** Set when the handler holds another thing than what travels. */
  readonly conversion?: Conversion
  /** Set for a TypeBox field. Its shape then only tells rules what kind of value to expect. */
  readonly typebox?: TSchema
  /** Set in a `goStruct`: absent and null are the zero value, and rules give Go's verdict on that. */
  readonly byGo?: boolean
}

type Shape =
  | { readonly kind: Scalar['kind']; readonly scalar: Scalar }
  | (NoScalar & { readonly kind: 'slice'; readonly item: GoType; readonly length?: number })
  | (NoScalar & { readonly kind: 'map'; readonly item: GoType; readonly key?: Scalar })
  | (NoScalar & { readonly kind: 'struct'; readonly struct: Dto | Union })

interface NoScalar {
  readonly scalar?: undefined
}

export function scalarType(scalar: Scalar): GoType {
  return { kind: scalar.kind, scalar }
}

/** A string, number or boolean, which is the same value on the wire and in the handler. */
export function isPrimitive({ scalar }: GoType): boolean {
  return scalar?.inline !== undefined
}

export function isStream({ scalar }: GoType): boolean {
  return scalar === SCALARS.stream
}

/** What is left of a type inside all its arrays and maps. A TypeBox schema is not looked into. */
export function innermost(type: GoType): GoType {
  return 'item' in type && !type.typebox ? innermost(type.item) : type
}

/** The type with another scalar inside all its arrays and maps. */
export function withScalar(type: GoType, scalar: Scalar): GoType {
  return 'item' in type ? { ...type, item: withScalar(type.item, scalar) } : { ...type, kind: scalar.kind, scalar }
}

export function withGoReading(type: GoType): GoType {
  return 'item' in type ? { ...type, byGo: true, item: withGoReading(type.item) } : { ...type, byGo: true }
}

/** Whether the type, or one inside its arrays and maps, passes the test. */
export function holds(type: GoType, test: (type: GoType) => unknown): boolean {
  return Boolean(test(type)) || ('item' in type && holds(type.item, test))
}

export function keyTypeOf(map: GoType): GoType {
  return scalarType(('key' in map && map.key) || SCALARS.string)
}
