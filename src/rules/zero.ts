import { Dto } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { own } from '../descriptor/records.js'
import { remember } from '../descriptor/remember.js'
import { typesOfFields } from '../descriptor/resolve-type.js'
import { asTravelled, type Memo } from './memo.js'
import type { Parent } from './rule.js'
import { MEASURES } from './size.js'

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

const NIL = { slice: Object.freeze([]), map: Object.freeze({}) }

/** What rules see of an array, map or bytes that a `goStruct` was not sent: empty, but unlike one that was sent empty. */
export function nilOf(type: GoType): unknown {
  if (type.pointer || type.typebox || !isNilable(type)) return undefined
  return type.kind === 'slice' || type.kind === 'map' ? NIL[type.kind] : (type.scalar?.zero ?? undefined)
}

/** Once its struct is decoded, a nil is plain empty. The rules of a struct around it take that for nil. */
export function nilAgain(value: unknown, type: GoType): unknown {
  const nil = type.byGo ? nilOf(type) : undefined
  return nil && value && MEASURES[type.kind]?.of(value as never) === 0 ? nil : value
}

/** Go's reflect.IsZero: an empty array that was sent is not zero, nor is a pointer to 0. */
export function isZero(value: unknown, type: GoType, memo?: Memo): boolean {
  if (value === undefined || value === null || value === NIL.slice || value === NIL.map) return true
  if (type.pointer) return false
  if (type.scalar) {
    const { zero, key } = type.scalar
    return key ? key(value) === key(zero) : value === zero
  }
  if (type.kind === 'struct') return type.struct instanceof Dto && hasOnlyZeros(value as Parent, type.struct, memo)
  const isFixed = type.kind === 'slice' && type.length !== undefined
  return isFixed && Array.isArray(value) && value.every((item) => isZero(item, type.item, memo))
}

function hasOnlyZeros(value: Parent, dto: Dto, memo: Memo | undefined): boolean {
  function look(): boolean {
    const fields = asTravelled(value, memo)
    for (const [name, type] of typesOfFields(dto)) {
      if (!isZero(nilAgain(own(fields, name), type), type, memo)) return false
    }
    return true
  }
  return memo ? remember((memo.zeros ??= new Map()), value, look) : look()
}
