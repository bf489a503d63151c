// The encoders of `union` and `either`. Each picks one member from the handler's value.
import { labelOf } from '../../descriptor/descriptors.js'
import { heldKindOf } from '../../model/either.js'
import type { Parent } from '../../model/memo.js'
import { expectedBy } from '../../schema/either-schema.js'
import type { Direction } from '../../schema/one-sided.js'
import type { Choice, EitherSchema, ObjectSchema, UnionSchema, Variant } from '../../schema/struct-schema.js'
import type { Node } from '../../tags/schema-extras.js'
import { fieldOf, hasFields, refuseMisnamed } from './given-forms.js'
import { Mismatch, thrower, type Write } from './mismatch.js'

export function variantOf({ variants }: UnionSchema, value: Parent): Variant | undefined {
  return variants.find(({ name, tag }) => value[tag.field.name] === name)
}

export function unionEncoder(schema: UnionSchema, encoderFor: (object: ObjectSchema) => Write): Write {
  const { descriptor, variants } = schema
  const encoders = new Map(variants.map((variant) => [variant, encoderFor(variant.object)]))
  const fail = thrower(
    `${labelOf(descriptor)}: ${descriptor.key} must be one of ${variants.map(({ name }) => name).join(', ')}`,
  )
  return (value) => {
    const variant = value ? variantOf(schema, value as Parent) : undefined
    if (variant) return encoders.get(variant)?.(value)
    for (const { object, tag } of hasFields(value) ? variants : []) {
      try {
        refuseMisnamed(value as Parent, object, tag)
      } catch (thrown) {
        throw Mismatch.under(thrown, tag.field.name)
      }
    }
    fail(value)
  }
}

/** The function gives undefined for a value that picks no member, or several. */
export function choicePicker({ choices }: EitherSchema, direction: Direction): (value: unknown) => Choice | undefined {
  const candidates = choices.map((choice) => {
    const names = choice.keys[direction].map(({ field }) => field.name)
    // A request's keys differ on the wire, but another member may have the same name for a field.
    const others = choices.flatMap((other) => (other === choice ? [] : other.objects))
    const own = names.filter((name) => !others.some(({ descriptor }) => Object.hasOwn(descriptor.fields, name)))
    return { choice, names: own.length > 0 ? own : names }
  })

  function pickedAs(look: 'held' | 'json', kind: string, value: unknown): typeof candidates {
    const having = (isThere: (entry: unknown) => boolean): typeof candidates =>
      candidates.filter(
        ({ choice, names }) =>
          choice[look] === kind &&
          (names.length === 0 || names.some((name) => isThere(fieldOf(value as Parent, name)))),
      )
    // A database row has null in the columns of the other members.
    const filled = having((entry) => entry !== undefined && entry !== null)
    return filled.length > 0 ? filled : having((entry) => entry !== undefined)
  }

  return (value) => {
    const kind = heldKindOf(value)
    const held = pickedAs('held', kind, value)
    const picked = held.length > 0 ? held : pickedAs('json', kind === 'Date' ? 'string' : kind, value)
    return picked.length === 1 ? picked[0]?.choice : undefined
  }
}

export function eitherEncoder(schema: EitherSchema, direction: Direction, encoderFor: (node: Node) => Write): Write {
  const pick = choicePicker(schema, direction)
  const encoders = new Map<Choice | undefined, Write>(schema.choices.map((choice) => [choice, encoderFor(choice.node)]))
  const fail = thrower(`${labelOf(schema.descriptor)} must be ${expectedBy(schema, direction, true)}`)
  return (value) => (encoders.get(pick(value)) ?? fail)(value)
}
