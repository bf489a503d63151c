import { SCALARS } from '../types/catalogue.js'
import { integerKey } from '../types/numbers.js'
import type { Scalar } from '../types/scalar.js'
import { isPrimitive, nullable, scalarType, type DataType, type MapType } from './type.js'

const PLAIN_TYPES = new Map(Object.entries<Scalar>(SCALARS).map(([name, scalar]) => [name, scalarType(scalar)]))

export const PLAIN_TYPE_NAMES: readonly string[] = [...PLAIN_TYPES.keys()]

/** Undefined when the keys are neither strings nor integers. */
export function mapType(keyName: string, item: DataType): MapType | undefined {
  if (keyName === 'string') return { is: 'map', kind: 'map', item, key: SCALARS.string }
  const key = PLAIN_TYPES.get(keyName)
  return key?.kind === 'int' && isPrimitive(key)
    ? { is: 'map', kind: 'map', item, key: integerKey(key.scalar) }
    : undefined
}

/** Reads a name such as `map[string][]*int`. Undefined when it is no type. */
export function parseTypeName(name: string): DataType | undefined {
  const plain = PLAIN_TYPES.get(name)
  if (plain) return plain

  const [prefix, length, keyName] = /^(?:\*|\[(\d{0,9})\]|map\[(\w+)\])/.exec(name) ?? []
  const inner = prefix === undefined ? undefined : parseTypeName(name.slice(prefix.length))
  if (!inner) return undefined
  if (prefix === '*') return nullable(inner)
  if (keyName !== undefined) return mapType(keyName, inner)
  return { is: 'list', kind: 'slice', item: inner, length: length ? Number(length) : undefined }
}
