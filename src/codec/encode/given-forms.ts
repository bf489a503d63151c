// What generated encoders call for a value that is not plainly of its type, as those from databases often are not.
import type { Parent } from '../../model/memo.js'
import { bare, isPointer, ownTypeOf, scalarOf, typeboxOf, type DataType } from '../../model/type.js'
import { isZero } from '../../model/zero.js'
import { refuseAsync } from '../../rules/define-rule.js'
import type { Scalar, Wire } from '../../types/scalar.js'
import { isBytes, isDate, isMap, isSet } from '../../util/realm.js'
import { hasObjectTag, isRecord, own } from '../../util/records.js'
import { Mismatch, thrower } from './mismatch.js'

/** What `toJSON` gives, where there is one. That of a Buffer would pass for a DTO or a map. */
export function viaToJSON(value: unknown): unknown {
  if (isBytes(value)) return value
  const toJSON = typeof value === 'object' ? (value as { toJSON?: unknown } | null)?.toJSON : undefined
  return typeof toJSON === 'function' ? toJSON.call(value) : value
}

/** An ORM's model keeps its fields behind `toJSON`. An object that has any of them itself is read as it is. */
export function modelReader(names: readonly string[]): (value: object) => unknown {
  const telling = names.filter((name) => !(name in Object.prototype))
  return (value) => (telling.some((name) => name in value) ? value : viaToJSON(value))
}

/** A getter of its class counts, but not what every object inherits. */
export const fieldOf = (model: Parent, name: string): unknown =>
  name in Object.prototype ? own(model, name) : model[name]

function wireOf(value: unknown, scalar: Scalar): Wire | undefined {
  // A Date that the type has refused must not come back in another form.
  return (
    scalar.write(value) ?? (typeof value === 'object' && !isDate(value) ? scalar.write(viaToJSON(value)) : undefined)
  )
}

function isTheZero(value: unknown, { zero }: Scalar): boolean {
  return value === zero || (isDate(value) && isDate(zero) && value.getTime() === zero.getTime())
}

export function scalarWriter(scalar: Scalar, label: string, byGo = false): (value: unknown) => Wire {
  const fail = thrower(`${label} must be ${scalar.held ?? scalar.expected}`)
  return (value) =>
    wireOf(value, scalar) ?? (byGo && isTheZero(value, scalar) ? scalar.zeroOnWire : undefined) ?? fail(value)
}

export function asArray(value: unknown): unknown {
  return isSet(value) ? [...value] : value
}

/** Undefined for what is no map, and for one whose keys are not distinct as text. */
export function entriesOf(value: unknown): [string, unknown][] | undefined {
  const map = isMap(value) ? value : viaToJSON(value)
  if (!isMap(map)) {
    return typeof map === 'object' && map !== null && hasObjectTag(map) ? Object.entries(map) : undefined
  }
  const entries = new Map<string, unknown>()
  for (const [given, item] of map) {
    const key = viaToJSON(given)
    if (['string', 'number', 'bigint'].includes(typeof key)) entries.set(String(key), item)
  }
  return entries.size === map.size ? [...entries] : undefined
}

/** A named type's `encode`. What it throws may hold the value, and so is only the cause. */
export function encoderOf(type: DataType, label: string): ((value: unknown) => unknown) | undefined {
  const named = ownTypeOf(type)
  const encode = named?.conversion?.encode
  if (!encode) return undefined
  return (value) => {
    if (value === undefined || value === null) return value
    let result: unknown
    try {
      result = encode(value)
    } catch (cause) {
      throw new Mismatch(`${label} must be what the type ${named.descriptor.name} can encode`, value, { cause })
    }
    if (result === undefined) throw new TypeError(`the encode of type ${named.descriptor.name} returned no value`)
    return refuseAsync(result, `type ${named.descriptor.name}`, 'encode')
  }
}

/** The value in the form that rules know. Undefined for one that is not of the type. */
function usualForm(value: unknown, scalar: Scalar): unknown {
  const wire = wireOf(value, scalar)
  return wire === undefined ? undefined : scalar.read(wire)
}

/** What `omitzero` leaves out. A value that is not of its type is not zero, and so is refused in its turn. */
export function isZeroGiven(given: unknown, declared: DataType): boolean {
  const type = bare(declared)
  if (given === undefined || given === null || isPointer(declared)) return isZero(given, declared)
  switch (type.is) {
    case 'scalar': {
      const value = usualForm(given, type.scalar)
      return isTheZero(given, type.scalar) || (value !== undefined && isZero(value, type))
    }
    case 'list': {
      const items = asArray(given)
      return type.length !== undefined && Array.isArray(items) && items.every((item) => isZeroGiven(item, type.item))
    }
    case 'struct': {
      const model = typeof given === 'object' && modelReader(type.fields().map(({ name }) => name))(given)
      if (!isRecord(model) || !hasObjectTag(model)) return false
      return type.fields().every(({ name, dataType }) => {
        const value = fieldOf(model, name)
        const encode = encoderOf(dataType, 'a field under omitzero')
        return isZeroGiven(encode ? encode(value) : value, dataType)
      })
    }
    case 'foreign':
    case 'map':
    case 'union':
    case 'either':
      return isZero(given, type)
  }
}

/** What `omitempty` leaves out. As in Go, that is only null behind a pointer or in an `any`. */
export function isEmpty(given: unknown, type: DataType): boolean {
  if (given === null || isPointer(type)) return given === null
  switch (type.kind) {
    case 'map':
      return entriesOf(given)?.length === 0
    case 'slice': {
      const items = typeboxOf(type) ? given : asArray(given)
      return Array.isArray(items) && items.length === 0
    }
    case 'bytes':
      return isBytes(given) && given.length === 0
    case 'string':
      return given === '' || (typeof given !== 'string' && usualForm(given, scalarOf(type) as Scalar) === '')
    case 'int':
    case 'float':
    case 'bool':
      return isZeroGiven(given, type)
    case 'struct':
    case 'time':
    case 'file':
    case 'any':
      return false
  }
}

/** A replacer for what JSON.stringify would refuse, or turn into `{}`. */
function withoutLoss(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (!isMap(value)) return asArray(value)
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
