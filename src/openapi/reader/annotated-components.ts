import { Union, type Composite } from '../../descriptor/descriptors.js'
import { innermost } from '../../model/walk.js'
import type { JsonSchema } from '../../schema/json-schema.js'
import type { Direction } from '../../schema/one-sided.js'
import {
  isOnSide,
  type CompositeSchema,
  type Member,
  type ObjectSchema,
  type Side,
  type Variant,
} from '../../schema/struct-schema.js'
import { IN_JSON, type Position } from '../../schema/view.js'
import { EXTRAS, extrasOf, type Node } from '../../tags/schema-extras.js'
import { own } from '../../util/records.js'
import { Components, type DocumentContext } from '../components.js'
import type { Sampler } from './sampler.js'
import { sentencesOf } from './sentences.js'

/** Components for a reader: rules in words, and examples that pass. */
export class AnnotatedComponents extends Components {
  readonly #forms = new Set<CompositeSchema>()

  /** `isForUi`: the copy that only Swagger UI sees, which need not serve a program. */
  constructor(
    context: DocumentContext,
    side: Side,
    readonly samplers: Readonly<Record<Direction, Sampler>>,
    readonly isForUi: boolean,
  ) {
    super(context, side)
  }

  /** A component for both directions shows a request. */
  get #direction(): Direction {
    return this.side === 'output' ? 'output' : 'input'
  }

  override get listsUnstated(): boolean {
    return !this.isForUi
  }

  override exampleOf(body: Node | ObjectSchema, direction: Direction): JsonSchema {
    const sampler = this.samplers[direction]
    const sample = EXTRAS in body ? undefined : sampler.object(body)
    const example = EXTRAS in body ? sampler.values(body, 'json')[0] : sample?.passes ? sample.fields : undefined
    return example === undefined ? {} : { example: this.shown(example, EXTRAS in body ? body : body.node, IN_JSON) }
  }

  protected override finished(given: JsonSchema, node: Node, position: Position): JsonSchema {
    const { 'x-validate': _told, ...rest } = given
    return super.finished(this.isForUi ? rest : given, node, position)
  }

  /** The UI fills a form from each field's own example, so a form cannot share those of JSON. */
  protected override nested(descriptor: Composite, position: Position): JsonSchema {
    if (this.isForUi && position.layout === 'form') return this.composite(descriptor, position)
    const schema = super.nested(descriptor, position)
    // Swagger UI leaves a union's key out of its sample when it finds a `mapping` behind a reference. 3.0 has no way round.
    const needsKey = this.isForUi && descriptor instanceof Union && !this.context.is30
    return needsKey ? { ...schema, discriminator: { propertyName: descriptor.key } } : schema
  }

  protected override variant(variant: Variant): JsonSchema {
    const schema = super.variant(variant)
    if (variant.object.node.examples) return schema
    // The DTO's own sample has another key, which rules may read.
    const { examples: _ofDto, ...rest } = schema
    const sample = this.samplers[this.#direction].variant(variant)
    return sample?.passes ? { ...rest, examples: [this.shown(sample.fields, variant.object.node, IN_JSON)] } : rest
  }

  override composite(descriptor: Composite, position: Position): JsonSchema {
    if (position.layout === 'form') this.#forms.add(this.schemas.composite(descriptor, 'form'))
    return super.composite(descriptor, position)
  }

  /** From the examples of its fields alone, a viewer would make up those that must be left out. */
  override object(object: ObjectSchema, isText = false): JsonSchema {
    const schema = super.object(object, isText)
    if (isText || schema.examples || this.#forms.has(object)) return schema
    const sample = this.samplers[this.#direction].object(object)
    const isLeftOut = (member: Member): boolean =>
      isOnSide(member, this.#direction) && isOnSide(member, 'docs') && !Object.hasOwn(sample?.fields ?? {}, member.key)
    const example = sample?.passes && object.members.some(isLeftOut) && this.exampleOf(object, this.#direction).example
    return example && !object.members.some((member) => innermost(extrasOf(member.node).type).kind === 'file')
      ? { ...schema, examples: [example] }
      : schema
  }

  override member(object: ObjectSchema, member: Member, isInText = false): JsonSchema {
    const { key, node, layout } = member
    const { type } = extrasOf(node)
    const isText = isInText || member.isText
    const schema = super.member(object, member, isInText)
    const words = sentencesOf(object, member, isText, this.schemas)
    if (words) schema.description = [schema.description ?? node.description, words].filter(Boolean).join('\n\n')

    const { kind } = innermost(type)
    if (kind === 'file') return schema
    // "Try it out" sends each parameter that has an example.
    const isParameter = layout === 'parameter' && !isInText
    const sampler = this.samplers[isOnSide(member, 'input') ? this.#direction : 'output']
    const sent = own(sampler.object(object, isParameter)?.fields ?? {}, key)
    const value = sent ?? (isParameter && type.kind === 'map' ? {} : undefined)
    const isInForm = this.isForUi && this.#forms.has(object)
    if (value === undefined) {
      return isInForm && !member.required ? { ...schema, examples: [type.kind === 'slice' ? [] : ''] } : schema
    }
    if (!isInForm && (node.examples || (kind === 'struct' && !isParameter))) return schema
    return { ...schema, examples: [this.shown(value, node, { layout, isText })] }
  }
}
