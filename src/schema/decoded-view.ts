// A JSON Schema of what a decoder gives, as `JSON.stringify` would write it.
import { bare, ownTypeOf } from '../model/type.js'
import { zeroOf } from '../model/zero.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { setOwn, withoutUndefined } from '../util/records.js'
import type { JsonSchema } from './json-schema.js'
import { StandaloneView } from './standalone-view.js'
import { isOnSide, type EitherSchema, type ObjectSchema, type Variant } from './struct-schema.js'
import { IN_JSON, type Position } from './view.js'

/** JSON cannot write a bigint, so a program must turn it into one or the other. */
const JSON_TYPES: Readonly<Record<string, unknown>> = { bigint: ['integer', 'string'] }

/** What holds of a value whatever its form. */
function wordsOf({ title, description, deprecated }: JsonSchema): JsonSchema {
  return withoutUndefined({ title, description, deprecated })
}

export class DecodedView extends StandaloneView {
  /** Above zero while it writes a field that no request sets, whose zero meets no rule. */
  #unjudged = 0

  override node(node: Node, position: Position): JsonSchema {
    const extras = extrasOf(node)
    if (ownTypeOf(extras.type)?.conversion?.decode) return wordsOf(node)
    if (this.#unjudged === 0) return super.node(node, position)
    const { readOnly: _readOnly, ...rest } = node
    return super.node({ ...rest, [EXTRAS]: { ...extras, required: false, steps: [] } }, position)
  }

  protected override finished(given: JsonSchema, node: Node): JsonSchema {
    const { type: declared, steps, reading } = extrasOf(node)
    const type = bare(declared)
    // A validator would refuse some of what the rules let through under a format, such as josé@example.com.
    const { default: _default, examples: _examples, format: _format, ...schema } = given
    const [words, zero] = [wordsOf(schema), zeroOf(type)]
    if (type.kind === 'time') return { ...words, type: 'string', format: 'date-time' }
    if (type.kind === 'bytes' || type.kind === 'file') return { ...words, type: 'object' }
    if (type.is === 'scalar' && (type.scalar.unquoted ?? type.scalar.spelling)) {
      return { ...words, type: JSON_TYPES[typeof zero] ?? typeof zero }
    }
    if (this.#unjudged > 0 && (type.kind === 'struct' || type.kind === 'any')) return words
    const skipsRules = this.#unjudged > 0 || steps.some(({ omits, use }) => omits && use.name !== 'omitnil')
    const mayBeZero = skipsRules || (reading.byGo && type.is === 'foreign')
    if (!mayBeZero || 'descriptor' in type) return schema
    const { items, additionalProperties }: JsonSchema = 'item' in type ? schema : {}
    const choices = schema.enum && [...new Set([...schema.enum, zero])]
    return withoutUndefined({ ...words, type: schema.type, enum: choices, items, additionalProperties })
  }

  override object(object: ObjectSchema): JsonSchema {
    const schema = { ...wordsOf(object.node), type: 'object', properties: {}, required: [] as string[] }
    for (const field of object.parsed.fields) {
      const member = object.members.find((each) => each.field === field && isOnSide(each, 'input'))
      if (!member && !this.policy.fillsUnsent(field)) continue
      const node = this.schemas.field(field)
      if (extrasOf(node).hidden) continue
      this.#unjudged += member ? 0 : 1
      setOwn(schema.properties, field.name, member ? this.member(object, member) : this.node(node, IN_JSON))
      this.#unjudged -= member ? 0 : 1
      const isThere = member
        ? !['rules', 'absent'].includes(this.policy.readAbsent(object, member, 'input'))
        : !ownTypeOf(field.dataType)?.conversion
      if (isThere) schema.required.push(field.name)
    }
    return { ...schema, required: schema.required.length > 0 ? schema.required : undefined }
  }

  protected override variant(variant: Variant): JsonSchema {
    return super.variant({ ...variant, tag: { ...variant.tag, key: variant.tag.field.name } })
  }

  /** The keys that pick a member are wire names. */
  protected override either(schema: EitherSchema, position: Position): JsonSchema {
    const { not: _not, ...members } = super.either(schema, position)
    return members
  }
}
