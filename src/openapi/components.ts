import { Dto, NamedType, Union, type Composite, type Named } from '../descriptor/descriptors.js'
import { isEither, ownTypeOf, scalarOf } from '../model/type.js'
import { innermost } from '../model/walk.js'
import { Definitions, toDraft2020 } from '../schema/draft-2020.js'
import { Inlining } from '../schema/inlining.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Direction } from '../schema/one-sided.js'
import { Policy } from '../schema/policy.js'
import type { CompositeSchema, EitherSchema, ObjectSchema, UnionSchema } from '../schema/struct-schema.js'
import { IN_JSON, View, orNull, type Position } from '../schema/view.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { isJsonInForm, layoutInside, perLayout, travels, wireName, type Layout } from '../tags/wire-name.js'
import { walk } from '../util/walk.js'
import { toOpenApi30, toOpenApi31 } from './dialect.js'
import { sampleFor } from './sample.js'
import { addedTo } from './type-reference.js'

/** Operations, like schemas, are open-ended JSON. */
export type Operation = JsonSchema

const PREFIX = '#/components/schemas/'

/** Writes schemas for one document, and gathers the components that they refer to. */
export class Components extends View {
  readonly #named = new Map<string, Named>()
  /** Components whose names are ours to choose: recursive schemas without a name, and the 400. */
  readonly #others: Definitions
  readonly #inlining = new Inlining<CompositeSchema>()
  /** Those that cannot be written in place: they hold themselves, or there was no more room. */
  readonly #apart = new Set<CompositeSchema>()
  readonly #sameAsJson = perLayout(() => new Map<Dto, boolean>())

  constructor(
    policy: Policy,
    readonly is30: boolean,
    isNameTaken: (name: string) => boolean,
  ) {
    super(policy, 'docs')
    this.#others = new Definitions(PREFIX, isNameTaken)
  }

  /** A schema of this view, as the document spells it. */
  spell(schema: JsonSchema): JsonSchema {
    return this.#inDialect(toDraft2020(schema, this.#others))
  }

  /** Whether checks that no keyword states go in `x-validate`. */
  get listsUnstated(): boolean {
    return true
  }

  /** What stands beside the schema of a JSON body, as its example. */
  exampleOf(_body: Node | ObjectSchema, _direction: Direction): JsonSchema {
    return {}
  }

  shared(key: string, name: string, make: () => JsonSchema): JsonSchema {
    return { $ref: this.#others.refer(key, name, make) }
  }

  /** Every component that has been referred to, by name. */
  all(): Map<string, JsonSchema> {
    const all = new Map<string, JsonSchema>()
    // Writing one may name more; a Map's iterator sees those too.
    for (const [name, descriptor] of this.#named) all.set(name, this.spell(this.#component(descriptor)))
    for (const [name, schema] of this.#others.schemas) all.set(name, this.#inDialect(schema))
    return all
  }

  protected override finished(given: JsonSchema, node: Node, { layout, isText }: Position): JsonSchema {
    // On a parameter, an example would be sent by every "Try it out".
    const sample = layout === 'parameter' ? undefined : sampleFor(node, this.is30, isText)
    const schema = sample === undefined ? given : { ...given, examples: [sample] }
    const named = ownTypeOf(extrasOf(node).type)?.descriptor
    const added = named && addedTo(this.#component(named), schema)
    if (!named || !added) return schema
    if (!this.#named.has(named.name)) this.#named.set(named.name, named)
    return { $ref: PREFIX + named.name, ...added }
  }

  protected nested(descriptor: Composite, given: Position): JsonSchema {
    const asInJson = this.#looksAsInJson(descriptor, given)
    if (asInJson && descriptor.name !== undefined) {
      if (!this.#named.has(descriptor.name)) this.#named.set(descriptor.name, descriptor)
      const $ref = PREFIX + descriptor.name
      // Swagger UI leaves a union's key out of its sample when it finds a `mapping` behind a reference. 3.0 has no way round.
      return descriptor instanceof Union && !this.is30
        ? { $ref, discriminator: { propertyName: descriptor.key } }
        : { $ref }
    }
    const key = this.schemas.composite(descriptor, asInJson ? 'json' : given.layout)
    if (this.#inlining.isOpen(key) || this.#inlining.isFull) this.#apart.add(key)
    if (this.#apart.has(key)) {
      const write = (): JsonSchema => (asInJson ? this.#component(descriptor) : this.composite(descriptor, given))
      return { $ref: this.#others.refer(key, 'Inline', () => toDraft2020(write(), this.#others)) }
    }
    return this.#inlining.within(key, () => this.composite(descriptor, given))
  }

  protected override union({ descriptor: { key }, variants }: UnionSchema): JsonSchema {
    const branches = variants.map(({ name, object }) => ({ name, schema: this.nested(object.descriptor, IN_JSON) }))
    const mapping = branches.filter(({ schema }) => schema.$ref).map(({ name, schema }) => [name, schema.$ref])
    return {
      oneOf: branches.map(({ name, schema }) => ({
        title: name,
        allOf: [schema, { type: 'object', properties: { [key]: { type: 'string', const: name } }, required: [key] }],
      })),
      discriminator: { propertyName: key, ...(mapping.length > 0 && { mapping: Object.fromEntries(mapping) }) },
    }
  }

  protected override either(schema: EitherSchema, position: Position): JsonSchema {
    const { anyOf, ...rest } = super.either(schema, position)
    return { oneOf: anyOf, ...rest }
  }

  #component(descriptor: Named): JsonSchema {
    if (descriptor instanceof NamedType) {
      const node = this.schemas.field(this.schemas.vocabulary.parseType(descriptor))
      const { type } = extrasOf(node)
      // Whether a value may be null, is filled in or is private shows on each field.
      const extras = { ...extrasOf(node), required: type.kind !== 'any' || isEither(type) }
      const { default: _default, writeOnly: _writeOnly, ...schema } = this.node({ ...node, [EXTRAS]: extras }, IN_JSON)
      return schema
    }
    const schema = this.composite(descriptor, IN_JSON)
    return this.schemas.isNullable(descriptor, 'json') ? orNull(schema) : schema
  }

  /** A component shows a DTO's JSON. Where a form or a parameter has other fields, names or spellings, it is written in place. */
  #looksAsInJson(root: Composite, position: Position): boolean {
    if ((position.layout === 'json' && !position.isText) || !(root instanceof Dto)) return true
    const met = perLayout(() => new Set<Dto>())
    let isSame = true
    walk<[Dto, Layout]>([root, position.layout], ([dto, layout]) => {
      const known = this.#sameAsJson[layout].get(dto)
      isSame &&= known !== false
      if (!isSame || known || met[layout].has(dto)) return []
      met[layout].add(dto)
      return this.schemas.vocabulary.parse(dto).fields.flatMap((field): [Dto, Layout][] => {
        isSame &&=
          travels(field, layout) === travels(field, 'json') && wireName(field, layout) === wireName(field, 'json')
        if (!travels(field, layout) || (layout === 'form' && isJsonInForm(field))) return []
        const type = innermost(field.dataType)
        isSame &&= !scalarOf(type)?.spelling
        return type.is === 'struct' ? [[type.descriptor, layoutInside(layout, field)]] : []
      })
    })
    for (const [layout, dtos] of Object.entries(isSame ? met : { [position.layout]: [root] })) {
      for (const dto of dtos) this.#sameAsJson[layout as Layout].set(dto, isSame)
    }
    return isSame
  }

  #inDialect(schema: JsonSchema): JsonSchema {
    const in31 = toOpenApi31(schema)
    // Through JSON, so that the document shares no object with the server.
    return JSON.parse(JSON.stringify(this.is30 ? toOpenApi30(in31) : in31))
  }
}
