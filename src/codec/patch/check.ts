// Judges a patched record by `required`, `requires` and the rules about other fields.
import { bare, compositeOf, ownTypeOf } from '../../model/type.js'
import { emptyAsNil, isZero, type Parent } from '../../model/zero.js'
import { absentSteps, type Step } from '../../rules/rule-plan.js'
import type { Policy } from '../../schema/policy.js'
import { dependenciesOn, goesIn, isDemanded, type Member, type ObjectSchema } from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import { isRecord, own } from '../../util/records.js'
import { issueOf } from '../decode/value-writer.js'
import { REQUIRED, requiredBy, type Decoding, type Path } from '../decoding.js'
import { choicePicker, fieldOf, variantOf } from '../encode/given-forms.js'
import { ruleView } from './rule-view.js'

export interface Merged {
  readonly object: ObjectSchema
  readonly record: Parent
  readonly changes: Parent
  /** Nothing was stored, so the changes are all there is. */
  readonly isNew: boolean
}

const isNil = (value: unknown): value is null | undefined => value === undefined || value === null

const readsOthers = ({ reads }: Step): boolean => Boolean(reads?.length)

function hasRulesOnOthers(node: Node): boolean {
  const { steps, keySteps = [], item } = extrasOf(node)
  return [...steps, ...keySteps].some(readsOthers) || (item !== undefined && hasRulesOnOthers(item))
}

/** `start` is the count of issues from before this object was merged. */
export function checkMerged(merged: Merged, policy: Policy, decoding: Decoding, start: number): void {
  const { object, record, changes, isNew } = merged
  const isSent = (name: string): boolean => own(changes, name) !== undefined
  const held = ({ field }: Member): unknown => fieldOf(record, field.name)
  // A password is stored as a hash under another key, so its absence says nothing.
  const isUnknown = (member: Member): boolean =>
    !isNew && !goesIn(member, 'output') && !isSent(member.field.name) && isNil(held(member))
  // Null is a value only where a request may send it. Elsewhere it is an empty column.
  const isAbsent = (member: Member): boolean =>
    held(member) === undefined || (held(member) === null && !policy.judge.accepts(member.node, member.layout, null))
  const isJudged = (member: Member): boolean => !isUnknown(member) && !decoding.failedAt(start, [member.key])
  const byName = new Map(object.members.map((member) => [member.field.name, member]))
  // A goStruct stores [] for a list that was never sent.
  const parent = ruleView(record, object.parsed.fields, (value, field) => {
    const member = byName.get(field.name)
    return isSent(field.name) || member?.required ? value : emptyAsNil(value, field)
  })

  function isMissing(member: Member): boolean {
    if (!goesIn(member, 'input')) return lacksReadOnly(object, member, held(member), policy)
    const { steps, required, reading } = extrasOf(member.node)
    if (!isDemanded(object, member)) return false
    if (isNil(held(member))) return isAbsent(member)
    const step = required ? steps.find(({ use }) => use.name === 'required') : undefined
    return step?.test((reading.byGo ? parent[member.field.name] : held(member)) as never, parent) === false
  }

  function runSteps(steps: readonly Step[], value: unknown, path: Path): void {
    const counts = (step: Step): boolean =>
      readsOthers(step) && (step.reads ?? []).flatMap((name) => byName.get(name) ?? []).every(isJudged)
    const stop = isNil(value)
      ? absentSteps(steps).find((step) => counts(step) && !step.whenAbsent?.(parent, decoding.memo))
      : steps.find((step) => (step.omits || counts(step)) && !step.test(value as never, parent, decoding.memo))
    if (stop && !stop.omits) decoding.fail(issueOf(stop), path)
  }

  /** After `dive`, the rules of items and keys read the same parent. */
  function runRules(node: Node, value: unknown, path: Path): void {
    const { steps, keySteps = [], item, type } = extrasOf(node)
    const [before, collection] = [decoding.count, bare(type)]
    runSteps(steps, value, path)
    if (!item || isNil(value) || decoding.count > before) return
    for (const [key, each] of Object.entries(value)) {
      if (decoding.full) return
      if (collection.is === 'map') runSteps(keySteps, collection.key.read(key), [...path, key])
      runRules(item, each, [...path, key])
    }
  }

  for (const member of object.members) {
    if (isJudged(member) && isMissing(member)) decoding.fail(REQUIRED, [member.key])
  }
  for (const member of object.members) {
    // As in a request. A readOnly `paidAt` with `required_if` is the handler's to set.
    if (!goesIn(member, 'input') || (member.field.reading.partial && held(member) === undefined)) continue
    if (hasRulesOnOthers(member.node) && isJudged(member)) {
      runRules(member.node, parent[member.field.name], [member.key])
    }
  }
  for (const [trigger, needed] of dependenciesOn(object, 'input')) {
    const { name, reading, dataType } = trigger.field
    // A default or a zero that was filled in asks for nothing.
    const mayBeFilled = trigger.node.default !== undefined || (reading.byGo && isZero(parent[name], dataType))
    const isTriggered = !isNil(held(trigger)) && (isSent(name) || !mayBeFilled)
    if (isTriggered && isJudged(needed) && isAbsent(needed) && parent[needed.field.name] === undefined) {
      decoding.fail(requiredBy(trigger.wire), [needed.key])
    }
  }
}

function lacksReadOnly(object: ObjectSchema, member: Member, value: unknown, policy: Policy): boolean {
  if (!isNil(value) || policy.writeAbsent(object, member) !== 'refuse') return false
  return value === undefined || policy.writeNull(member.node, member.layout) !== 'null'
}

/** A value that was replaced has passed as a request. But a new item without its readOnly `id` could never be sent. */
export function checkReplaced(node: Node, value: unknown, path: Path, policy: Policy, decoding: Decoding): void {
  const { type: declared, item } = extrasOf(node)
  if (typeof value !== 'object' || value === null || ownTypeOf(declared)?.conversion) return
  const descend = (inner: Node, part: unknown, ...keys: Path): void =>
    checkReplaced(inner, part, [...path, ...keys], policy, decoding)
  if (item) for (const [key, each] of Object.entries(value)) descend(item, each, key)
  const descriptor = compositeOf(declared)
  if (!descriptor) return

  const schema = policy.schemas.composite(descriptor, 'json')
  if (schema.is === 'either') {
    const choice = choicePicker(schema, 'both')(value)
    return choice && descend(choice.node, value)
  }
  if (!isRecord(value)) return
  const object = schema.is === 'union' ? variantOf(schema, value)?.object : schema
  for (const member of object?.members ?? []) {
    const part = fieldOf(value, member.field.name)
    if (object && !goesIn(member, 'input') && lacksReadOnly(object, member, part, policy)) {
      decoding.fail(REQUIRED, [...path, member.key])
    } else descend(member.node, part, member.key)
  }
}
