// What generated encoders call for a value that is not plainly of its type, as those from databases often are not.
import { Dto } from '../../descriptor/descriptors.js'
import type { GoType } from '../../descriptor/go-type.js'
import { isRecord, own } from '../../descriptor/records.js'
import { refuseAsync } from '../../rules/define-rule.js'
import { isZero } from '../../rules/zero.js'
import type { Vocabulary } from '../../tags/parsed-dto.js'
import type { Scalar, Wire } from '../../types/scalar.js'
import { hasObjectTag } from '../source.js'
import { Mismatch, thrower } from './mismatch.js'

/** What `toJSON` gives, where there is one. That of a Buffer would pass for a DTO or a map. */
export function spoken(value: unknown): unknown {
  if (value instanceof Uint8Array) return value
  const toJSON = typeof value === 'object' ? (value as { toJSON?: unknown } | null)?.toJSON : undefined
  return typeof toJSON === 'function' ? toJSON.call(value) : value
}

/** An ORM's model keeps its fields behind `toJSON`. An object that has any of them itself is read as it is. */
export function modelReader(names: readonly string[]): (value: object) => unknown {
  const telling = names.filter((name) => !(name in Object.prototype))
  return (value) => (telling.some((name) => name in value) ? value : spoken(value))
}

function wireOf(value: unknown, scalar: Scalar): Wire | undefined {
  // A Date that the type has refused must not come back in another form.
  return (
    scalar.write(value) ??
    (typeof value === 'object' && !(value instanceof Date) ? scalar.write(spoken(value)) : undefined)
  )
}

/** Go writes an address that is not set as "". */
export function scalarWriter(scalar: Scalar, label: string, byGo = false): (value: unknown) => Wire {
  const fail = thrower(`${label} must be ${scalar.held ?? scalar.expected}`)
  return (value) => wireOf(value, scalar) ?? (byGo && value === '' && scalar.zero === '' ? '' : fail(value))
}

export function asArray(value: unknown): unknown {
  return value instanceof Set ? [...value] : value
}

/** Undefined for what is no map, and for one whose keys are not distinct as text. */
export function entriesOf(value: unknown): [string, unknown][] | undefined {
  const map = value instanceof Map ? value : spoken(value)
  if (!(map instanceof Map)) {
    return typeof map === 'object' && map !== null && hasObjectTag(map) ? Object.entries(map) : undefined
  }
  const entries = new Map<string, unknown>()
  for (const [given, item] of map) {
    const key = spoken(given)
    if (['string', 'number', 'bigint'].includes(typeof key)) entries.set(String(key), item)
  }
  return entries.size === map.size ? [...entries] : undefined
}

/** A named type's `encode`. What it throws may hold the value, and so is only the cause. */
export function encoderOf({ conversion, named }: GoType, label: string): ((value: unknown) => unknown) | undefined {
  const encode = conversion?.encode
  if (!encode) return undefined
  return (value) => {
    if (value === undefined || value === null) return value
    let result: unknown
    try {
      result = encode(value)
    } catch (cause) {
      throw new Mismatch(`${label} must be what the type ${named?.name} can encode`, value, { cause })
    }
    if (result === undefined) throw new TypeError(`the encode of type ${named?.name} returned no value`)
    return refuseAsync(result, `type ${named?.name}`, 'encode')
  }
}

/** The value in the form that rules know. One that is not of the type stays as it is. */
function usualForm(value: unknown, type: GoType): unknown {
  if (value === null || type.typebox) return value
  if (type.scalar) {
    const wire = wireOf(value, type.scalar)
    return wire === undefined ? value : type.scalar.read(wire)
  }
  return type.kind === 'slice' ? asArray(value) : value
}

/** What `omitzero` leaves out. A value that is not of its type is not zero, and so is refused in its turn. */
export function isZeroGiven(given: unknown, type: GoType, vocabulary: Vocabulary): boolean {
  if (given === undefined || given === null) return true
  if (type.pointer || type.typebox) return isZero(given, type)
  const isZeroInside = (value: unknown, inner: GoType): boolean => {
    const encode = encoderOf(inner, 'a field under omitzero')
    return isZeroGiven(encode ? encode(value) : value, inner, vocabulary)
  }
  if (type.scalar) {
    const wire = wireOf(given, type.scalar)
    return wire === undefined ? given === type.scalar.zero : isZero(type.scalar.read(wire), type)
  }
  if (type.kind !== 'struct') {
    const items = asArray(given)
    const isFixed = type.kind === 'slice' && type.length !== undefined
    return isFixed && Array.isArray(items) && items.every((item) => isZeroInside(item, type.item))
  }
  if (!(type.struct instanceof Dto) || typeof given !== 'object') return false
  const { fields } = vocabulary.parse(type.struct)
  const model = modelReader(fields.map(({ name }) => name))(given)
  if (!isRecord(model) || !hasObjectTag(model)) return false
  return fields.every(({ name, context }) =>
    isZeroInside(name in Object.prototype ? own(model, name) : model[name], context.goType),
  )
}

/** What `omitempty` leaves out. As in Go, that is only null behind a pointer or in an `any`. */
export function isEmpty(given: unknown, type: GoType): boolean {
  if (given === null || type.pointer) return given === null
  if (type.kind === 'map') return entriesOf(given)?.length === 0
  if (type.kind === 'bytes') return given instanceof Uint8Array && given.length === 0
  if (type.kind === 'struct' || type.kind === 'time' || type.kind === 'any') return false
  if (type.kind === 'string' && typeof given === 'string') return given === ''
  const value = usualForm(given, type)
  return Array.isArray(value)
    ? type.kind === 'slice' && value.length === 0
    : type.kind === 'string'
      ? value === ''
      : isZero(value, type)
}

/** A replacer for what JSON.stringify would refuse, or turn into `{}`. */
function withoutLoss(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (!(value instanceof Map)) return asArray(value)
  const entries = entriesOf(value)
  if (!entries) throw new TypeError('the keys of a Map are not distinct as text')
  return Object.fromEntries(entries)
}

/** A replacer is slow, so it runs only where the plain way has failed or may have lost something. */
function stringify(value: unknown): string | undefined {
  try {
    const text = JSON.stringify(value)
    if (!text?.includes('{}')) return text
  } catch {
    // Unless a bigint was the cause, it is thrown again below.
  }
  return JSON.stringify(value, withoutLoss)
}

export function encodeAny(value: unknown, label: string): string {
  const demand = `${label} must be a JSON value`
  let text: string | undefined
  try {
    if (typeof value !== 'number' || Number.isFinite(value)) text = stringify(value ?? null)
  } catch (cause) {
    throw new Mismatch(demand, value, { cause })
  }
  return text ?? thrower(demand)(value)
}
