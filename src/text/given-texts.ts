// Settings are read as a form is, except for their lists, which have only one text each.
import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import { declaredTypeOf } from '../rules/core/files.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import { unreadable } from '../types/scalar.js'
import { hasObjectTag, own, setOwn } from '../util/records.js'
import { convert } from './convert.js'
import { formOf } from './form.js'
import { jsonInForm, jsonParser, type JsonTexts } from './json.js'
import { SEPARATORS, declaredNames } from './parameter.js'
import { shapeOf, type ListShape } from './text-shape.js'
import { BodyError, SentFile, addText, emptyTexts } from './texts.js'

/** `["a","b"` and `[a,b]` are bad JSON, and not two items. `[::1]:80,[::1]:81` is two items. */
const IS_JSON = /^\[\s*["{[]|^\[.*\]$/s

/** Undefined for a text that only the form can read, such as one JSON object for a list of them. */
export function settingsList(shape: ListShape, given: string, separator: string, asJson: JsonTexts): unknown {
  const { item } = shape
  const text = given.trim()
  if (IS_JSON.test(text)) return asJson.parse(text, shape)
  if (item.form !== 'scalar' || (item.options && text.startsWith('{'))) return undefined
  const parts = text.split(separator).map((part) => part.trim())
  if (parts.at(-1) === '') parts.pop()
  return parts.map((part) => convert(item, part) ?? part)
}

// Reads what a program already holds as text: environment variables, a URLSearchParams or a FormData.

const NO_CONTENT = 'must be text, as only a route can read the content of a file'

class GivenFile extends SentFile {
  readonly isKept = true
  readonly bytes = unreadable(NO_CONTENT)

  constructor(readonly file: File) {
    super()
  }

  get size(): number {
    return this.file.size
  }

  get type(): string {
    return declaredTypeOf(this.file)
  }

  text(): never {
    throw new BodyError(400, NO_CONTENT)
  }

  toFile(): File {
    return this.file
  }
}

function asSent(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asSent).filter((each) => each !== undefined)
  if (!(value instanceof File)) return value
  // A file input that was left empty.
  return value.name === '' && value.size === 0 ? undefined : new GivenFile(value)
}

const isForm = (given: object): given is Iterable<[unknown, unknown]> => Symbol.iterator in given && 'get' in given

function entriesOf(given: unknown): Iterable<readonly [unknown, unknown]> | undefined {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return undefined
  if (isForm(given)) return given
  // `HOST=` is how a file of settings leaves one unset, so here a blank is absent for a string too.
  return hasObjectTag(given) ? Object.entries(given).filter(([, text]) => text !== '') : undefined
}

/** Gives a function that turns names and their texts into what JSON would have carried. */
export function textReader(object: ObjectSchema, codec: Codec): (given: unknown, limits: Limits) => unknown {
  const parseJson = jsonParser({})
  const { bind, parameters } = formOf(object, true, codec, parseJson)
  const wireNames = new Set([...declaredNames(parameters).keys(), ...object.members.map(({ wire }) => wire)])
  const fieldNames = object.members.map(({ field }) => field.name).filter((name) => !wireNames.has(name))
  const lists = object.members.flatMap((member) => {
    const shape = shapeOf(member.node, member.layout, codec, true)
    const { style = 'form' } = parameters.find((each) => each.member === member) ?? {}
    return shape.form === 'list' ? { member, shape, separator: SEPARATORS[style] } : []
  })
  return (given, limits) => {
    const entries = entriesOf(given)
    if (!entries) return given
    const texts = emptyTexts()
    for (const [name, value] of entries) {
      const sent = asSent(value)
      if (sent !== undefined) addText(texts, String(name), sent)
    }
    if (isForm(given as object)) return bind(texts, limits)

    // Other programs share the environment: its `HOST` is no mistake for a field HOST that is read from `APP_HOST`.
    for (const name of fieldNames) delete texts[name]
    const fields = bind(texts, limits) as Record<string, unknown>
    const jsonForField = jsonInForm(parseJson, limits)
    for (const { member, shape, separator } of lists) {
      const text = own(texts, member.wire)
      const list = typeof text === 'string' ? settingsList(shape, text, separator, jsonForField()) : undefined
      if (list !== undefined) setOwn(fields, member.key, list)
    }
    return fields
  }
}
