// Writes a DTO's fields as the texts of parameters or of a form.
import isEqual from 'fast-deep-equal'
import type { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS } from '../codec/decoding.js'
import { encodersOf } from '../codec/encode/encoder.js'
import { labelOf } from '../descriptor/descriptors.js'
import type { Member, ObjectSchema } from '../schema/struct-schema.js'
import { nameFolder } from '../text/nested-names.js'
import { declaredNames, takesAnyName, writeStyled, type Pair, type ParameterReader } from '../text/parameter.js'
import type { Shape } from '../text/text-shape.js'
import { addText, emptyTexts, type Texts } from '../text/texts.js'
import { isRecord, own } from '../util/records.js'
import { once } from '../util/remember.js'

/** Gives a function that checks the types of some of a DTO's members, and gives their JSON by key. */
export function jsonWriter(object: ObjectSchema, members: readonly Member[], codec: Codec): (value: unknown) => Texts {
  const beside = object.members.filter(({ field }) => !members.some((member) => member.field === field))
  const encode = once(() =>
    encodersOf(codec, 'input').composite(codec.schemas.assemble(object.descriptor, members, beside)),
  )
  return (value) => JSON.parse(encode()(value)) as Texts
}

/** Whether the server makes this null, `[]` or `{}` of a field that is not sent. Elsewhere, `ids: []` is not no `ids`. */
export function isImplied(json: unknown, { node, field: { reading } }: Member): boolean {
  return !reading.partial && (node.default === undefined ? reading.byGo : isEqual(node.default, json))
}

/** Text cannot spell null, `[]` or `{}`. They are left out where they are implied. */
function withoutBlanks(json: unknown, shape: Shape | undefined, member: Member | undefined): unknown {
  if (typeof json !== 'object' || (json === null && shape?.blank === 'null')) return json
  let kept = json
  if (isRecord(json) && shape?.form === 'object' && shape.object) {
    const { properties, object } = shape
    const entries = Object.entries(json).map(([key, entry]) => {
      const inner = object.members.find((each) => each.key === key)
      return [key, withoutBlanks(entry, properties.get(key), inner)]
    })
    kept = Object.fromEntries(entries.filter(([, entry]) => entry !== undefined))
  }
  if (kept !== null && Object.keys(kept).length > 0) return kept
  return member && isImplied(kept, member) ? undefined : kept
}

/**
 * Gives a function that writes the parameters of one place, and reads them back as the server will.
 * It throws where they would arrive changed, as `['a|b']` does in the style pipeDelimited.
 */
export function pairsWriter(parameters: readonly ParameterReader[]): (json: Texts) => Pair[] {
  const isQuery = parameters[0]?.location === 'query'
  const fold = nameFolder({ declared: declaredNames(parameters), hasMap: parameters.some(takesAnyName) })
  return (json) => {
    const values = parameters.map(({ member, shape }) => withoutBlanks(own(json, member.key), shape, member))
    const pairs = parameters.flatMap((each, at) => (values[at] === undefined ? [] : writeStyled(values[at], each)))
    const sent = emptyTexts()
    // HTTP drops the spaces around a header.
    for (const [name, text] of pairs) addText(sent, name, parameters[0]?.location === 'header' ? text.trim() : text)
    const texts = isQuery ? fold(sent, DEFAULT_LIMITS.maxDepth) : sent
    const changed = parameters.find(({ read }, at) => !isEqual(read(texts), values[at]))
    if (!changed) return pairs
    const { field } = changed.member
    throw new TypeError(
      `${labelOf(field.context.dto)}: field ${field.name} has a value that would arrive changed as text in style ${changed.style}`,
    )
  }
}

const escaped = ([name, text]: Pair): string => `${encodeURIComponent(name)}=${encodeURIComponent(text)}`

export const joinPairs = (pairs: readonly Pair[], joint = '&'): string => pairs.map(escaped).join(joint)

/** The keys that `additionalProperties=true` has let in. */
export function otherPairs(json: Texts, { members }: ObjectSchema): Pair[] {
  return Object.entries(json).flatMap(([key, entry]) => {
    if (members.some((member) => member.key === key)) return []
    return [entry].flat().map((text): Pair => {
      if (typeof text === 'string') return [key, text]
      throw new TypeError(`the undeclared field ${key} travels as text, and so must be a string`)
    })
  })
}
