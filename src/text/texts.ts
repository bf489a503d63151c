import type { Issue } from '../codec/decoding.js'
import { unreadable } from '../types/scalar.js'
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
  readonly issue: Issue

  constructor(
    readonly status: 400 | 413 | 415,
    reason: string | Issue,
    readonly code?: string,
  ) {
    super(typeof reason === 'string' ? reason : reason.message)
    this.issue = typeof reason === 'string' ? { rule: 'type', message: reason } : reason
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

export const NOT_JSON = unreadable('must be valid JSON in UTF-8')

export const isPart = (sent: unknown): sent is string | SentFile => typeof sent === 'string' || sent instanceof SentFile

/** Whether a part for a list of this item was declared as JSON. For a list of files, it is one of them. */
export const isJsonPart = (sent: unknown, item: { readonly form: string; readonly kind?: string }): boolean =>
  sent instanceof SentFile && isJsonType(sent.type) && item.kind !== 'file' && item.kind !== 'bytes'

export const startsLikeJson = (sent: unknown): sent is string => typeof sent === 'string' && /^\s*[[{]/.test(sent)
