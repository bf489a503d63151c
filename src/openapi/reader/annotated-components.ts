import { Union, type Composite } from '../../descriptor/descriptors.js'
import { innermost } from '../../model/walk.js'
import type { JsonSchema } from '../../schema/json-schema.js'
import type { Direction } from '../../schema/one-sided.js'
import {
  isOnSide,
  type CompositeSchema,
  type Member,
  type ObjectSchema,
  type Variant,
} from '../../schema/struct-schema.js'
import { IN_JSON, type Position } from '../../schema/view.js'
import { EXTRAS, extrasOf, type Node } from '../../tags/schema-extras.js'
import { own } from '../../util/records.js'
import { type Components } from '../components.js'
import type { Sampler } from './sampler.js'
import { sentencesOf } from './sentences.js'

/** Components for a reader: rules in words, and examples that pass. */
export function annotated(
  view: Components,
  samplers: Readonly<Record<Direction, Sampler>>,
  isForUi: boolean,
): Components {
  const plain = { ...view }
  const forms = new Set<CompositeSchema>()
  // A component for both directions shows a request.
  const direction = view.side === 'output' ? 'output' : 'input'
  return Object.assign(view, {
    samplers,
    listsUnstated: !isForUi,

    exampleOf(body: Node | ObjectSchema, direction: Direction): JsonSchema {
      const sampler = samplers[direction]
      const sample = EXTRAS in body ? undefined : sampler.object(body)
      const example = EXTRAS in body ? sampler.values(body, 'json')[0] : sample?.passes ? sample.fields : undefined
      return example === undefined ? {} : { example: view.shown(example, EXTRAS in body ? body : body.node, IN_JSON) }
    },

    node(node: Node, position: Position): JsonSchema {
      const schema = plain.node(node, position)
      if (isForUi) delete schema['x-validate']
      return schema
    },

    /** The UI fills a form from each field's own example, so a form cannot share those of JSON. */
    nested(descriptor: Composite, position: Position): JsonSchema {
      if (isForUi && position.layout === 'form') return view.composite(descriptor, position)
      const schema = plain.nested(descriptor, position)
      // Swagger UI leaves a union's key out of its sample when it finds a `mapping` behind a reference. 3.0 has no way round.
      const needsKey = isForUi && descriptor instanceof Union && !view.context.is30
      return needsKey ? { ...schema, discriminator: { propertyName: descriptor.key } } : schema
    },

    variant(variant: Variant): JsonSchema {
      const schema = plain.variant(variant)
      if (variant.object.node.examples) return schema
      // The DTO's own sample has another key, which rules may read.
      const { examples: _ofDto, ...rest } = schema
      const sample = samplers[direction].variant(variant)
      return sample?.passes ? { ...rest, examples: [view.shown(sample.fields, variant.object.node, IN_JSON)] } : rest
    },

    composite(descriptor: Composite, position: Position): JsonSchema {
      if (position.layout === 'form') forms.add(view.schemas.composite(descriptor, 'form'))
      return plain.composite(descriptor, position)
    },

    /** From the examples of its fields alone, a viewer would make up those that must be left out. */
    object(object: ObjectSchema, isText = false): JsonSchema {
      const schema = plain.object(object, isText)
      if (isText || schema.examples || forms.has(object)) return schema
      const sample = samplers[direction].object(object)
      const isLeftOut = (member: Member): boolean =>
        isOnSide(member, direction) && isOnSide(member, 'docs') && !Object.hasOwn(sample?.fields ?? {}, member.key)
      const example = sample?.passes && object.members.some(isLeftOut) && view.exampleOf(object, direction).example
      return example && !object.members.some((member) => innermost(extrasOf(member.node).type).kind === 'file')
        ? { ...schema, examples: [example] }
        : schema
    },

    member(object: ObjectSchema, member: Member, isInText = false): JsonSchema {
      const { key, node, layout } = member
      const { type } = extrasOf(node)
      const isText = isInText || member.isText
      const schema = plain.member(object, member, isInText)
      const words = sentencesOf(object, member, isText, view.schemas)
      if (words) schema.description = [schema.description ?? node.description, words].filter(Boolean).join('\n\n')

      const { kind } = innermost(type)
      if (kind === 'file') return schema
      // "Try it out" sends each parameter that has an example.
      const isParameter = layout === 'parameter' && !isInText
      const sampler = samplers[isOnSide(member, 'input') ? direction : 'output']
      const sent = own(sampler.object(object, isParameter)?.fields ?? {}, key)
      const value = sent ?? (isParameter && type.kind === 'map' ? {} : undefined)
      const isInForm = isForUi && forms.has(object)
      if (value === undefined) {
        return isInForm && !member.required ? { ...schema, examples: [type.kind === 'slice' ? [] : ''] } : schema
      }
      if (!isInForm && (node.examples || (kind === 'struct' && !isParameter))) return schema
      return { ...schema, examples: [view.shown(value, node, { layout, isText })] }
    },
  })
}

export const isAnnotated = (view: Components): view is Components & { samplers: Record<Direction, Sampler> } =>
  'samplers' in view
