// A JSON Schema of what a decoder takes, for other tools. It refers to nothing outside itself.
import type { Composite } from '../descriptor/descriptors.js'
import { EXTRAS, extrasOf, type Node } from '../tags/schema-extras.js'
import { remember } from '../util/remember.js'
import { toDraft7, toOpenApi30, toOpenApi31 } from './dialect.js'
import { Definitions, toDraft2020 } from './draft-2020.js'
import { Inlining } from './inlining.js'
import type { JsonSchema } from './json-schema.js'
import type { Policy } from './policy.js'
import type { UnionSchema } from './struct-schema.js'
import { IN_JSON, View, type Position } from './view.js'

const TARGETS = {
  'draft-2020-12': {
    head: { $schema: 'https://json-schema.org/draft/2020-12/schema' },
    shelf: '$defs',
    spell: (schema: JsonSchema) => schema,
  },
  'draft-07': { head: { $schema: 'http://json-schema.org/draft-07/schema#' }, shelf: 'definitions', spell: toDraft7 },
  'openapi-3.0': { head: {}, shelf: 'definitions', spell: toOpenApi30 },
}

export type Target = keyof typeof TARGETS

/** DTOs stand in place, as language models read that best. Only one that holds itself, or finds no room, is referred to. */
export class StandaloneView extends View {
  readonly #target: (typeof TARGETS)[Target]
  readonly #definitions: Definitions
  readonly #inlining = new Inlining<Composite>()
  readonly #apart = new Map<Composite, string>()

  constructor(policy: Policy, target: string) {
    super(policy, 'input', true)
    if (!Object.hasOwn(TARGETS, target)) {
      const known = Object.keys(TARGETS).join(', ')
      throw new TypeError(`fastify-struct-tags: a JSON Schema's target is one of ${known}, not "${target}"`)
    }
    this.#target = TARGETS[target as Target]
    this.#definitions = new Definitions(`#/${this.#target.shelf}/`)
  }

  whole(node: Node): JsonSchema {
    const extras = extrasOf(node)
    // A tool's arguments are an object, even where the DTO may be null.
    const isDto = extras.type.is === 'struct'
    const root = this.#spelt(this.node(isDto ? { ...node, [EXTRAS]: { ...extras, required: true } } : node, IN_JSON))
    const { schemas, prefix } = this.#definitions
    // Writing one may find more; a Map's iterator sees those too. So a chain of any length needs no call stack.
    for (const [descriptor, $ref] of this.#apart) {
      schemas.set($ref.slice(prefix.length), this.#spelt(this.composite(descriptor, IN_JSON)))
    }
    // So is a choice among objects. The AI SDK closes every object, so this one must list the keys of them all.
    const keys = root.anyOf && !root.type && this.#keysOf(root)
    if (keys) {
      Object.assign(root, { type: 'object', properties: Object.fromEntries(keys.map((key: string) => [key, {}])) })
    }
    const shelf = schemas.size > 0 && { [this.#target.shelf]: Object.fromEntries(schemas) }
    // Through JSON, so that it shares no object with the decoder.
    return JSON.parse(JSON.stringify({ ...this.#target.head, ...root, ...shelf }))
  }

  protected nested(descriptor: Composite, position: Position): JsonSchema {
    if (!this.#inlining.isOpen(descriptor) && !this.#inlining.isFull && this.#apart.size === 0) {
      return this.#inlining.within(descriptor, () => this.composite(descriptor, position))
    }
    const $ref = remember(this.#apart, descriptor, () =>
      this.#definitions.refer(descriptor, descriptor.name ?? 'Inline', () => ({})),
    )
    // Its target is the DTO without null; wrapped, it is not taken for a reference that allows null.
    return this.schemas.isNullable(descriptor, 'json') ? { allOf: [{ $ref }] } : { $ref }
  }

  protected override union({ variants }: UnionSchema): JsonSchema {
    return { anyOf: variants.map((variant) => this.variant(variant)) }
  }

  /** The names that a choice among objects may have. Undefined for a schema that allows other values. */
  #keysOf(schema: JsonSchema): string[] | undefined {
    if (schema.type === 'object') return schema.properties && Object.keys(schema.properties)
    const target = this.#definitions.target(schema.$ref)
    const lists = (target ? [target] : (schema.anyOf as JsonSchema[] | undefined))?.map((each) => this.#keysOf(each))
    return lists?.includes(undefined) ? undefined : (lists?.flat() as string[] | undefined)
  }

  #spelt(schema: JsonSchema): JsonSchema {
    const spell = (in2020: JsonSchema): JsonSchema => this.#target.spell(toOpenApi31(in2020))
    const refer: Definitions['refer'] = (key, name, build) => this.#definitions.refer(key, name, () => spell(build()))
    return spell(toDraft2020(schema, { refer }, 'input'))
  }
}
