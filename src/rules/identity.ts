import { Dto } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { own } from '../descriptor/records.js'
import { remember } from '../descriptor/remember.js'
import { typesOfFields } from '../descriptor/resolve-type.js'
import { asTravelled, type Memo } from './memo.js'
import type { Parent } from './rule.js'
import { isZero } from './zero.js'

/** Up to this length, a text is cheaper to write again than to remember. */
const SHORT = 64

/** A key for a Set that two values share exactly when they are equal. Keys compare only under one `memo`. */
export function identity(value: unknown, type: GoType, memo?: Memo): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (value !== null && type.scalar?.key) return type.scalar.key(value)
  // In an `any`, a string must not pass for the text of an object.
  return typeof value === 'object' || type.kind === 'any' ? canonical(value, type, memo) : value
}

function canonical(value: unknown, type: GoType | undefined, memo: Memo | undefined): string {
  if (value !== null && type?.scalar?.key) return JSON.stringify(type.scalar.key(value))
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value !== 'object' || value === null) return String(value)
  if (value instanceof Date) return String(value.getTime())
  if (Buffer.isBuffer(value)) return `"${value.toString('base64')}"`

  const known = memo?.names?.get(value)
  if (known) return known
  const text = spelledOut(value, type, memo)
  if (!memo || text.length <= SHORT) return text
  const names = (memo.names ??= new Map())
  const name = remember(names, text, () => `#${names.size}`)
  names.set(value, name)
  return name
}

function spelledOut(value: object, type: GoType | undefined, memo: Memo | undefined): string {
  const item = type && 'item' in type ? type.item : undefined
  if (Array.isArray(value)) return `[${value.map((each) => canonical(each, item, memo)).join()}]`

  const fields = type?.kind === 'struct' && type.struct instanceof Dto ? typesOfFields(type.struct) : undefined
  let text = '{'
  for (const key of Object.keys(value).sort()) {
    const entry = own(asTravelled(value as Parent, memo), key)
    const field = fields?.get(key)
    // As in Go, a field that holds its zero equals one that is absent.
    if (!field || !isZero(entry, field, memo)) {
      text += `${JSON.stringify(key)}:${canonical(entry, field ?? item, memo)},`
    }
  }
  return `${text}}`
}
