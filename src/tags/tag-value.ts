// The values that tags give: defaults and examples.
import { innermost, withScalar, type GoType } from '../descriptor/go-type.js'
import { isRecord } from '../descriptor/records.js'
import type { Scalar } from '../types/scalar.js'
import { asJson } from '../types/text.js'
import { formattedTime } from '../types/time.js'
import { parseJsonTag, quotedType } from './json-tag.js'
import { ParsedField, goTypeOf, type FieldLike } from './parsed-dto.js'

/** The field's type under its `json` and `time_format` tags, also for a parser that is called directly. */
export function travellingType(field: FieldLike): GoType {
  let type = goTypeOf(field)
  if (field instanceof ParsedField) return type
  const { json = '', time_format: format } = field.tags ?? {}
  if (format !== undefined && innermost(type).kind === 'time') type = withScalar(type, formattedTime(format))
  return parseJsonTag(field, 0, json).string ? quotedType(type) : type
}

const bare = (type: GoType): Scalar | undefined => type.scalar?.unquoted ?? type.scalar

/** Reads a default or an example as the field's type: text as it stands for text types, JSON for the rest. */
export function readTagValue(text: string, type: GoType): unknown {
  if (type.kind === 'file') throw new Error('a file cannot be given as text')
  if (bare(type)?.spelling) return respelt(text, type)
  if (bare(type)?.schema.type === 'string') return text
  // As a JSON number, a 64-bit integer would lose its last digits.
  const digits = type.scalar?.unquoted && type.kind === 'int' ? /^"?(-?\d+)"?$/.exec(text.trim())?.[1] : undefined
  if (digits !== undefined) return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits

  let value = asJson(text)
  if (value === undefined) throw new Error(`${text || 'an empty text'} is not valid JSON`)
  if (bare(innermost(type))?.spelling) value = respelt(value, type)
  if (!fits(value, type)) throw new Error(`${text} does not fit the field's type`)
  return value
}

/** Turns each text in a type's own spelling, such as `1h30m`, into JSON. */
function respelt(value: unknown, type: GoType): unknown {
  if ((typeof value === 'string' || typeof value === 'number') && type.scalar) {
    const json = value === 'null' && type.pointer ? null : bare(type)?.fromText?.(String(value))
    if (typeof json === 'symbol') throw new Error(`"${value}" ${json.description}`)
    return json
  }
  if (typeof value !== 'object' || value === null || !('item' in type)) return value
  const entries = Object.entries(value).map(([key, item]) => [key, respelt(item, type.item)])
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries)
}

/** Whether JSON has the outline of a type. */
export function fits(value: unknown, type: GoType): boolean {
  if (value === null) return type.pointer === true || type.kind === 'any' || type.kind === 'struct'
  switch (type.kind) {
    case 'slice':
      return Array.isArray(value) && value.every((item) => fits(item, type.item))
    case 'map':
      return isRecord(value) && Object.values(value).every((item) => fits(item, type.item))
    case 'struct':
      return isRecord(value)
    default: {
      const scalar = bare(type) as Scalar
      return scalar.schema.type === 'string' ? typeof value === 'string' : scalar.read(value) !== undefined
    }
  }
}

/** A value as it travels, which for `json: ',string'` is inside a string. */
export function toWire(value: unknown, { kind, scalar }: GoType): unknown {
  if (!scalar?.unquoted || value === null) return value
  return kind === 'string' ? JSON.stringify(value) : String(value)
}
