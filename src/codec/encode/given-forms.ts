// What generated encoders call for a value that is not plainly of its type, as those from databases often are not.
import { labelOf } from '../../descriptor/descriptors.js'
import { heldKindOf } from '../../model/either.js'
import { bare, isPointer, ownTypeOf, scalarOf, typeboxOf, type DataType, type Field } from '../../model/type.js'
import { isZero, type Parent } from '../../model/zero.js'
import { refuseAsync } from '../../rules/define-rule.js'
import { expectedBy } from '../../schema/either-schema.js'
import type { Direction } from '../../schema/references.js'
import type { Choice, EitherSchema, Member, ObjectSchema, UnionSchema, Variant } from '../../schema/struct-schema.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import type { Node } from '../../tags/schema-extras.js'
import { wireName } from '../../tags/wire-name.js'
import type { Scalar, Wire } from '../../types/scalar.js'
import { hasObjectTag, isBytes, isDate, isMap, isRecord, isSet, own } from '../../util/records.js'
import { Mismatch, SOME_KEY, thrower, unreadKindOf, type Write } from './mismatch.js'

/** Whether it inherits the `toJSON` of the Date class of any realm, and not that of a subclass. */
function hasToJSONOfDate(value: object | null): boolean {
  if (value === null) return false
  return Object.hasOwn(value, 'toJSON')
    ? Object.hasOwn(value, 'getTime')
    : hasToJSONOfDate(Object.getPrototypeOf(value))
}

/** A Date and a Buffer have one too, but their field's type says how they are written. */
function hasToJSON(value: unknown): value is { toJSON(): unknown } {
  if (typeof value !== 'object' || value === null) return false
  const { toJSON } = value as Parent
  if (typeof toJSON !== 'function' || toJSON === Date.prototype.toJSON) return false
  return !isBytes(value) && !(isDate(value) && hasToJSONOfDate(value))
}

/** What `toJSON` gives, where there is one. As in JSON.stringify, it is not called again on that result. */
export function viaToJSON(value: unknown): unknown {
  return hasToJSON(value) ? value.toJSON() : value
}

/** Whether it may be read as a DTO or a map. A stream or a Promise would pass for one with nothing in it. */
export function hasFields(value: unknown): value is Parent {
  return isRecord(value) && (value.constructor === Object || hasObjectTag(value)) && !unreadKindOf(value)
}

/** A getter of its class counts, but not what every object inherits. */
export const fieldOf = (model: Parent, name: string): unknown =>
  name in Object.prototype ? own(model, name) : model[name]

/** Whether the object has a value under a field's wire name, in place of its name. */
export function isMisnamed(object: Parent, name: string, wire: string, fields: readonly Field[]): boolean {
  if (fieldOf(object, wire) === undefined || fields.some((field) => field.name === wire)) return false
  return !(name in Object.prototype ? Object.hasOwn(object, name) : name in object)
}

export function refuseMisnamed(value: Parent, { descriptor, parsed }: ObjectSchema, { field, wire }: Member): void {
  if (!isMisnamed(value, field.name, wire, parsed.fields)) return
  const demand = `${labelOf(descriptor)}: field ${field.name} must be given under that name, and not as ${wire}`
  throw new Mismatch(demand, undefined)
}

function isTheZero(value: unknown, { zero }: Scalar): boolean {
  return value === zero || (isDate(value) && isDate(zero) && value.getTime() === zero.getTime())
}

export function scalarWriter(scalar: Scalar, label: string, byGo = false): (value: unknown) => Wire {
  const fail = thrower(`${label} must be ${scalar.held ?? scalar.expected}`)
  return (value) =>
    scalar.write(value) ?? (byGo && isTheZero(value, scalar) ? scalar.zeroOnWire : undefined) ?? fail(value)
}

export function asArray(value: unknown): unknown {
  return isSet(value) ? [...value] : value
}

/** Undefined for what is no map, and for one whose keys are not distinct as text. */
export function entriesOf(map: unknown): [string, unknown][] | undefined {
  if (!isMap(map)) return hasFields(map) ? Object.entries(map) : undefined
  const entries = new Map<string, unknown>()
  for (const [given, item] of map) {
    const key = isDate(given) ? given.toJSON() : viaToJSON(given)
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

/** Gives the value that is checked and written for a handler's: after its type's `encode`, and then its `toJSON`. */
export function settlerOf(type: DataType, label: string): (value: unknown) => unknown {
  const encode = encoderOf(type, label)
  return encode ? (value) => viaToJSON(encode(value)) : viaToJSON
}

/** The value in the form that rules know. Undefined for one that is not of the type. */
function usualForm(value: unknown, scalar: Scalar): unknown {
  const wire = scalar.write(value)
  return wire === undefined ? undefined : scalar.read(wire)
}

const isZeroPart = (given: unknown, type: DataType): boolean =>
  isZeroGiven(settlerOf(type, 'a value under omitzero')(given), type)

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
      return type.length !== undefined && Array.isArray(items) && items.every((item) => isZeroPart(item, type.item))
    }
    case 'struct': {
      const fields = type.fields() as readonly ParsedField[]
      return (
        hasFields(given) &&
        fields.every(
          (field) =>
            isZeroPart(fieldOf(given, field.name), field.dataType) &&
            !isMisnamed(given, field.name, wireName(field, 'json'), fields),
        )
      )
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

/** What JSON.stringify would refuse, or turn into `{}`, in a form that it can write. */
function withoutLoss(value: unknown): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (!isMap(value)) return asArray(value)
  const entries = entriesOf(value)
  if (!entries) throw new TypeError('the keys of a Map are not distinct as text')
  return Object.fromEntries(entries)
}

/** A replacer is slow, so it is left out where the plain way works and can have lost nothing. */
function plainJson(value: unknown): string | undefined {
  try {
    const text = JSON.stringify(value)
    return text?.includes('{}') ? undefined : text
  } catch {
    // Unless a bigint was the cause, it is thrown again with the replacer.
    return undefined
  }
}

/** For a value that has been through `viaToJSON`. To a TypeBox schema, bytes would pass for an object. */
export function encodeAny(value: unknown, label: string, refusesBytes = false): string {
  const demand = `${label} must be a JSON value`
  const isRefused = (part: unknown): boolean =>
    isRecord(part) && (isBytes(part) ? refusesBytes : !hasToJSON(part) && unreadKindOf(part) !== undefined)
  if (isRefused(value) || (typeof value === 'number' && !Number.isFinite(value))) throw new Mismatch(demand, value)

  function replacer(this: Parent, key: string, part: unknown): unknown {
    const given = typeof part === 'object' && isBytes(this[key]) ? this[key] : part
    if (isRefused(given)) throw Mismatch.under(new Mismatch(demand, given), SOME_KEY)
    return withoutLoss(part)
  }
  const whole = hasToJSON(value) ? { toJSON: () => value } : (value ?? null)
  let text: string | undefined
  try {
    text = (refusesBytes ? undefined : plainJson(whole)) ?? JSON.stringify(whole, replacer)
  } catch (cause) {
    throw cause instanceof Mismatch ? cause : new Mismatch(demand, value, { cause })
  }
  return text ?? thrower(demand)(value)
}

// The encoders of `union` and `either`. Each picks one member from the handler's value.

export function variantOf({ variants }: UnionSchema, value: Parent): Variant | undefined {
  return variants.find(({ name, tag }) => value[tag.field.name] === name)
}

export function unionEncoder(schema: UnionSchema, encoderFor: (object: ObjectSchema) => Write): Write {
  const { descriptor, variants } = schema
  const encoders = new Map(variants.map((variant) => [variant, encoderFor(variant.object)]))
  const fail = thrower(
    `${labelOf(descriptor)}: ${descriptor.key} must be one of ${variants.map(({ name }) => name).join(', ')}`,
  )
  return (value) => {
    const variant = value ? variantOf(schema, value as Parent) : undefined
    if (variant) return encoders.get(variant)?.(value)
    for (const { object, tag } of hasFields(value) ? variants : []) {
      try {
        refuseMisnamed(value as Parent, object, tag)
      } catch (thrown) {
        throw Mismatch.under(thrown, tag.field.name)
      }
    }
    fail(value)
  }
}

/** The function gives undefined for a value that picks no member, or several. */
export function choicePicker({ choices }: EitherSchema, direction: Direction): (value: unknown) => Choice | undefined {
  const candidates = choices.map((choice) => {
    const names = choice.keys[direction].map(({ field }) => field.name)
    // A request's keys differ on the wire, but another member may have the same name for a field.
    const others = choices.flatMap((other) => (other === choice ? [] : other.objects))
    const own = names.filter((name) => !others.some(({ descriptor }) => Object.hasOwn(descriptor.fields, name)))
    return { choice, names: own.length > 0 ? own : names }
  })

  function pickedAs(look: 'held' | 'json', kind: string, value: unknown): typeof candidates {
    const having = (isThere: (entry: unknown) => boolean): typeof candidates =>
      candidates.filter(
        ({ choice, names }) =>
          choice[look] === kind &&
          (names.length === 0 || names.some((name) => isThere(fieldOf(value as Parent, name)))),
      )
    // A database row has null in the columns of the other members.
    const filled = having((entry) => entry !== undefined && entry !== null)
    return filled.length > 0 ? filled : having((entry) => entry !== undefined)
  }

  return (value) => {
    const kind = heldKindOf(value)
    const held = pickedAs('held', kind, value)
    const picked = held.length > 0 ? held : pickedAs('json', kind === 'Date' ? 'string' : kind, value)
    return picked.length === 1 ? picked[0]?.choice : undefined
  }
}

export function eitherEncoder(schema: EitherSchema, direction: Direction, encoderFor: (node: Node) => Write): Write {
  const pick = choicePicker(schema, direction)
  const encoders = new Map<Choice | undefined, Write>(schema.choices.map((choice) => [choice, encoderFor(choice.node)]))
  const fail = thrower(`${labelOf(schema.descriptor)} must be ${expectedBy(schema, direction, true)}`)
  return (value) => (encoders.get(pick(value)) ?? fail)(value)
}
