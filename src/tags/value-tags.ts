// The tags that give or change a value: `default`, `time_format` and `mod`. Examples are read as defaults are.
import { leavesOf } from '../model/either.js'
import {
  bare,
  innermost,
  isEither,
  isPointer,
  scalarOf,
  underlying,
  withScalar,
  type BareType,
  type DataType,
  type ListType,
  type MapType,
} from '../model/type.js'
import type { Scalar } from '../types/scalar.js'
import { asJson } from '../types/text.js'
import { formattedTime } from '../types/time.js'
import { isRecord, mapValues, setOwn } from '../util/records.js'
import { parseJsonTag, quotedType } from './json-tag.js'
import {
  ParsedField,
  dataTypeOf,
  defineTag,
  parsing,
  refuseOnSelf,
  type FieldLike,
  type RetypingTag,
} from './parsed-dto.js'
import { extrasOf } from './schema-extras.js'
import { oneOf, splitItems, withoutBlanks } from './tag-options.js'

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

export interface DefaultTag {
  /** In wire names. */
  value: unknown
}

/** Parses a `default` tag: text for a string, time or bytes, and JSON for the rest. */
export function parseDefaultTag(field: FieldLike, _index: number, value: string): DefaultTag {
  return parsing(field, 'default', () => {
    refuseOnSelf(field)
    return { value: readTagValue(value, travellingType(field)) }
  })
}

export const defaultTag = defineTag<DefaultTag>('default', {
  parse: parseDefaultTag,
  schema: ({ value }, schema) => {
    schema.default = toWire(value, extrasOf(schema).type)
  },
})

export const timeFormatTag: RetypingTag<string> = Object.freeze({
  ...defineTag('time_format', { parse: (_field, _index, format) => format }),
  retype(format: string, type: DataType): DataType {
    const { kind } = innermost(type)
    if (kind === 'time') return withScalar(type, formattedTime(format))
    throw new Error(`it needs a time.Time, not a field of kind ${kind}; a string takes the rule datetime=`)
  },
})

const MODS = {
  trim: (text: string) => text.trim(),
  ltrim: (text: string) => text.trimStart(),
  rtrim: (text: string) => text.trimEnd(),
  lcase: (text: string) => text.toLowerCase(),
  ucase: (text: string) => text.toUpperCase(),
}

export type ModName = keyof typeof MODS

function modified(names: readonly ModName[], value: unknown): unknown {
  if (typeof value === 'string') return names.reduce((text, name) => MODS[name](text), value)
  if (Array.isArray(value)) return value.map((item) => modified(names, item))
  if (!isRecord(value)) return value
  const map: Record<string, unknown> = {}
  for (const key of Object.keys(value)) setOwn(map, key, modified(names, value[key]))
  return map
}

export const modTag = defineTag<readonly ModName[]>('mod', {
  parse(field, _index, text) {
    const { kind, is } = innermost(dataTypeOf(field))
    if (kind !== 'string') {
      throw new Error(
        `it changes strings, not ${is === 'foreign' ? 'what is inside a TypeBox' : 'a'} field of kind ${kind}`,
      )
    }
    // A pasted tag has `dive` where it reaches into an array, which this one does by itself.
    const items = withoutBlanks(splitItems(text)).filter(([name]) => name !== 'dive')
    return items.map((item) => oneOf('option', item.join('='), Object.keys(MODS) as ModName[]))
  },
  schema: (names, schema) => {
    schema['x-mod'] = [...(schema['x-mod'] ?? []), ...names]
  },
  transform: modified,
})
