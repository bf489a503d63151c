import type { GoType } from './go-type.js'

type Bits = '' | 8 | 16 | 32 | 64
export type NumberName = `int${Bits}` | `uint${Bits}` | 'byte' | 'rune' | 'float32' | 'float64'
type PlainName = NumberName | 'string' | 'bool' | 'any' | 'interface{}' | 'time.Time' | 'file' | 'stream'

/** A type as Go spells it. */
export type TypeName = PlainName | `*${string}` | `[${string}]${string}` | `map[string]${string}`

function integer(name: string, bits: number, signed: boolean): GoType {
  const span = 2n ** BigInt(signed ? bits - 1 : bits)
  return { kind: 'int', name, min: signed ? -span : 0n, max: span - 1n }
}

const PLAIN_TYPES = new Map<string, GoType>([
  ['string', { kind: 'string' }],
  ['bool', { kind: 'bool' }],
  ['any', { kind: 'any' }],
  ['interface{}', { kind: 'any' }],
  ['time.Time', { kind: 'time' }],
  ['[]byte', { kind: 'bytes' }],
  ['[]uint8', { kind: 'bytes' }],
  ['file', { kind: 'file' }],
  ['stream', { kind: 'file', streamed: true }],
  ['float32', { kind: 'float', name: 'float32' }],
  ['float64', { kind: 'float', name: 'float64' }],
  ['byte', integer('uint8', 8, false)],
  ['rune', integer('int32', 32, true)],
  ...['', '8', '16', '32', '64'].flatMap((bits): [string, GoType][] => [
    [`int${bits}`, integer(`int${bits}`, Number(bits || 64), true)],
    [`uint${bits}`, integer(`uint${bits}`, Number(bits || 64), false)],
  ]),
])

export const PLAIN_TYPE_NAMES: readonly string[] = [...PLAIN_TYPES.keys()]

/** Reads a name such as `map[string][]*int`. Undefined when it is no type. */
export function parseTypeName(name: string): GoType | undefined {
  const plain = PLAIN_TYPES.get(name)
  if (plain) return plain

  const [prefix, length] = /^(?:\*|\[(\d{0,9})\]|map\[string\])/.exec(name) ?? []
  const inner = prefix === undefined ? undefined : parseTypeName(name.slice(prefix.length))
  if (!inner) return undefined
  if (prefix === '*') return { ...inner, pointer: true }
  if (length === undefined) return { kind: 'map', item: inner }
  return { kind: 'slice', item: inner, length: length ? Number(length) : undefined }
}
