import type { TSchema } from '@sinclair/typebox'
import type { Dto, Union } from './descriptors.js'

/** A field's type after names, thunks and pointers are resolved. A DTO is referred to, not expanded. */
export type GoType = Shape & {
  readonly pointer?: boolean
  /** Set for a TypeBox field. Its shape then only tells rules what kind of value to expect. */
  readonly typebox?: TSchema
}

type Shape =
  | { readonly kind: 'string' | 'bool' | 'any' | 'time' | 'bytes' }
  | { readonly kind: 'int'; readonly name: string; readonly min: bigint; readonly max: bigint }
  | { readonly kind: 'float'; readonly name: string }
  | { readonly kind: 'file'; readonly streamed?: boolean }
  | { readonly kind: 'slice'; readonly item: GoType; readonly length?: number }
  | { readonly kind: 'map'; readonly item: GoType }
  | { readonly kind: 'struct'; readonly struct: Dto | Union }

export type IntType = Extract<GoType, { kind: 'int' }>

/** The part of an integer type's range that a JavaScript number holds exactly. */
export function safeRange(type: IntType): { min: number; max: number } {
  return {
    min: Math.max(Number(type.min), Number.MIN_SAFE_INTEGER),
    max: Math.min(Number(type.max), Number.MAX_SAFE_INTEGER),
  }
}

/** Whether `json: ',string'` makes this type a bigint in the handler. */
export function isWideInt(type: GoType): boolean {
  return type.kind === 'int' && type.name.endsWith('64')
}

/** A string, number or boolean, which is the same value on the wire and in the handler. */
export function isPrimitive({ kind }: GoType): boolean {
  return kind === 'string' || kind === 'int' || kind === 'float' || kind === 'bool'
}

/** What is left of a type inside all its arrays and maps. A TypeBox schema is not looked into. */
export function innermost(type: GoType): GoType {
  return 'item' in type && !type.typebox ? innermost(type.item) : type
}
