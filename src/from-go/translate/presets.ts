// What Go sets before it binds becomes a default, or else a decision.
import { reachedFrom, referredBy, underlying } from '../frameworks/draft.js'
import type { Definition, DraftField, DraftStruct } from '../frameworks/draft.js'
import type { Binding, Bindings } from './bindings.js'
import { openDecision } from './decisions.js'
import { fieldAt } from './rules.js'
import type { Trial } from './trial.js'

/** The types whose default is written as Go writes a constant. */
const PLAIN = /^(?:string|bool|byte|rune|u?int\d*|float\d+)$/

/** With those of a body that stands apart from the parameters. */
const structsOf = (struct: DraftStruct): DraftStruct[] => [
  struct,
  ...struct.fields.flatMap(({ goPath, type }) => (goPath.length === 0 && type?.is === 'struct' ? type.struct : [])),
]

/** Undefined if defaults cannot say it. */
function defaultsAt({ presets }: Binding, fields: readonly DraftField[]): Map<DraftField, string> | undefined {
  const defaults = new Map<DraftField, string>()
  for (const [path, text] of presets) {
    if (text === undefined) return undefined
    const field = path.length > 0 ? fieldAt(fields, path) : undefined
    if (text === '') {
      for (const each of fields) {
        if (each === field || path.every((name, at) => each.goPath[at] === name)) defaults.delete(each)
      }
      continue
    }
    const type = field?.type && underlying(field.type)
    if (!field || type?.is !== 'name' || !PLAIN.test(type.name)) return undefined
    const isSent = field.tags.json?.join() !== '-' || (field.tags.schema ?? ['-']).join() !== '-'
    if (!isSent || (field.tags.default ?? [text]).join() !== text) return undefined
    defaults.set(field, text)
  }
  return defaults
}

export function applyPresets(definitions: readonly Definition[], bindings: Bindings['of'], trial: Trial): void {
  // huma binds by itself, so a call on one of its structs is a client's.
  const isHumas = ({ type }: Definition): boolean => type.is === 'struct' && !type.struct.hasGoRules
  const bound = definitions.filter((each) => bindings.has(each.declaration) && !each.isTwin && !isHumas(each))
  // A struct inside one that is bound starts from zero there.
  const held = reachedFrom(bound.flatMap(({ type }) => referredBy(type)))

  for (const definition of bound) {
    const places = bindings.get(definition.declaration) as Binding[]
    const structs = definition.type.is === 'struct' ? structsOf(definition.type.struct) : []
    const fields = structs.flatMap((struct) => struct.fields)
    const all = places.map((place) => defaultsAt(place, fields))
    const at = all.includes(undefined) ? all.indexOf(undefined) : all.findIndex((each) => each?.size)
    const [place, defaults] = [places[at]?.place, all[at]]
    if (!place) continue
    const isSame = (other: typeof defaults): boolean =>
      fields.every((field) => other?.get(field) === defaults?.get(field))
    const stop = (why: string): void => openDecision(definition, place, `it is given values before it is bound, ${why}`)
    if (!defaults) stop('which no default can stand for')
    else if (held.has(definition) || !all.every(isSame)) stop('but not the same ones everywhere')
    else {
      for (const [field, text] of defaults) field.tags.default = [text]
      for (const struct of structs.toReversed()) trial.mend(struct, definition.notes)
      if ([...defaults.keys()].some(({ tags }) => !tags.default)) stop('which are refused as defaults')
    }
  }
}
