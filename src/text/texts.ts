import type { Fault } from '../codec/decoding.js'
import { setOwn } from '../util/records.js'

/** Names, with the text or texts that were sent under each. */
export type Texts = Readonly<Record<string, unknown>>

export function emptyTexts(): Record<string, unknown> {
  return Object.create(null) as Record<string, unknown>
}

/** A name that comes again gets a list. Tells whether the name is new. */
export function addText(texts: Record<string, unknown>, name: string, value: unknown): boolean {
  const held = texts[name]
  if (Array.isArray(held)) held.push(value)
  else setOwn(texts, name, held === undefined ? value : [held, value])
  return held === undefined
}

export const isJsonType = (type: string): boolean => type === 'application/json' || type.endsWith('+json')

/** A file in a form: a part of a multipart body, or an entry of a FormData. */
export abstract class SentFile {
  abstract readonly size: number
  /** As declared, without parameters. */
  abstract readonly type: string
  /** False once it has passed its field's limit, and is only counted. */
  abstract readonly isKept: boolean
  /** For a field that takes bytes. A symbol says why they cannot be had. */
  abstract readonly bytes: Uint8Array | symbol
  /** For a field that takes JSON. Throws a BodyError. */
  abstract text(): string
  /** With `isTypeChecked`, the File has the type that `mimetype` judges, and not a false one that the client gave it. */
  abstract toFile(isTypeChecked?: boolean): object
}

/** A body that cannot be read. The message follows the word "body". */
export class BodyError extends Error {
  readonly fault: Fault

  constructor(
    readonly status: 400 | 413 | 415,
    reason: string | Fault,
    readonly code?: string,
  ) {
    super(typeof reason === 'string' ? reason : reason.message)
    this.fault = typeof reason === 'string' ? { rule: 'type', message: reason } : reason
  }
}

export const tooLarge = (limit: number): BodyError => new BodyError(413, `is too large: the limit is ${limit} bytes`)
export const mustBeOneOf = (formats: readonly { readonly mediaType: string }[]): BodyError =>
  new BodyError(415, `must be sent as ${formats.map(({ mediaType }) => mediaType).join(' or ')}`)
export const cutOff = (): BodyError => new BodyError(400, 'was cut off before its end')
export const wrongLength = (): BodyError =>
  new BodyError(400, 'must have the size that its Content-Length gives', 'FST_ERR_CTP_INVALID_CONTENT_LENGTH')
export const compressed = (coding: string): BodyError =>
  new BodyError(415, `is compressed with ${coding}, which this route does not accept`)
