import { safeRange, type GoType } from '../descriptor/go-type.js'
import { isRecord } from '../descriptor/records.js'

/** Reads a default or an example as the field's type: text as it stands for text types, JSON for the rest. */
export function readTagValue(text: string, type: GoType, quoted: boolean): unknown {
  if (type.kind === 'string' || type.kind === 'time' || type.kind === 'bytes') return text
  if (type.kind === 'file') throw new Error('a file cannot be given as text')
  // As a JSON number, a 64-bit integer would lose its last digits.
  const digits = quoted && type.kind === 'int' ? /^"?(-?\d+)"?$/.exec(text.trim())?.[1] : undefined
  if (digits !== undefined) return Number.isSafeInteger(Number(digits)) ? Number(digits) : digits

  let value: unknown
  try {
    value = JSON.parse(text)
  } catch {
    throw new Error(`${text || 'an empty text'} is not valid JSON`)
  }
  if (!fits(value, type)) throw new Error(`${text} does not fit the field's type`)
  return value
}

/** Whether JSON has the outline of a type. */
export function fits(value: unknown, type: GoType): boolean {
  if (value === null) return type.pointer === true || type.kind === 'any' || type.kind === 'struct'
  switch (type.kind) {
    case 'int':
      return (
        Number.isInteger(value) && (value as number) >= safeRange(type).min && (value as number) <= safeRange(type).max
      )
    case 'float':
      return Number.isFinite(value)
    case 'bool':
      return typeof value === 'boolean'
    case 'slice':
      return Array.isArray(value) && value.every((item) => fits(item, type.item))
    case 'map':
      return isRecord(value) && Object.values(value).every((item) => fits(item, type.item))
    case 'struct':
      return isRecord(value)
    case 'any':
      return true
    default:
      return typeof value === 'string'
  }
}

/** A value as it travels, which for `json: ',string'` is inside a string. */
export function toWire(value: unknown, type: GoType, quoted: boolean | undefined): unknown {
  if (!quoted || value === null) return value
  return type.kind === 'string' ? JSON.stringify(value) : String(value)
}
