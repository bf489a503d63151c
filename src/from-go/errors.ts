/** The arguments are wrong, or one more is needed. */
export class UsageError extends Error {}

/** The source cannot be read as Go. */
export class SourceError extends Error {
  constructor({ file, line }: { file: string; line: number }, why: string) {
    super(`${file}:${line}: ${why}. Nothing was written.`)
  }
}
