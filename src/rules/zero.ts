import { Dto } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { own } from '../descriptor/records.js'
import { remember } from '../descriptor/remember.js'
import { typesOfFields } from '../descriptor/resolve-type.js'
import type { Memo } from './memo.js'
import type { Parent } from './rule.js'

/** Go's zero time.Time, 0001-01-01T00:00:00Z, in milliseconds. */
const ZERO_TIME = -62_135_596_800_000

/** Whether Go would hold nil for an absent value of this type. */
export function isNilable(type: GoType): boolean {
  if (type.pointer) return true
  return type.kind === 'slice' ? type.length === undefined : ['map', 'bytes', 'any', 'file'].includes(type.kind)
}

/** What Go would hold for an absent field. Null stands for a nil pointer or interface. */
export function zeroOf(type: GoType): unknown {
  if (type.pointer) return null
  switch (type.kind) {
    case 'string':
      return ''
    case 'int':
    case 'float':
      return 0
    case 'bool':
      return false
    case 'time':
      return new Date(ZERO_TIME)
    case 'bytes':
      return Buffer.alloc(0)
    case 'slice':
      return Array.from({ length: type.length ?? 0 }, () => zeroOf(type.item))
    case 'map':
    case 'struct':
      return {}
    case 'any':
    case 'file':
      return null
  }
}

/** Go's reflect.IsZero: an empty array that was sent is not zero, nor is a pointer to 0. */
export function isZero(value: unknown, type: GoType, memo?: Memo): boolean {
  if (value === undefined || value === null) return true
  if (type.pointer) return false
  switch (type.kind) {
    case 'string':
    case 'int':
    case 'float':
    case 'bool':
      return value === '' || value === 0 || value === 0n || value === false
    case 'time':
      return value instanceof Date && value.getTime() === ZERO_TIME
    case 'slice':
      return type.length !== undefined && Array.isArray(value) && value.every((item) => isZero(item, type.item, memo))
    case 'struct':
      return type.struct instanceof Dto && hasOnlyZeros(value as Parent, type.struct, memo)
    default:
      return false
  }
}

function hasOnlyZeros(value: Parent, dto: Dto, memo: Memo | undefined): boolean {
  function look(): boolean {
    for (const [name, type] of typesOfFields(dto)) if (!isZero(own(value, name), type, memo)) return false
    return true
  }
  return memo ? remember((memo.zeros ??= new Map()), value, look) : look()
}
