import { Dto, type Union } from '../descriptor/descriptors.js'
import { innermost } from '../descriptor/go-type.js'
import { Definitions, toDraft2020 } from '../schema/draft-2020.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { SchemaBuilder } from '../schema/schema-builder.js'
import type { UnionSchema } from '../schema/struct-schema.js'
import { View, orNull } from '../schema/view.js'
import type { Node } from '../tags/schema-extras.js'
import { travels, wireName, type Layout } from '../tags/wire-name.js'
import { toOpenApi30, toOpenApi31 } from './dialect.js'
import { sampleFor } from './sample.js'

const PREFIX = '#/components/schemas/'

/** Writes schemas for one document, and gathers the components that they refer to. */
export class Components extends View {
  readonly #named = new Map<string, Dto | Union>()
  /** Components whose names are ours to choose: recursive schemas without a name, and the 400. */
  readonly #others: Definitions
  readonly #open = new Set<Dto | Union>()
  readonly #recursive = new Set<Dto | Union>()

  constructor(
    schemas: SchemaBuilder,
    readonly is30: boolean,
    isNameTaken: (name: string) => boolean,
  ) {
    super(schemas, 'docs')
    this.#others = new Definitions(PREFIX, isNameTaken)
  }

  /** A schema of this view, spelt for the document. */
  spell(schema: JsonSchema): JsonSchema {
    return this.#inDialect(toDraft2020(schema, this.#others))
  }

  shared(name: string, schema: JsonSchema): JsonSchema {
    return { $ref: this.#others.refer(schema, name, () => schema) }
  }

  /** Every component that has been referred to, by name. */
  all(): Map<string, JsonSchema> {
    const all = new Map<string, JsonSchema>()
    // Writing one may name more; a Map's iterator sees those too.
    for (const [name, struct] of this.#named) all.set(name, this.spell(this.#component(struct)))
    for (const [name, schema] of this.#others.schemas) all.set(name, this.#inDialect(schema))
    return all
  }

  override node(node: Node, layout: Layout, hidden?: readonly string[]): JsonSchema {
    const schema = super.node(node, layout, hidden)
    // On a parameter, an example would be sent by every "Try it out".
    const sample = layout === 'parameter' ? undefined : sampleFor(node, this.is30)
    return sample === undefined ? schema : { ...schema, examples: [sample] }
  }

  protected nested(struct: Dto | Union, layout: Layout): JsonSchema {
    if (!this.#looksAsInJson(struct, layout)) return this.struct(struct, layout)
    if (struct.name !== undefined) {
      if (!this.#named.has(struct.name)) this.#named.set(struct.name, struct)
      const $ref = PREFIX + struct.name
      // Swagger UI leaves a union's key out of its sample when it finds a `mapping` behind a reference. 3.0 has no way round.
      return struct instanceof Dto || this.is30 ? { $ref } : { $ref, discriminator: { propertyName: struct.key } }
    }
    if (this.#open.has(struct)) this.#recursive.add(struct)
    if (this.#recursive.has(struct)) {
      return { $ref: this.#others.refer(struct, 'Inline', () => toDraft2020(this.#component(struct), this.#others)) }
    }

    this.#open.add(struct)
    const schema = this.struct(struct, layout)
    this.#open.delete(struct)
    return schema
  }

  protected override union({ struct: { key }, variants }: UnionSchema): JsonSchema {
    const branches = variants.map(({ name, object }) => ({ name, schema: this.nested(object.struct, 'json') }))
    const mapping = branches.filter(({ schema }) => schema.$ref).map(({ name, schema }) => [name, schema.$ref])
    return {
      oneOf: branches.map(({ name, schema }) => ({
        title: name,
        allOf: [schema, { type: 'object', properties: { [key]: { type: 'string', const: name } }, required: [key] }],
      })),
      discriminator: { propertyName: key, ...(mapping.length > 0 && { mapping: Object.fromEntries(mapping) }) },
    }
  }

  #component(struct: Dto | Union): JsonSchema {
    const schema = this.struct(struct, 'json')
    return this.schemas.isNullable(struct, 'json') ? orNull(schema) : schema
  }

  /** A component shows a DTO's JSON. Where a form or a parameter has other fields or names, it is written in place. */
  #looksAsInJson(struct: Dto | Union, layout: Layout): boolean {
    if (layout === 'json' || !(struct instanceof Dto)) return true
    return this.schemas.vocabulary.parse(struct).fields.every((field) => {
      if (travels(field, layout) !== travels(field, 'json') || wireName(field, layout) !== wireName(field, 'json')) {
        return false
      }
      const type = innermost(field.context.goType)
      return (
        layout === 'form' ||
        type.kind !== 'struct' ||
        !travels(field, layout) ||
        this.#looksAsInJson(type.struct, layout)
      )
    })
  }

  #inDialect(schema: JsonSchema): JsonSchema {
    const spelt = toOpenApi31(schema)
    // Through JSON, so that the document shares no object with the server.
    return JSON.parse(JSON.stringify(this.is30 ? toOpenApi30(spelt) : spelt))
  }
}
