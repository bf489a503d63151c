import { NamedType, type Named } from '../descriptor/descriptors.js'
import { isEither, ownTypeOf, scalarOf } from '../model/type.js'
import { toOpenApi30, toOpenApi31 } from '../schema/dialect.js'
import { toDraft2020 } from '../schema/draft-2020.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Policy } from '../schema/policy.js'
import type { Direction, OneWay } from '../schema/references.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import type { CompositeSchema, UnionSchema } from '../schema/struct-schema.js'
import { IN_JSON, createView, orNull, type Position, type Subject, type View } from '../schema/view.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import type { ComponentSet, Identity } from './component-set.js'
import { JsonLikeness, addedTo, orEmpty, refusedEmpty } from './field-schema.js'
import { sampleFor } from './reader/candidates.js'

/** Operations, like schemas, are open-ended JSON. */
export type Operation = JsonSchema

/** The views that write requests and responses. They are one, unless the components are split. */
export type Views = Readonly<Record<OneWay, Components>>

export interface DocumentContext {
  readonly policy: Policy
  readonly set: ComponentSet
  readonly is30: boolean
  readonly is32: boolean
  /** Has the last word on the schema of each object, member and variant. */
  readonly onSchema?: (schema: JsonSchema, subject: Subject, view: Components) => JsonSchema
}

/** Where a named type stands when it is in no field. */
const AS_COMPONENT: Position = { layout: 'json' }

const capitalised = (text: string): string =>
  text.replace(/(?:^|[^A-Za-z\d]+)(.?)/gs, (_, first: string) => first.toUpperCase())

/** Writes schemas for one document, and gathers the components that they refer to. */
export interface Components extends View {
  readonly context: DocumentContext
  readonly direction: Direction
  readonly policy: Policy
  readonly schemas: SchemaBuilder
  /** A schema of this view, as the document spells it. */
  spell(schema: JsonSchema): JsonSchema
  /** The schema of one item of a stream. */
  item(node: Node): JsonSchema
  /** A reference to a component. */
  refer(identity: Identity, build: () => JsonSchema): JsonSchema
  named(descriptor: Named): JsonSchema
}

export function createComponents(context: DocumentContext, direction: Direction): Components {
  const { policy, set, is30, onSchema } = context
  const { schemas } = policy
  const likeJson = new JsonLikeness(schemas.vocabulary)
  /** The DTOs that got a component only because they hold themselves, or found no room. */
  const apart = new Set<CompositeSchema>()

  const view: View = createView(policy, {
    direction,
    isDocument: true,
    choice: 'oneOf',
    isApart(descriptor, position) {
      const asInJson = likeJson.holds(descriptor, position)
      if (asInJson && descriptor.name !== undefined) return true
      return apart.has(schemas.composite(descriptor, asInJson ? 'json' : position.layout))
    },
    refer(descriptor, position) {
      const asInJson = likeJson.holds(descriptor, position)
      if (asInJson && descriptor.name !== undefined) return named(descriptor)
      const key = schemas.composite(descriptor, asInJson ? 'json' : position.layout)
      apart.add(key)
      return refer({ key, name: 'Inline' }, () =>
        asInJson ? component(descriptor) : view.composite(descriptor, position),
      )
    },
    union,
    finish,
    onSchema: (schema, subject) => onSchema?.(schema, subject, components) ?? schema,
  })

  function spell(schema: JsonSchema): JsonSchema {
    const refer = (key: unknown, name: string, build: () => JsonSchema): string =>
      set.refer({ key, name }, direction, () => inDialect(build()))
    return inDialect(toDraft2020(schema, { refer }, direction))
  }

  function refer(identity: Identity, build: () => JsonSchema): JsonSchema {
    return { $ref: set.refer(identity, direction, () => spell(build())) }
  }

  function named(descriptor: Named): JsonSchema {
    const name = descriptor.name as string
    return refer({ key: name, name, isFixed: true }, () => component(descriptor))
  }

  function finish(given: JsonSchema, node: Node, position: Position): JsonSchema {
    const { layout, isText, isItem = false } = position
    // On a parameter, an example would be sent by every "Try it out".
    const sample = layout === 'parameter' ? undefined : sampleFor(node, is30, isText)
    const whole = sample === undefined ? given : { ...given, examples: [sample] }
    const type = ownTypeOf(extrasOf(node).type)?.descriptor
    const added = type && addedTo(component(type), whole)
    const schema = type && added ? { ...named(type), ...added } : whole

    const isRespelt = isText && scalarOf(extrasOf(node).type)?.spelling
    const empty = direction === 'output' && !isRespelt && position !== AS_COMPONENT ? refusedEmpty(node) : undefined
    return empty !== undefined && policy.maySendEmpty(node, isItem) ? orEmpty(schema, empty) : schema
  }

  /** Generators need each branch to be the very reference that the discriminator names. */
  function union({ descriptor, variants }: UnionSchema): JsonSchema {
    const mapping = variants.map((variant) => {
      const { name, object } = variant
      const variantOf = object.descriptor.name
      const key = JSON.stringify(variantOf === undefined ? [descriptor.name, name] : [variantOf, descriptor.key, name])
      const identity = { key, name: descriptor.name + capitalised(name), variantOf }
      return [name, refer(identity, () => view.variant(variant)).$ref as string] as const
    })
    return {
      oneOf: mapping.map(([, $ref]) => ({ $ref })),
      discriminator: { propertyName: descriptor.key, mapping: Object.fromEntries(mapping) },
    }
  }

  function component(descriptor: Named): JsonSchema {
    if (!(descriptor instanceof NamedType)) {
      const schema = view.composite(descriptor, IN_JSON)
      return schemas.isNullable(descriptor, 'json') ? orNull(schema) : schema
    }
    const node = schemas.field(schemas.vocabulary.parseType(descriptor))
    const { type } = extrasOf(node)
    // Whether a value may be null or empty, is filled in or is private shows on each field.
    const itself = { ...node, [EXTRAS]: { ...extrasOf(node), required: type.kind !== 'any' || isEither(type) } }
    const { default: _default, writeOnly: _writeOnly, ...schema } = view.node(itself, AS_COMPONENT)
    return schema
  }

  function inDialect(schema: JsonSchema): JsonSchema {
    const in31 = toOpenApi31(schema)
    // Through JSON, so that the document shares no object with the server.
    return JSON.parse(JSON.stringify(is30 ? toOpenApi30(in31) : in31))
  }

  const item = (node: Node): JsonSchema => spell(view.node(node, { ...IN_JSON, isItem: true }))
  const components: Components = {
    ...view,
    context,
    direction,
    policy,
    schemas,
    spell,
    item,
    refer,
    named,
  }
  return components
}
