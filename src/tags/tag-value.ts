// The values that tags give: defaults and examples.
import { leavesOf } from '../model/either.js'
import {
  bare,
  isEither,
  isPointer,
  scalarOf,
  underlying,
  type BareType,
  type DataType,
  type ListType,
  type MapType,
} from '../model/type.js'
import { innermost, withScalar } from '../model/walk.js'
import type { Scalar } from '../types/scalar.js'
import { asJson } from '../types/text.js'
import { formattedTime } from '../types/time.js'
import { isRecord, mapValues } from '../util/records.js'
import { parseJsonTag, quotedType } from './json-tag.js'
import { ParsedField, dataTypeOf, type FieldLike } from './parsed-dto.js'

/** The field's type under its `json` and `time_format` tags, also for a parser that is called directly. */
export function travellingType(field: FieldLike): DataType {
  let type = dataTypeOf(field)
  if (field instanceof ParsedField) return type
  const { json = '', time_format: format } = field.tags ?? {}
  if (format !== undefined && innermost(type).kind === 'time') type = withScalar(type, formattedTime(format))
  return parseJsonTag(field, 0, json).string ? quotedType(type) : type
}

const unquoted = (type: DataType): Scalar | undefined => scalarOf(type)?.unquoted ?? scalarOf(type)

/** Reads a default or an example as the field's type: text as it stands for text types, JSON for the rest. */
export function readTagValue(text: string, type: DataType): unknown {
  if (type.kind === 'file') throw new Error('a file cannot be given as text')
  if (isEither(type)) {
    if (text === 'null' && isPointer(type)) return null
    return asMember(text, type, (member) => readTagValue(text, member))
  }
  if (unquoted(type)?.spelling) return fromSpelling(text, type)
  if (unquoted(type)?.schema.type === 'string') return text
  // As a JSON number, a 64-bit integer would lose its last digits.
  const digits = isQuotedInteger(type) ? /^"?(-?\d+)"?$/.exec(text.trim())?.[1] : undefined
  if (digits !== undefined) return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits

  const value = asJson(text)
  if (value === undefined) throw new Error(`${text || 'an empty text'} is not valid JSON`)
  return readJson(value, type, text)
}

const isQuotedInteger = (type: DataType): boolean => type.kind === 'int' && scalarOf(type)?.unquoted !== undefined

/** Reads a part of the JSON `text`. An item may be spelled like a lone value of its type, such as `1h30m`. */
function readJson(value: unknown, given: DataType, text: string): unknown {
  const type = bare(given)
  if (type.is === 'either' && value !== null) return asMember(text, type, (member) => readJson(value, member, text))
  if (isCollection(value, type)) return mapItems(value, (item) => readJson(item, type.item, text))
  const isSpelled = type.is === 'scalar' && unquoted(type)?.spelling && ['string', 'number'].includes(typeof value)
  if (isSpelled || (typeof value === 'string' && isQuotedInteger(type))) return readTagValue(String(value), given)
  if (!fits(value, given)) throw new Error(`${text} does not fit the field's type`)
  return value
}

const isCollection = (value: unknown, type: BareType): type is ListType | MapType =>
  type.is === 'list' ? Array.isArray(value) : type.is === 'map' && isRecord(value)

const mapItems = (items: unknown, change: (item: unknown) => unknown): unknown =>
  Array.isArray(items) ? items.map(change) : mapValues(items as Record<string, unknown>, change)

/** The value of the first member that can read it, as it travels. Any text is a string, so that member is tried last. */
function asMember(text: string, either: DataType, read: (member: DataType) => unknown): unknown {
  const isText = (type: DataType): number => Number(unquoted(type)?.schema.type === 'string')
  for (const member of leavesOf(either).sort((a, b) => isText(a) - isText(b))) {
    try {
      const value = read(member)
      if (value !== null) return toWire(value, member)
    } catch {
      continue
    }
  }
  throw new Error(`${text} fits no member of the either`)
}

function fromSpelling(text: string, type: DataType): unknown {
  const json = text === 'null' && isPointer(type) ? null : unquoted(type)?.fromText?.(text)
  if (typeof json === 'symbol') throw new Error(`"${text}" ${json.description}`)
  return json
}

/** Whether JSON has the outline of a type. */
export function fits(value: unknown, given: DataType): boolean {
  const type = underlying(given)
  if (value === null) return isPointer(given) || type.kind === 'any' || type.kind === 'struct'
  switch (type.is) {
    case 'list':
      return Array.isArray(value) && value.every((item) => fits(item, type.item))
    case 'map':
      return isRecord(value) && Object.values(value).every((item) => fits(item, type.item))
    case 'struct':
    case 'union':
      return isRecord(value)
    case 'either':
      return leavesOf(type).some((member) => fits(value, member))
    case 'scalar': {
      const { schema, read } = type.scalar.unquoted ?? type.scalar
      return schema.type === 'string' ? typeof value === 'string' : read(value) !== undefined
    }
  }
}

/** A value as it travels, which for `json: ',string'` is inside a string. */
export function toWire(value: unknown, given: DataType): unknown {
  const type = bare(given)
  if (isCollection(value, type)) return mapItems(value, (item) => toWire(item, type.item))
  if (!scalarOf(type)?.unquoted || value === null) return value
  return type.kind === 'string' ? JSON.stringify(value) : String(value)
}
