import { Dto, NamedType, type Composite, type Named } from '../descriptor/descriptors.js'
import { ownTypeOf, scalarOf } from '../model/type.js'
import { innermost } from '../model/walk.js'
import { Definitions, toDraft2020 } from '../schema/draft-2020.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Direction } from '../schema/one-sided.js'
import { Policy } from '../schema/policy.js'
import type { CompositeSchema, ObjectSchema, UnionSchema } from '../schema/struct-schema.js'
import { IN_JSON, View, orNull, type Position } from '../schema/view.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { isJsonInForm, layoutInside, travels, wireName } from '../tags/wire-name.js'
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
  readonly #open = new Set<CompositeSchema>()
  readonly #recursive = new Set<CompositeSchema>()

  constructor(
    policy: Policy,
    readonly is30: boolean,
    isNameTaken: (name: string) => boolean,
  ) {
    super(policy, 'docs')
    this.#others = new Definitions(PREFIX, isNameTaken)
  }

  /** A schema of this view, in31 for the document. */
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
    for (const [name, struct] of this.#named) all.set(name, this.spell(this.#component(struct)))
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

  protected nested(struct: Composite, given: Position): JsonSchema {
    const asInJson = this.#looksAsInJson(struct, given, new Set())
    if (asInJson && struct.name !== undefined) {
      if (!this.#named.has(struct.name)) this.#named.set(struct.name, struct)
      const $ref = PREFIX + struct.name
      // Swagger UI leaves a union's key out of its sample when it finds a `mapping` behind a reference. 3.0 has no way round.
      return struct instanceof Dto || this.is30 ? { $ref } : { $ref, discriminator: { propertyName: struct.key } }
    }
    const key = this.schemas.composite(struct, asInJson ? 'json' : given.layout)
    if (this.#open.has(key)) this.#recursive.add(key)
    if (this.#recursive.has(key)) {
      const write = (): JsonSchema => (asInJson ? this.#component(struct) : this.composite(struct, given))
      return { $ref: this.#others.refer(key, 'Inline', () => toDraft2020(write(), this.#others)) }
    }

    this.#open.add(key)
    const schema = this.composite(struct, given)
    this.#open.delete(key)
    return schema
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

  #component(struct: Named): JsonSchema {
    if (struct instanceof NamedType) {
      const node = this.schemas.field(this.schemas.vocabulary.parseType(struct))
      // Whether a value may be null, is filled in or is private shows on each field.
      const extras = { ...extrasOf(node), required: extrasOf(node).type.kind !== 'any' }
      const { default: _default, writeOnly: _writeOnly, ...schema } = this.node({ ...node, [EXTRAS]: extras }, IN_JSON)
      return schema
    }
    const schema = this.composite(struct, IN_JSON)
    return this.schemas.isNullable(struct, 'json') ? orNull(schema) : schema
  }

  /** A component shows a DTO's JSON. Where a form or a parameter has other fields, names or spellings, it is written in place. */
  #looksAsInJson(struct: Composite, { layout, isText }: Position, seen: Set<Dto>): boolean {
    if ((layout === 'json' && !isText) || !(struct instanceof Dto) || seen.has(struct)) return true
    if (layout !== 'form') seen.add(struct)
    return this.schemas.vocabulary.parse(struct).fields.every((field) => {
      if (travels(field, layout) !== travels(field, 'json') || wireName(field, layout) !== wireName(field, 'json')) {
        return false
      }
      if (!travels(field, layout) || (layout === 'form' && isJsonInForm(field))) return true
      const type = innermost(field.dataType)
      if (!('descriptor' in type)) return !scalarOf(type)?.spelling
      return this.#looksAsInJson(type.descriptor, { layout: layoutInside(layout, field), isText: true }, seen)
    })
  }

  #inDialect(schema: JsonSchema): JsonSchema {
    const in31 = toOpenApi31(schema)
    // Through JSON, so that the document shares no object with the server.
    return JSON.parse(JSON.stringify(this.is30 ? toOpenApi30(in31) : in31))
  }
}
