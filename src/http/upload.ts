import { File } from 'node:buffer'

/** A file part. Its bytes stay at hand, as a File gives them up only asynchronously. */
export class Upload {
  constructor(
    readonly name: string,
    readonly type: string,
    readonly bytes: Buffer,
    /** The label in the part's Content-Type, for a file that holds a field's JSON. */
    readonly charset?: string,
  ) {}

  toFile(): File {
    return new File([this.bytes], this.name, { type: this.type })
  }
}
