// How the members of an `either` look: in JSON, and in a handler.
import { labelOf, type Either } from '../descriptor/descriptors.js'
import { SCALARS } from '../types/catalogue.js'
import { isBytes, isDate, isSet } from '../util/records.js'
import { bare, type BareType, type DataType, type EitherType } from './type.js'

export type JsonKind = 'string' | 'number' | 'boolean' | 'array' | 'object'
export type HeldKind = JsonKind | 'Date' | 'Buffer'

export const KIND_WORDS: Readonly<Record<HeldKind, string>> = {
  string: 'a string',
  number: 'a number',
  boolean: 'a boolean',
  array: 'an array',
  object: 'an object',
  Date: 'a Date',
  Buffer: 'a Buffer',
}

export function jsonKindOf(value: unknown): string {
  return Array.isArray(value) ? 'array' : value === null ? 'null' : typeof value
}

export function heldKindOf(value: unknown): string {
  if (typeof value !== 'object') return typeof value === 'bigint' ? 'number' : typeof value
  return isDate(value) ? 'Date' : isBytes(value) ? 'Buffer' : isSet(value) ? 'array' : jsonKindOf(value)
}

function kindsInSchema(schema: Record<string, unknown>): unknown[] {
  const branches = (schema.anyOf ?? schema.oneOf) as (typeof schema)[] | undefined
  if (schema.type === undefined) return branches?.flatMap(kindsInSchema) ?? [undefined]
  return [schema.type, schema.nullable ? 'null' : []].flat().map((type) => (type === 'integer' ? 'number' : type))
}

/** Each kind of JSON that the type takes, with what the handler then holds. Undefined when it may be anything, or null. */
export function kindsOf(type: Exclude<BareType, EitherType>): (readonly [JsonKind, HeldKind])[] | undefined {
  switch (type.is) {
    case 'list':
      return [['array', 'array']]
    case 'map':
    case 'struct':
    case 'union':
      return [['object', 'object']]
    case 'foreign': {
      const kinds = [...new Set(kindsInSchema(type.schema))] as JsonKind[]
      return kinds.every((kind) => kind in KIND_WORDS) ? kinds.map((kind) => [kind, kind]) : undefined
    }
    case 'scalar': {
      const { zero, schema } = type.scalar
      return zero === null ? undefined : [[kindsInSchema(schema)[0] as JsonKind, heldKindOf(zero) as HeldKind]]
    }
  }
}

/** The type itself, or for an `either` its members, at any depth. Throws on one that is its own member. */
export function leavesOf(given: DataType, around: readonly Either[] = []): DataType[] {
  const type = bare(given)
  if (type.is !== 'either') return [given]
  if (around.includes(type.descriptor)) {
    throw new Error('the either is a member of itself; recursion must go through an array, a map or a DTO')
  }
  return type.members().flatMap((member) => leavesOf(member, [...around, type.descriptor]))
}

/** What messages call a type. */
export function nameOfType(type: DataType): string {
  switch (type.is) {
    case 'scalar':
      return Object.entries(SCALARS).find(([, scalar]) => scalar === type.scalar)?.[0] ?? type.kind
    case 'list':
      return `[${type.length ?? ''}]${nameOfType(type.item)}`
    case 'map':
      return `map[${type.key.kind}]${nameOfType(type.item)}`
    case 'nullable':
      return `*${nameOfType(type.of)}`
    case 'foreign':
      return 'a TypeBox schema'
    case 'struct':
      return type.descriptor.name ?? `{ ${Object.keys(type.descriptor.fields).join(', ')} }`
    case 'union':
    case 'either':
    case 'named':
      return labelOf(type.descriptor)
  }
}
