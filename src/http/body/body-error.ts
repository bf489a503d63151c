/** A body that cannot be read. The message follows the word "body". */
export class BodyError extends Error {
  constructor(
    readonly status: 400 | 413 | 415,
    message: string,
    readonly code?: string,
  ) {
    super(message)
  }
}

/** The message for a body past `bodyLimit`. A 413 with another message names its own limit. */
export const TOO_LARGE = 'is too large'

export const tooLarge = (): BodyError => new BodyError(413, TOO_LARGE)
export const cutOff = (): BodyError => new BodyError(400, 'was cut off before its end')
