import { NamedType, type Composite, type Named } from '../descriptor/descriptors.js'
import { isEither, ownTypeOf, scalarOf } from '../model/type.js'
import { toOpenApi30, toOpenApi31 } from '../schema/dialect.js'
import { toDraft2020 } from '../schema/draft-2020.js'
import { Inlining } from '../schema/inlining.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Direction } from '../schema/one-sided.js'
import type { Policy } from '../schema/policy.js'
import type { CompositeSchema, EitherSchema, ObjectSchema, Side, UnionSchema } from '../schema/struct-schema.js'
import { IN_JSON, View, orNull, type Position } from '../schema/view.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import type { ComponentSet, Identity } from './component-set.js'
import { orEmpty, refusedEmpty } from './empty-value.js'
import { JsonLikeness } from './json-likeness.js'
import { sampleFor } from './sample.js'
import { addedTo } from './type-reference.js'

/** Operations, like schemas, are open-ended JSON. */
export type Operation = JsonSchema

/** The views that write requests and responses. They are one, unless the components are split. */
export type Views = Readonly<Record<Direction, Components>>

export interface DocumentContext {
  readonly policy: Policy
  readonly set: ComponentSet
  readonly is30: boolean
  readonly is32: boolean
}

/** Where a named type stands when it is in no field. */
const AS_COMPONENT: Position = { layout: 'json' }

const capitalised = (text: string): string =>
  text.replace(/(?:^|[^A-Za-z\d]+)(.?)/gs, (_, first: string) => first.toUpperCase())

/** Writes schemas for one document, and gathers the components that they refer to. */
export class Components extends View {
  readonly #inlining = new Inlining<CompositeSchema>()
  /** Those that cannot be written in place: they hold themselves, or there was no more room. */
  readonly #apart = new Set<CompositeSchema>()
  readonly #likeJson = new JsonLikeness(this.schemas.vocabulary)

  constructor(
    readonly context: DocumentContext,
    side: Side,
  ) {
    super(context.policy, side, true)
  }

  /** A schema of this view, as the document spells it. */
  spell(schema: JsonSchema): JsonSchema {
    const refer = (key: unknown, name: string, build: () => JsonSchema): string =>
      this.context.set.refer({ key, name }, this.side, () => this.#inDialect(build()))
    return this.#inDialect(toDraft2020(schema, { refer }, this.side === 'docs' ? undefined : this.side))
  }

  /** The schema of one item of a stream. */
  item(node: Node): JsonSchema {
    return this.spell(this.node(node, { ...IN_JSON, isItem: true }))
  }

  /** Whether checks that no keyword states go in `x-validate`. */
  get listsUnstated(): boolean {
    return true
  }

  /** What stands beside the schema of a JSON body, as its example. */
  exampleOf(_body: Node | ObjectSchema, _direction: Direction): JsonSchema {
    return {}
  }

  /** A reference to a component. */
  refer(identity: Identity, build: () => JsonSchema): JsonSchema {
    return { $ref: this.context.set.refer(identity, this.side, () => this.spell(build())) }
  }

  named(descriptor: Named): JsonSchema {
    const name = descriptor.name as string
    return this.refer({ key: name, name, isFixed: true }, () => this.#component(descriptor))
  }

  protected override finished(given: JsonSchema, node: Node, position: Position): JsonSchema {
    const { layout, isText, isItem = false } = position
    // On a parameter, an example would be sent by every "Try it out".
    const sample = layout === 'parameter' ? undefined : sampleFor(node, this.context.is30, isText)
    const whole = sample === undefined ? given : { ...given, examples: [sample] }
    const named = ownTypeOf(extrasOf(node).type)?.descriptor
    const added = named && addedTo(this.#component(named), whole)
    const schema = named && added ? { ...this.named(named), ...added } : whole

    const isRespelt = isText && scalarOf(extrasOf(node).type)?.spelling
    const empty = this.side === 'output' && !isRespelt && position !== AS_COMPONENT ? refusedEmpty(node) : undefined
    return empty !== undefined && this.policy.maySendEmpty(node, isItem) ? orEmpty(schema, empty) : schema
  }

  protected nested(descriptor: Composite, given: Position): JsonSchema {
    const asInJson = this.#likeJson.holds(descriptor, given)
    if (asInJson && descriptor.name !== undefined) return this.named(descriptor)
    const key = this.schemas.composite(descriptor, asInJson ? 'json' : given.layout)
    if (this.#inlining.isOpen(key) || this.#inlining.isFull) this.#apart.add(key)
    const write = (): JsonSchema => (asInJson ? this.#component(descriptor) : this.composite(descriptor, given))
    return this.#apart.has(key)
      ? this.refer({ key, name: 'Inline' }, write)
      : this.#inlining.within(key, () => this.composite(descriptor, given))
  }

  /** Generators need each branch to be the very reference that the discriminator names. */
  protected override union({ descriptor, variants }: UnionSchema): JsonSchema {
    const mapping = variants.map((variant) => {
      const { name, object } = variant
      const variantOf = object.descriptor.name
      const key = JSON.stringify(variantOf === undefined ? [descriptor.name, name] : [variantOf, descriptor.key, name])
      const identity = { key, name: descriptor.name + capitalised(name), variantOf }
      return [name, this.refer(identity, () => this.variant(variant)).$ref as string] as const
    })
    return {
      oneOf: mapping.map(([, $ref]) => ({ $ref })),
      discriminator: { propertyName: descriptor.key, mapping: Object.fromEntries(mapping) },
    }
  }

  protected override either(schema: EitherSchema, position: Position): JsonSchema {
    const { anyOf, ...rest } = super.either(schema, position)
    return { oneOf: anyOf, ...rest }
  }

  #component(descriptor: Named): JsonSchema {
    if (!(descriptor instanceof NamedType)) {
      const schema = this.composite(descriptor, IN_JSON)
      return this.schemas.isNullable(descriptor, 'json') ? orNull(schema) : schema
    }
    const node = this.schemas.field(this.schemas.vocabulary.parseType(descriptor))
    const { type } = extrasOf(node)
    // Whether a value may be null or empty, is filled in or is private shows on each field.
    const itself = { ...node, [EXTRAS]: { ...extrasOf(node), required: type.kind !== 'any' || isEither(type) } }
    const { default: _default, writeOnly: _writeOnly, ...schema } = this.node(itself, AS_COMPONENT)
    return schema
  }

  #inDialect(schema: JsonSchema): JsonSchema {
    const in31 = toOpenApi31(schema)
    // Through JSON, so that the document shares no object with the server.
    return JSON.parse(JSON.stringify(this.context.is30 ? toOpenApi30(in31) : in31))
  }
}
