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
