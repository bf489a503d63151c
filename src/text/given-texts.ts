// Reads what a program already holds as text: environment variables, a URLSearchParams or a FormData.
import type { Codec } from '../codec/codec.js'
import type { Limits } from '../codec/decoding.js'
import { declaredTypeOf } from '../rules/core/files.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import { unreadable } from '../types/scalar.js'
import { hasObjectTag } from '../util/records.js'
import { BodyError } from './body-error.js'
import { formOf } from './form.js'
import { jsonParser } from './json.js'
import { SentFile } from './sent-file.js'
import { addText, emptyTexts } from './texts.js'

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

function entriesOf(given: unknown): Iterable<readonly [unknown, unknown]> | undefined {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return undefined
  if (Symbol.iterator in given && 'get' in given) return given as Iterable<[unknown, unknown]>
  // `HOST=` is how a file of settings leaves one unset, so here a blank is absent for a string too.
  return hasObjectTag(given) ? Object.entries(given).filter(([, text]) => text !== '') : undefined
}

/** Gives a function that turns names and their texts into what JSON would have carried. */
export function textReader(object: ObjectSchema, codec: Codec): (given: unknown, limits: Limits) => unknown {
  const { bind } = formOf(object, true, codec, jsonParser({}))
  return (given, limits) => {
    const entries = entriesOf(given)
    if (!entries) return given
    const texts = emptyTexts()
    for (const [name, value] of entries) {
      const sent = asSent(value)
      if (sent !== undefined) addText(texts, String(name), sent)
    }
    return bind(texts, limits)
  }
}
