import { SCALARS } from '../types/catalogue.js'
import { integerKey } from '../types/numbers.js'
import type { Scalar } from '../types/scalar.js'
import { isPrimitive, scalarType, type GoType } from './go-type.js'

const PLAIN_TYPES = new Map(Object.entries<Scalar>(SCALARS).map(([name, scalar]) => [name, scalarType(scalar)]))

export const PLAIN_TYPE_NAMES: readonly string[] = [...PLAIN_TYPES.keys()]

/** Undefined when the keys are neither strings nor integers. */
export function mapType(keyName: string, item: GoType): GoType | undefined {
  if (keyName === 'string') return { kind: 'map', item }
  const key = PLAIN_TYPES.get(keyName)
  return key?.kind === 'int' && isPrimitive(key) ? { kind: 'map', item, key: integerKey(key.scalar) } : undefined
}

/** Reads a name such as `map[string][]*int`. Undefined when it is no type. */
export function parseTypeName(name: string): GoType | undefined {
  const plain = PLAIN_TYPES.get(name)
  if (plain) return plain

  const [prefix, length, keyName] = /^(?:\*|\[(\d{0,9})\]|map\[(\w+)\])/.exec(name) ?? []
  const inner = prefix === undefined ? undefined : parseTypeName(name.slice(prefix.length))
  if (!inner) return undefined
  if (prefix === '*') return { ...inner, pointer: true }
  if (keyName !== undefined) return mapType(keyName, inner)
  return { kind: 'slice', item: inner, length: length ? Number(length) : undefined }
}
