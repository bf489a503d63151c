import { compositeOf, innermost } from '../../model/type.js'
import { isZero, type Parent } from '../../model/zero.js'
import { refuseAsync } from '../../rules/define-rule.js'
import { MEASURES } from '../../rules/params.js'
import type { Step } from '../../rules/rule-plan.js'
import { isReadAsInGo, goesIn, misnamed, type Member, type ObjectSchema } from '../../schema/struct-schema.js'
import type { Vocabulary } from '../../tags/parsed-dto.js'
import { EXTRAS, extrasOf } from '../../tags/schema-extras.js'
import { wireName } from '../../tags/wire-name.js'
import { own, setOwn } from '../../util/records.js'
import type { Decoding, Issue } from '../decoding.js'
import type { Source } from '../source.js'

/**
 * Gives an object with each key that differs from one of `keys` only by case renamed to it, unless that was sent too.
 * `declared` are all the keys that mean themselves. Most objects have no other, and come back as they are.
 */
export function keysInAnyCase(keys: readonly string[], declared: readonly string[]): (sent: Parent) => Parent {
  const exact = new Set(declared)
  // Of two fields that differ only by case, Go fills the first.
  const byLowerCase = new Map(keys.toReversed().map((key) => [key.toLowerCase(), key]))
  return (sent) => {
    let renamed: Record<string, unknown> | undefined
    for (const key in sent) {
      const meant = exact.has(key) ? undefined : byLowerCase.get(key.toLowerCase())
      if (meant === undefined) continue
      renamed ??= { ...sent }
      renamed[key] = undefined
      if (own(sent, meant) === undefined) setOwn(renamed, meant, sent[key])
    }
    return renamed ?? sent
  }
}

/** A server sends the zero of a `goStruct`'s field whatever its rules say, so a client must take it. */
export function withZeroAllowed(member: Member): Member {
  const extras = extrasOf(member.node)
  const { type, reading, steps } = extras
  if (!reading.byGo) return member
  const skipZero: Step = {
    use: { name: 'omitzero' },
    omits: true,
    test: (value, _parent, memo) => !isZero(value, type, memo) && MEASURES[type.kind]?.of(value) !== 0,
    whenAbsent: () => false,
    message: '',
  }
  return { ...member, node: { ...member.node, [EXTRAS]: { ...extras, required: false, steps: [skipZero, ...steps] } } }
}

// What is checked once an object's fields are decoded: custom tags, and the keys that it does not declare.

export const UNKNOWN_KEY: Issue = { rule: 'additionalProperties', message: 'is not allowed' }

/** The `check` of each custom tag: on every field that has its metadata and no error yet, and last on `_`. */
export function tagChecksOf(
  { parsed, members }: ObjectSchema,
  vocabulary: Vocabulary,
): ((given: Parent, parent: Parent, decoding: Decoding, start: number) => void) | undefined {
  const checks = [...parsed.fields, ...(parsed.self ? [parsed.self] : [])].flatMap((field) =>
    [...field.metadata].flatMap(([name, meta]) => {
      const tag = vocabulary.tags.get(name)
      if (!tag?.check) return []
      const member = members.find((each) => each.field === field)
      const path = field === parsed.self ? [] : [member?.key ?? wireName(field, 'json')]
      // What a client sends for a readOnly field is dropped.
      const key = member && goesIn(member, 'input') ? member.key : undefined
      return [{ field, tag, meta, path, key }]
    }),
  )
  if (checks.length === 0) return undefined
  return (given, parent, decoding, start) => {
    for (const { field, tag, meta, path, key } of checks) {
      if (path.length === 0 ? decoding.count > start : decoding.failedAt(start, path)) continue
      decoding.attempt(start, () => {
        const value = path.length === 0 ? parent : own(parent, field.name)
        const isGiven = path.length === 0 || (key !== undefined && own(given, key) !== undefined)
        const sent = isGiven && decoding.filledDepth === 0
        const message = refuseAsync(
          tag.check?.(meta, value, { field, parent, request: decoding.request, sent }),
          `tag "${tag.name}"`,
        )
        if (typeof message === 'string') decoding.fail({ rule: tag.name, message }, path)
      })
    }
  }
}

/** Wraps the code that fills in and decodes a member, so that no field inside a default or a zero counts as sent. */
export function markFilled({ key, field }: Member, code: string, source: Source): string {
  const hasChecks = [...field.context.vocabulary.tags.values()].some((tag) => tag.check)
  if (!hasChecks || !compositeOf(innermost(field.dataType))) return code
  const isFilled = `${source.property('value', key)} === undefined`
  return `if (${isFilled}) decoding.filledDepth++; ${code} if (${isFilled}) decoding.filledDepth--;`
}

/** Code that marks `variable` as unreadable when the client sent the field name: `dryRun` for `dry_run`. */
export function markMisnamed({ node }: ObjectSchema, member: Member, variable: string, source: Source): string {
  // In an `input`, a header, a cookie or the body has a key that is not its wire name.
  const mark = member.key === member.wire && misnamed(member, { has: (name) => Object.hasOwn(node.properties, name) })
  if (!mark) return ''
  const stray = source.property('value', member.field.name)
  return `if (${variable} === undefined && ${stray} !== undefined) ${variable} = ${source.constant(mark)};`
}

type UnknownKeys = (value: Parent, decoded: Record<string, unknown>, decoding: Decoding, depth: number) => void

/** What `additionalProperties` asks for. Unset, unknown keys are simply never copied. */
export function unknownKeysOf({ node, members, parsed }: ObjectSchema): UnknownKeys | undefined {
  if (node.additionalProperties === undefined) return undefined
  const keeps = node.additionalProperties !== false
  const isExact = !members.some(({ node }) => isReadAsInGo(node))
  const declared = new Set([...members.map(({ key }) => key), ...(keeps ? parsed.fields.map(({ name }) => name) : [])])
  return (value, decoded, decoding, depth) => {
    for (const key of Object.keys(value)) {
      if (decoding.full) return
      if (declared.has(key) || value[key] === undefined) continue
      if (!keeps) decoding.fail(UNKNOWN_KEY, [key])
      else if (decoding.admits(value[key], depth + 1, [key], isExact)) setOwn(decoded, key, value[key])
    }
  }
}
