// Turns the texts that were sent for a shape into what JSON would have carried.
import { jsonKindOf, type JsonKind } from '../model/either.js'
import { unreadable } from '../types/scalar.js'
import { readBoolean } from '../types/text.js'
import { isRecord, setOwn } from '../util/records.js'
import type { JsonTexts } from './json.js'
import { Branch, SENT_TWICE } from './nested-names.js'
import {
  ANY_TEXT,
  inside,
  isPlain,
  type ListShape,
  type ObjectShape,
  type Option,
  type ScalarShape,
  type Shape,
} from './text-shape.js'
import { NOT_JSON, isJsonPart, isPart, startsLikeJson, SentFile } from './texts.js'

export const PROTOTYPE_KEY = unreadable('must not have a key named __proto__')
const NOT_ONE_VALUE = unreadable('must be one value, sent under its name without brackets')
export const TWO_WAYS = unreadable('must be sent either as one value or with keys, not both')
const NOT_AN_INDEX = unreadable('must have nothing or an index in its brackets, as in [] or [0]')
const NOT_AN_ARRAY = unreadable('must have keys in its brackets, as it is no array')
const NEEDS_INDEXES = unreadable('must have an index for each item, as in [0][key]')
const NOT_KEPT = unreadable('is too large for a file of this name')

const INDEX = /^\d+$/

/** A custom parser such as qs may have made objects of the names already. */
export function entriesSent(sent: unknown): Iterable<readonly [string, unknown]> | undefined {
  return sent instanceof Branch
    ? sent
    : isRecord(sent) && !(sent instanceof SentFile)
      ? Object.entries(sent)
      : undefined
}

export const plainOf = (sent: unknown): unknown => (sent instanceof Branch ? sent.plain : undefined)
const isBlank = (sent: unknown): boolean => sent === undefined || sent === ''

/** Undefined when what was sent amounts to nothing. With `asJson`, an array or object may also come as JSON text. */
export function convert(shape: Shape, sent: unknown, asJson?: JsonTexts): unknown {
  if (sent === undefined || typeof sent === 'symbol') return sent
  if (sent === '' && shape.blank) return shape.blank === 'null' ? null : judgedBlank(shape)
  if (shape.form === 'list') return convertList(shape, sent, asJson)
  if (shape.form === 'scalar' && shape.options) return convertEither(shape, sent, asJson)
  if (Array.isArray(sent) && (shape.form === 'scalar' || sent.every(isPart))) {
    if (sent.length < 2) return convert(shape, sent[0], asJson)
    return shape.form === 'scalar' && isTicked(shape, sent) ? shape.read('true') : SENT_TWICE
  }
  if (sent === '') return shape.form === 'scalar' && shape.keepsEmpty() ? shape.read(sent) : undefined
  if (shape.form === 'object') {
    return asJson?.takes(sent, shape) ? asJson.parse(sent, shape) : convertObject(shape, sent, asJson)
  }
  if (sent instanceof Branch) return isPlain(shape) ? NOT_ONE_VALUE : convertAny(sent)
  if (sent instanceof SentFile) {
    // A union's variant may take as an unknown key what another has limited.
    if (!sent.isKept && sent.size <= (shape.mostBytes ?? Infinity)) return NOT_KEPT
    if (shape.kind === 'bytes') return sent.bytes
    return shape.kind === 'file' || shape.kind === 'any' ? sent.toFile(shape.mediaTypes !== undefined) : sent
  }
  // A hook or a custom query parser may have made a number or a boolean of the text already.
  return ['string', 'number', 'boolean'].includes(typeof sent) ? shape.read(String(sent)) : sent
}

function judgedBlank(shape: Shape): unknown {
  return shape.form === 'list' ? [judgedBlank(shape.item)] : shape.form === 'scalar' ? shape.read('') : ''
}

/** ASP.NET writes a hidden `false` after each checkbox, and Rails a hidden `0` before it. */
function isTicked({ ticked }: ScalarShape, sent: readonly unknown[]): boolean {
  if (!ticked || sent.length !== 2) return false
  const [first, second] = sent.map((text) => (typeof text === 'string' ? readBoolean(text) : text))
  return (first === true && second === false) || (ticked === 'anywhere' && first === false && second === true)
}

function convertObject(shape: ObjectShape, sent: unknown, asJson: JsonTexts | undefined): unknown {
  const entries = entriesSent(sent)
  if (!entries) return sent
  if (!isBlank(plainOf(sent))) return TWO_WAYS
  const { union } = shape
  const variant = union?.variants.get(new Map(entries).get(union.key)) ?? shape
  let object: Record<string, unknown> | undefined
  for (const [key, entry] of entries) {
    if (key === '__proto__') return PROTOTYPE_KEY
    const inner = inside(variant, key)
    if (!inner && (key === '' || INDEX.test(key))) return NOT_AN_ARRAY
    const isRepeatedAny = inner?.form === 'scalar' && !isPlain(inner) && !inner.options && Array.isArray(entry)
    const value = inner ? convert(isRepeatedAny ? { form: 'list', item: inner } : inner, entry, asJson) : entry
    if (value !== undefined) setOwn((object ??= {}), key, value)
  }
  // Undefined for a form whose inputs were all left blank.
  return object
}

const ANY_LIST: ListShape = { form: 'list', item: ANY_TEXT }
export const ANY_OBJECT: ObjectShape = { form: 'object', properties: new Map(), others: ANY_TEXT }

/** Without a type to go by, only `[]` and the indexes 0, 1, 2… make an array: `[2031]` is a key. */
function convertAny(branch: Branch): unknown {
  let isList = true
  for (let index = branch.size - 1; isList && index >= 0; index--) {
    isList = branch.has(String(index)) || (index === branch.size - 1 && branch.has(''))
  }
  return convert(isList ? ANY_LIST : ANY_OBJECT, branch)
}

const mayBeJson = (sent: unknown): sent is string | SentFile => sent instanceof SentFile || startsLikeJson(sent)

function convertEither(either: ScalarShape, sent: unknown, asJson: JsonTexts | undefined): unknown {
  const { options = [] } = either
  const shapeFor = (wanted: JsonKind): Shape | undefined => options.find(({ json }) => json === wanted)?.shape
  const [list, text] = [shapeFor('array'), shapeFor('string')]
  if (Array.isArray(sent)) return list ? convert(list, sent, asJson) : SENT_TWICE
  const entries = entriesSent(sent)
  if (entries) {
    const keys = [...entries].map(([key]) => key)
    if (list && (!shapeFor('object') || keys.every((key) => key === '' || INDEX.test(key)))) {
      return convert(list, sent, asJson)
    }
    // A form sends the blank inputs of the other members too.
    const filled = new Set([...entries].flatMap(([key, entry]) => (isBlank(entry) ? [] : key)))
    if (filled.size === 0) return undefined
    const [picked, second] = objectsWith(options, (key) => filled.has(key))
    if (!picked || second) return Object.fromEntries([...filled].map((key) => [key, '']))
    const others = options.flatMap((option) => (option === picked ? [] : option.keys))
    return convert(picked.shape, others.length > 0 ? without(sent, others) : sent, asJson)
  }
  if (mayBeJson(sent) && asJson?.takes(sent, either)) {
    const json = asJson.parse(sent, either)
    const isText =
      text &&
      typeof sent === 'string' &&
      (json === NOT_JSON || (typeof json === 'object' && !shapeFor(jsonKindOf(json) as JsonKind)))
    if (!isText) return json
  }
  for (const { json, shape } of options.filter(({ json }) => json === 'number' || json === 'boolean')) {
    const value = convert(shape, sent)
    // Beside a string, only JSON's own spelling is a number or a boolean: `007` and `on` are text.
    if (typeof value === json && (!text || JSON.stringify(value) === String(sent))) return value
  }
  const rest = text ?? list
  return rest ? convert(rest, sent, asJson) : sent === '' ? undefined : sent
}

export function objectsWith(options: readonly Option[], has: (key: string, shape: Shape) => boolean): Option[] {
  return options.filter(
    ({ json, keys, shape }) => json === 'object' && (keys.length === 0 || keys.some((key) => has(key, shape))),
  )
}

function without(sent: unknown, keys: readonly string[]): Branch {
  const rest = new Branch([...(entriesSent(sent) ?? [])].filter(([key]) => !keys.includes(key)))
  return Object.assign(rest, { plain: plainOf(sent) })
}

function convertList(shape: ListShape, sent: unknown, asJson: JsonTexts | undefined): unknown {
  if (sent === '') return undefined
  const { item } = shape
  const whole =
    item.form === 'scalar' && item.options && mayBeJson(sent) && asJson?.takes(sent, shape) && asJson.parse(sent, shape)
  if (Array.isArray(whole)) return whole
  if (asJson?.mixesItems === false && !isBlank(plainOf(sent))) return TWO_WAYS
  const sentItems = itemsSent(sent, item)
  if (typeof sentItems === 'symbol') return sentItems

  const items: unknown[] = []
  for (const each of sentItems) {
    if (item.form === 'scalar' && !item.holdsCommas && typeof each === 'string' && each.includes(',')) {
      for (const part of each.split(',')) items.push(item.read(part))
      continue
    }
    const isJson = (item.form === 'list' || isJsonPart(each, item)) && each !== '' && asJson?.takes(each, item)
    const value = isJson ? asJson?.parse(each as string | SentFile, item) : convert(item, each, asJson)
    if (value !== undefined) items.push(value)
  }
  // One JSON text may hold the whole array.
  const mayBeWhole = item.form !== 'scalar' || isJsonPart(sent, item)
  if (mayBeWhole && asJson?.takes(sent, shape) && Array.isArray(items[0])) return items[0]
  return items.length > 0 || (Array.isArray(sent) && sent.length === 0) ? items : undefined
}

/** An index only orders the items, and so allocates nothing. Those without one come last. */
function itemsSent(sent: unknown, item: Shape): unknown[] | symbol {
  const listed = (value: unknown): unknown[] => (Array.isArray(value) ? value : value === undefined ? [] : [value])
  const entries = entriesSent(sent)
  if (!entries) return listed(sent)
  let loose = isBlank(plainOf(sent)) ? [] : listed(plainOf(sent))
  const indexed: (readonly [string, unknown])[] = []
  for (const entry of entries) {
    const [key, value] = entry
    if (INDEX.test(key)) indexed.push(entry)
    // Which keys belong to one item cannot be told from `rows[][a]` or `rows[a]`.
    else if (key === '' ? value instanceof Branch && !isPlain(item) : item.form !== 'scalar') return NEEDS_INDEXES
    else if (key === '') loose = loose.concat(listed(value))
    else return NOT_AN_INDEX
  }
  indexed.sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1))
  return indexed.map(([, value]) => value).concat(loose)
}
