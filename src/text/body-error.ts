import type { Fault } from '../codec/decoding.js'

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
