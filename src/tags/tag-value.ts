// The values that tags give: defaults and examples.
import { leavesOf } from '../model/either.js'
import { bare, isEither, isPointer, scalarOf, underlying, type DataType } from '../model/type.js'
import { innermost, withScalar } from '../model/walk.js'
import type { Scalar } from '../types/scalar.js'
import { asJson } from '../types/text.js'
import { formattedTime } from '../types/time.js'
import { isRecord } from '../util/records.js'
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
  if (isEither(type)) return readMemberValue(text, type)
  if (unquoted(type)?.spelling) return textsToJson(text, type)
  if (unquoted(type)?.schema.type === 'string') return text
  // As a JSON number, a 64-bit integer would lose its last digits.
  const digits = scalarOf(type)?.unquoted && type.kind === 'int' ? /^"?(-?\d+)"?$/.exec(text.trim())?.[1] : undefined
  if (digits !== undefined) return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits

  let value = asJson(text)
  if (value === undefined) throw new Error(`${text || 'an empty text'} is not valid JSON`)
  if (unquoted(innermost(type))?.spelling) value = textsToJson(value, type)
  if (!fits(value, type)) throw new Error(`${text} does not fit the field's type`)
  return value
}

/** Any text is a string, so that member is tried last. */
function readMemberValue(text: string, either: DataType): unknown {
  if (text === 'null' && isPointer(either)) return null
  const isText = (type: DataType): number => Number(unquoted(type)?.schema.type === 'string')
  for (const member of leavesOf(either).sort((a, b) => isText(a) - isText(b))) {
    try {
      const value = readTagValue(text, member)
      if (value !== null) return toWire(value, member)
    } catch {
      continue
    }
  }
  throw new Error(`${text} fits no member of the either`)
}

/** Turns each text in a type's own spelling, such as `1h30m`, into JSON. */
function textsToJson(value: unknown, given: DataType): unknown {
  const type = bare(given)
  if ((typeof value === 'string' || typeof value === 'number') && type.is === 'scalar') {
    const json = value === 'null' && isPointer(given) ? null : unquoted(type)?.fromText?.(String(value))
    if (typeof json === 'symbol') throw new Error(`"${value}" ${json.description}`)
    return json
  }
  if (typeof value !== 'object' || value === null || !('item' in type)) return value
  const entries = Object.entries(value).map(([key, item]) => [key, textsToJson(item, type.item)])
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries)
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
export function toWire(value: unknown, type: DataType): unknown {
  if (!scalarOf(type)?.unquoted || value === null) return value
  return type.kind === 'string' ? JSON.stringify(value) : String(value)
}
