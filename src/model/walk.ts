// Walks over a type and the types inside it.
import type { Scalar } from '../types/scalar.js'
import { bare, isCollection, scalarType, type BareType, type DataType, type ListType, type MapType } from './type.js'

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
