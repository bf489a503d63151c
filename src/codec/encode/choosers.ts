// The encoders of `union` and `either`. Each picks one member from the handler's value.
import { labelOf } from '../../descriptor/descriptors.js'
import { heldKindOf } from '../../model/either.js'
import type { Parent } from '../../model/memo.js'
import { expectedBy } from '../../schema/either-schema.js'
import type { Travel } from '../../schema/one-sided.js'
import type { EitherSchema, ObjectSchema, UnionSchema } from '../../schema/struct-schema.js'
import type { Node } from '../../tags/schema-extras.js'
import { isRecord } from '../../util/records.js'
import { fieldOf, viaToJSON } from './given-forms.js'
import { thrower, type Write } from './mismatch.js'

export function unionEncoder(
  { descriptor, variants }: UnionSchema,
  encoderFor: (object: ObjectSchema) => Write,
): Write {
  const encoders = variants.map(({ name, tag, object }) => ({
    name,
    field: tag.field.name,
    encode: encoderFor(object),
  }))
  const fail = thrower(
    `${labelOf(descriptor)}: ${descriptor.key} must be one of ${variants.map(({ name }) => name).join(', ')}`,
  )
  function writes(value: unknown): boolean {
    const picked = encoders.find(({ name, field }) => (value as Parent | undefined)?.[field] === name)
    picked?.encode(value)
    return picked !== undefined
  }
  return (value) => writes(value) || writes(viaToJSON(value)) || fail(value)
}

export function eitherEncoder(schema: EitherSchema, travel: Travel, encoderFor: (node: Node) => Write): Write {
  const choices = schema.choices.map((choice) => {
    const names = choice.keys[travel].map(({ field }) => field.name)
    // A request's keys differ on the wire, but another member may have the same name for a field.
    const others = schema.choices.flatMap((other) => (other === choice ? [] : other.objects))
    const own = names.filter((name) => !others.some(({ descriptor }) => Object.hasOwn(descriptor.fields, name)))
    return {
      json: choice.json,
      held: choice.held,
      names: own.length > 0 ? own : names,
      encode: encoderFor(choice.node),
    }
  })
  const fail = thrower(`${labelOf(schema.descriptor)} must be ${expectedBy(schema, travel, true)}`)

  function writesAs(look: 'held' | 'json', value: unknown): boolean {
    const kind = heldKindOf(value)
    const having = (isThere: (entry: unknown) => boolean): typeof choices =>
      choices.filter(
        ({ [look]: wanted, names }) =>
          wanted === kind && (names.length === 0 || names.some((name) => isThere(fieldOf(value as Parent, name)))),
      )
    // A database row has null in the columns of the other members.
    const filled = having((entry) => entry !== undefined && entry !== null)
    const picked = filled.length > 0 ? filled : having((entry) => entry !== undefined)
    if (picked.length > 1) fail(value)
    picked[0]?.encode(value)
    return picked.length === 1
  }

  return (value) => {
    const json = viaToJSON(value)
    // An id or a decimal from a database is an object only until its `toJSON`.
    const held = heldKindOf(value) === 'object' && !isRecord(json) ? json : value
    return writesAs('held', held) || writesAs('json', json) || fail(value)
  }
}
