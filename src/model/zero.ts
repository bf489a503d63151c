import { host } from '../util/host.js'
import { isDate, own } from '../util/records.js'
import { remember } from '../util/remember.js'
import { bare, isPointer, underlying, type DataType, type Field } from './type.js'

/** The object that holds a field, in field names and with its defaults. */
export type Parent = Readonly<Record<string, unknown>>

/** What rules have worked out while one value is decoded. Without it, each level of a recursive DTO would go through all below it. */
export interface Memo {
  zeros?: Map<object, boolean>
  /** A short name for each long identity, by its value and by its text. */
  names?: Map<object | string, string>
  /** For each object in which a type's `decode` has replaced values: its fields as they were sent. */
  travelled?: Map<object, Parent>
}

/** Notes the object as it is, before the handler's values take its fields' places. */
export function keepTravelled(object: Parent, memo: Memo): void {
  remember((memo.travelled ??= new Map()), object, () => ({ ...object }))
}

/** Rules judge the values that were sent. `eqfield=Period.Start` reads a nested DTO whose `decode` has run already. */
export function asTravelled(object: Parent, memo: Memo | undefined): Parent {
  return memo?.travelled?.get(object) ?? object
}

// Go's zero values: what they are, how to tell one, and how to make and count those that a handler gets.

/** Whether Go would hold nil for an absent value of this type. */
export function isNilable(given: DataType): boolean {
  const type = underlying(given)
  if (isPointer(given)) return true
  return type.is === 'list' ? type.length === undefined : ['map', 'bytes', 'any', 'file'].includes(type.kind)
}

/** What Go would hold for an absent field, for reading only. Null stands for a nil pointer or interface. */
export function zeroOf(given: DataType): unknown {
  const type = underlying(given)
  if (isPointer(given)) return null
  switch (type.is) {
    case 'scalar':
      return type.scalar.zero
    case 'list':
      return Array(type.length ?? 0).fill(zeroOf(type.item))
    case 'map':
    case 'struct':
    case 'union':
      return {}
    case 'either':
      return null
  }
}

/** No variant of a union is its zero, nor is any member of an `either`. */
export const hasZero = (type: DataType): boolean => isPointer(type) || !('members' in bare(type))

const NIL = { list: Object.freeze([]), map: Object.freeze({}) }

/** Go's nil, for an array, map or bytes that a `goStruct` was not sent. Rules tell it from a sent `[]` by identity. */
export function nilOf(given: DataType): unknown {
  const type = bare(given)
  if (isPointer(given) || !isNilable(type)) return undefined
  return type.is === 'list' || type.is === 'map' ? NIL[type.is] : type.kind === 'bytes' ? zeroOf(type) : undefined
}

/** A decoded `goStruct` holds `[]` where Go has nil. The rules of an outer struct must see nil again. */
export function emptyAsNil(value: unknown, { dataType, reading }: Field): unknown {
  const nil = reading.byGo && value ? nilOf(dataType) : undefined
  const size = nil && (dataType.kind === 'map' ? Object.keys(value as object) : (value as unknown[])).length
  return size === 0 ? nil : value
}

/** Go's reflect.IsZero: an empty array that was sent is not zero, nor is a pointer to 0. */
export function isZero(value: unknown, type: DataType, memo?: Memo): boolean {
  if (value === undefined || value === null || value === NIL.list || value === NIL.map) return true
  switch (type.is) {
    case 'scalar': {
      const { zero, key } = type.scalar
      return key ? key(value) === key(zero) : value === zero
    }
    case 'named':
      return isZero(value, type.of, memo)
    case 'foreign':
      return isZero(value, type.like, memo)
    case 'list':
      return type.length !== undefined && Array.isArray(value) && value.every((item) => isZero(item, type.item, memo))
    case 'struct': {
      const fields = asTravelled(value as Parent, memo)
      const look = (): boolean =>
        type.fields().every((field) => isZero(emptyAsNil(own(fields, field.name), field), field.dataType, memo))
      return memo ? remember((memo.zeros ??= new Map()), value, look) : look()
    }
    case 'nullable':
    case 'map':
    case 'union':
    case 'either':
      return false
  }
}

/** About what V8 takes for each thing that is filled in. */
export const BYTES = {
  /** A field of an object, or an item of an array, with its share of the room that V8 keeps spare. */
  slot: 12,
  /** A field of an object that is kept as a hash table. */
  entry: 64,
  /** An empty array or object, with its slot. */
  collection: 64,
  /** A Date, a Buffer or what a type's `decode` makes, with its slot. */
  instance: 192,
} as const

export interface Zero {
  /** How many values it holds. */
  readonly count: number
  readonly bytes: number
  /** Gives a new one each time, as a handler may change it. */
  readonly make: () => unknown
}

/** What a zero depends on, beyond its type. */
export interface ZeroContext {
  allowsNull(type: DataType): boolean
  /** Whether the field has its zero when its struct is zero. */
  isFilled(field: Field): boolean
  /** Turns a wire value into the handler's value. */
  converterOf(type: DataType): ((value: unknown) => unknown) | undefined
}

const constant = (value: unknown): Zero => ({ count: 1, bytes: BYTES.slot, make: () => value })

/** Works out each zero of one registry once. */
export class Zeros {
  /** Null while it is being worked out. */
  readonly #ofFields = new WeakMap<Field, Zero | null>()

  constructor(readonly context: ZeroContext) {}

  of(given: DataType): Zero {
    const type = underlying(given)
    if (this.context.allowsNull(given)) return constant(null)
    switch (type.is) {
      case 'scalar': {
        const { zero } = type.scalar
        if (isDate(zero)) return { count: 1, bytes: BYTES.instance, make: () => new Date(zero) }
        return type.kind === 'bytes' ? { count: 1, bytes: BYTES.instance, make: host.emptyBytes } : constant(zero)
      }
      case 'list': {
        if (!type.length) return { count: 1, bytes: BYTES.collection, make: () => [] }
        const [length, item] = [type.length, this.of(type.item)]
        const isShared = item.bytes === BYTES.slot
        return {
          count: length * item.count,
          bytes: BYTES.collection + length * item.bytes,
          make: isShared
            ? () => Array<unknown>(length).fill(item.make())
            : () => Array<unknown>(length).fill(null).map(item.make),
        }
      }
      case 'map':
      case 'union':
        return { count: 1, bytes: BYTES.collection, make: () => ({}) }
      case 'either':
        return constant(null)
      case 'struct': {
        const fields = type.fields().filter((field) => this.context.isFilled(field))
        const zeros = fields.map((field) => [field.name, this.ofField(field)] as const)
        return {
          count: zeros.reduce((sum, [, { count }]) => sum + count, 1),
          bytes: zeros.reduce<number>((sum, [, { bytes }]) => sum + BYTES.entry + bytes, BYTES.collection),
          make: () => Object.fromEntries(zeros.map(([name, { make }]) => [name, make()])),
        }
      }
    }
  }

  /** As the handler holds it. Throws on a struct that contains itself. */
  ofField(field: Field): Zero {
    const known = this.#ofFields.get(field)
    if (known) return known
    if (known === null) {
      throw field.error('type', 'the struct contains itself, so its zero value has no end; make the field a pointer')
    }
    this.#ofFields.set(field, null)
    const [{ count, bytes, make }, convert] = [this.of(field.dataType), this.context.converterOf(field.dataType)]
    const zero = convert
      ? { count, bytes: bytes + count * BYTES.instance, make: () => convert(make()) }
      : { count, bytes, make }
    this.#ofFields.set(field, zero)
    return zero
  }
}
