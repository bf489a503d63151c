import { joinMistakes, mistakeAt, type TagError, type TagPlace } from '../../descriptor/tag-error.js'
import { TRANSFORM } from '../../descriptor/typebox-v1.js'
import { reachableFrom } from '../../schema/references.js'
import { formatsOf, isBuiltInFormat, type Formats } from './formats.js'

interface FormatUse {
  readonly place: TagPlace
  readonly format: string
  readonly formats: Formats
}

/** Refuses what a TypeBox field asks for and would not get. */
export class TypeBoxMistakes {
  #waiting: FormatUse[] | undefined

  inspect(typebox: object, place: TagPlace): void {
    const formats = formatsOf(typebox)
    const named = new Set<string>()
    for (const { schema } of reachableFrom(typebox)) {
      if (TRANSFORM in schema) {
        const name = formats.name === 'typebox' ? 'Codec' : 'Transform'
        throw mistakeAt(place, `a TypeBox ${name} would not be run; use defineType with decode and encode`)
      }
      if (typeof schema.format !== 'string' || named.has(schema.format)) continue
      named.add(schema.format)
      const use = { place, format: schema.format, formats }
      if (this.#waiting) this.#waiting.push(use)
      else for (const mistake of unknownAmong([use])) throw mistake
    }
  }

  awaitFormats(): () => Promise<void> {
    const waiting: FormatUse[] = (this.#waiting = [])
    return async () => {
      for (const formats of registriesOf(waiting)) await formats.finder?.findImported()
      this.#waiting = undefined
      const mistakes = unknownAmong(waiting)
      if (mistakes.length > 0) throw joinMistakes(mistakes, undefined)
    }
  }
}

function unknownAmong(uses: readonly FormatUse[]): TagError[] {
  for (const formats of registriesOf(uses)) formats.finder?.find()
  return uses
    .filter(({ format, formats }) => !formats.has(format) && !isBuiltInFormat(format))
    .map(({ place, format, formats }) =>
      mistakeAt(place, `the format "${format}" is unknown, and would not be checked; register it with ${formats.name}`),
    )
}

function registriesOf(uses: readonly FormatUse[]): Set<Formats> {
  return new Set(uses.map(({ formats }) => formats))
}
