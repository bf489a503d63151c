import { scalarOf, underlying, type DataType, type Field } from '../model/type.js'
import { asTravelled, isZero, type Memo, type Parent } from '../model/zero.js'
import { host } from '../util/host.js'
import { isBytes, isDate, own } from '../util/records.js'
import { remember } from '../util/remember.js'

/** Up to this length, a text is cheaper to write again than to remember. */
const SHORT = 64

/** A key for a Set that two values share exactly when they are equal. Keys compare only under one `memo`. */
export function identity(value: unknown, type: DataType, memo?: Memo): unknown {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  const key = scalarOf(type)?.key
  if (value !== null && key) return key(value)
  // In an `any`, a string must not pass for the text of an object.
  return typeof value === 'object' || type.kind === 'any' ? canonical(value, type, memo) : value
}

function canonical(value: unknown, type: DataType | undefined, memo: Memo | undefined): string {
  const key = type && scalarOf(type)?.key
  if (value !== null && key) return JSON.stringify(key(value))
  if (typeof value === 'string') return JSON.stringify(value)
  if (typeof value !== 'object' || value === null) return String(value)
  if (isDate(value)) return String(value.getTime())
  if (isBytes(value)) return `"${host.toBase64(value)}"`

  const known = memo?.names?.get(value)
  if (known) return known
  const text = spelledOut(value, type, memo)
  if (!memo || text.length <= SHORT) return text
  const names = (memo.names ??= new Map())
  const name = remember(names, text, () => `#${names.size}`)
  names.set(value, name)
  return name
}

/** In a value that no DTO describes, `given` is undefined or says nothing of its parts. */
function spelledOut(value: object, given: DataType | undefined, memo: Memo | undefined): string {
  const type = given && underlying(given)
  const item = type?.is === 'list' || type?.is === 'map' ? type.item : undefined
  const travelled = asTravelled(value as Parent, memo)
  if (Array.isArray(travelled)) return `[${travelled.map((each) => canonical(each, item, memo)).join()}]`

  const fields = type?.is === 'struct' ? typesByName(type.fields()) : undefined
  let text = '{'
  for (const key of Object.keys(value).sort()) {
    const entry = own(travelled, key)
    const field = fields?.get(key)
    // As in Go, a field that holds its zero equals one that is absent.
    if (!field || !isZero(entry, field, memo)) {
      text += `${JSON.stringify(key)}:${canonical(entry, field ?? item, memo)},`
    }
  }
  return `${text}}`
}

const indexes = new WeakMap<readonly Field[], ReadonlyMap<string, DataType>>()

function typesByName(fields: readonly Field[]): ReadonlyMap<string, DataType> {
  return remember(indexes, fields, () => new Map(fields.map(({ name, dataType }) => [name, dataType])))
}
