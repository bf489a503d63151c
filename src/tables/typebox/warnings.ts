import { TRANSFORM } from '../../descriptor/typebox-v1.js'
import { reachableFrom } from '../../schema/references.js'
import type { Warnings } from '../../util/warn.js'
import { formatsOf, isBuiltInFormat, type Formats } from './formats.js'

interface FormatUse {
  readonly place: string
  readonly format: string
  readonly formats: Formats
}

/** Tells, once, what a TypeBox field asks for and does not get. */
export class TypeBoxWarnings {
  #waiting: FormatUse[] | undefined

  constructor(readonly warnings: Warnings) {}

  inspect(typebox: object, place: string): void {
    const formats = formatsOf(typebox)
    for (const { schema } of reachableFrom(typebox)) {
      if (TRANSFORM in schema) {
        const name = formats.name === 'typebox' ? 'Codec' : 'Transform'
        this.warnings.tell(place, `a TypeBox ${name} is not run; the handler gets and returns the value as it travels`)
      }
      if (typeof schema.format !== 'string') continue
      const use = { place, format: schema.format, formats }
      if (this.#waiting) this.#waiting.push(use)
      else this.#judge([use])
    }
  }

  awaitFormats(): () => Promise<void> {
    const waiting: FormatUse[] = (this.#waiting = [])
    return async () => {
      for (const formats of registriesOf(waiting)) await formats.finder?.findImported()
      this.#waiting = undefined
      this.#judge(waiting)
    }
  }

  #judge(uses: readonly FormatUse[]): void {
    for (const formats of registriesOf(uses)) formats.finder?.find()
    for (const { place, format, formats } of uses) {
      if (formats.has(format) || isBuiltInFormat(format)) continue
      this.warnings.tell(
        place,
        `the format "${format}" is unknown, and is not checked; register it with ${formats.name}`,
      )
    }
  }
}

function registriesOf(uses: readonly FormatUse[]): Set<Formats> {
  return new Set(uses.map(({ formats }) => formats))
}
