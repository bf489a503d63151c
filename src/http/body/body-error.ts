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

export const tooLarge = (): BodyError => new BodyError(413, 'is too large')
export const cutOff = (): BodyError => new BodyError(400, 'was cut off before its end')
