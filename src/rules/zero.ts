import { Dto } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { own } from '../descriptor/records.js'
import { remember } from '../descriptor/remember.js'
import { typesOfFields } from '../descriptor/resolve-type.js'
import { asTravelled, type Memo } from './memo.js'
import type { Parent } from './rule.js'

/** Whether Go would hold nil for an absent value of this type. */
export function isNilable(type: GoType): boolean {
  if (type.pointer) return true
  return type.kind === 'slice' ? type.length === undefined : ['map', 'bytes', 'any', 'file'].includes(type.kind)
}

/** What Go would hold for an absent field. Null stands for a nil pointer or interface. */
export function zeroOf(type: GoType): unknown {
  if (type.pointer) return null
  if (type.scalar) return type.scalar.zero
  return type.kind === 'slice' ? Array.from({ length: type.length ?? 0 }, () => zeroOf(type.item)) : {}
}

/** Go's reflect.IsZero: an empty array that was sent is not zero, nor is a pointer to 0. */
export function isZero(value: unknown, type: GoType, memo?: Memo): boolean {
  if (value === undefined || value === null) return true
  if (type.pointer) return false
  if (type.scalar) {
    const { zero, key } = type.scalar
    return key ? key(value) === key(zero) : value === zero || (value === 0n && zero === 0)
  }
  if (type.kind === 'struct') return type.struct instanceof Dto && hasOnlyZeros(value as Parent, type.struct, memo)
  const isFixed = type.kind === 'slice' && type.length !== undefined
  return isFixed && Array.isArray(value) && value.every((item) => isZero(item, type.item, memo))
}

function hasOnlyZeros(value: Parent, dto: Dto, memo: Memo | undefined): boolean {
  function look(): boolean {
    const fields = asTravelled(value, memo)
    for (const [name, type] of typesOfFields(dto)) if (!isZero(own(fields, name), type, memo)) return false
    return true
  }
  return memo ? remember((memo.zeros ??= new Map()), value, look) : look()
}
