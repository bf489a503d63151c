// What some Go source shows of the libraries that it uses. Comments show nothing.
import type { SourceLine } from '../read/declarations.js'
import { withoutComments } from '../read/scan.js'

export interface Sighting {
  readonly match: RegExpExecArray
  readonly code: string
  readonly place: () => SourceLine
}

export class Evidence {
  readonly #files: readonly (readonly [path: string, code: string])[]

  constructor(
    readonly paths: readonly string[],
    textOf: (path: string) => string,
  ) {
    this.#files = paths.map((path) => [path, withoutComments(textOf(path))])
  }

  has(text: string): boolean {
    return this.#files.some(([, code]) => code.includes(text))
  }

  /** `pattern` must be global. */
  find(pattern: RegExp): Sighting[] {
    return this.#files.flatMap(([file, code]) =>
      [...code.matchAll(pattern)].map((match) => ({
        match,
        code,
        place: () => ({ file, line: code.slice(0, match.index).split('\n').length }),
      })),
    )
  }

  /** The first group of each match. */
  all(pattern: RegExp): string[] {
    return this.find(pattern).map(({ match }) => match[1] ?? match[0])
  }
}
