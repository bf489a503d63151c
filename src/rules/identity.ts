import { Dto } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { typesOfFields } from '../descriptor/resolve-type.js'
import type { Parent } from './rule.js'
import { isZero, own } from './zero.js'

/** A key for a Set that two values share exactly when they are equal. */
export function identity(value: unknown, type: GoType): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (value instanceof Date) return value.getTime()
  // In an `any`, a string must not pass for the text of an object.
  return typeof value === 'object' || type.kind === 'any' ? canonical(value, type) : value
}

function canonical(value: unknown, type: GoType | undefined): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value !== 'object' || value === null) return String(value)
  if (value instanceof Date) return String(value.getTime())
  if (Buffer.isBuffer(value)) return `"${value.toString('base64')}"`

  const item = type && 'item' in type ? type.item : undefined
  if (Array.isArray(value)) return `[${value.map((each) => canonical(each, item)).join()}]`

  const fields = type?.kind === 'struct' && type.struct instanceof Dto ? typesOfFields(type.struct) : undefined
  let text = '{'
  for (const key of Object.keys(value).sort()) {
    const entry = own(value as Parent, key)
    const field = fields?.get(key)
    // As in Go, a field that holds its zero equals one that is absent.
    if (!field || !isZero(entry, field)) text += `${JSON.stringify(key)}:${canonical(entry, field ?? item)},`
  }
  return `${text}}`
}
