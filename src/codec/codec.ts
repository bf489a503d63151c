import { Dto, NamedType, labelOf, type Named } from '../descriptor/descriptors.js'
import { blaming } from '../descriptor/tag-error.js'
import { resolveType } from '../model/resolve.js'
import { childrenOf, dtoOf, hasDescriptor, innermost } from '../model/type.js'
import { Zeros } from '../model/zero.js'
import { Policy, takesZero } from '../schema/policy.js'
import type { Direction } from '../schema/references.js'
import { SchemaBuilder } from '../schema/schema-builder.js'
import type { ParsedField, Vocabulary } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { bodyOf, schemaOf } from '../tags/wire-name.js'
import { Warnings } from '../util/host.js'
import { remember } from '../util/remember.js'
import { walk } from '../util/walk.js'
import { Decoders } from './decode/decoder.js'
import { zeroConverter } from './decode/handler-value.js'
import { checkGivenValues } from './given-values.js'
import { SchemaChecks, type Formats } from './schema-checks.js'

/** Everything that one registry builds from descriptors. Mistakes are found at once; compiling waits for first use. */
export class Codec {
  readonly schemas: SchemaBuilder
  readonly policy: Policy
  readonly requests: Decoders
  /** For `validateResponses`. */
  readonly responses: Decoders
  /** Reads a request, and runs no type's own `decode`. */
  readonly unconverted: Decoders
  readonly warnings = new Warnings()
  readonly schemaChecks: SchemaChecks
  readonly #zeros: Zeros
  readonly #decoders: Partial<Record<Direction, Decoders>> = {}
  readonly #prepared = new WeakMap<object, Node>()
  readonly #verified = new WeakSet<Named>()

  constructor(
    readonly vocabulary: Vocabulary,
    formats: Formats = {},
  ) {
    this.schemas = new SchemaBuilder(vocabulary)
    this.policy = new Policy(this.schemas, {
      accepts: (node, layout, value) => this.requests.accepts(node, layout, value),
      canSend: (node, value) => !this.schemaChecks.of(node, 'output')?.(value).issue,
    })
    this.#zeros = new Zeros({
      allowsNull: (type) => this.schemas.allowsNull(type, 'json'),
      isFilled: (field) => this.policy.fillsUnsent(field as ParsedField),
      converterOf: zeroConverter,
    })
    this.schemaChecks = new SchemaChecks(this.policy, formats)
    this.requests = this.decodersFor('input')
    this.unconverted = new Decoders(this.policy, this.#zeros, this.schemaChecks, 'input', true)
    this.responses = new Decoders(this.policy, this.#zeros, this.schemaChecks, 'output', true)
  }

  decodersFor(direction: Direction): Decoders {
    return (this.#decoders[direction] ??= new Decoders(this.policy, this.#zeros, this.schemaChecks, direction))
  }

  /** The schema of a descriptor, once it and all that it reaches are known to be sound. Throws a TagError otherwise. */
  prepare(descriptor: object): Node {
    return remember(this.#prepared, descriptor, () =>
      this.#verify(blaming({ tag: 'type' }, () => this.schemas.type(resolveType(descriptor, this.vocabulary)))),
    )
  }

  #verify(root: Node): Node {
    const found = new Set<Named>()
    walk(extrasOf(root).type, (type) => {
      if (!hasDescriptor(type)) return childrenOf(type)
      if (found.has(type.descriptor) || this.#verified.has(type.descriptor)) return []
      found.add(type.descriptor)
      this.#build(type.descriptor)
      return childrenOf(type)
    })
    if (extrasOf(root).type.is !== 'struct') blaming({ tag: 'type' }, () => this.#compileChecks(root))
    // A default may hold any DTO that was reached, so defaults come last.
    for (const struct of found) {
      if (struct instanceof NamedType) checkGivenValues(this.vocabulary.parseType(struct), this.requests, true)
      else if (struct instanceof Dto) {
        const { fields, self, canBuildLater } = this.vocabulary.parse(struct)
        // Working out a zero throws when it has no end.
        for (const field of fields) if (takesZero(field.reading) && dtoOf(field.dataType)) this.#zeros.ofField(field)
        for (const field of self ? [...fields, self] : fields) checkGivenValues(field, this.requests, !canBuildLater)
      }
    }
    for (const struct of found) this.#verified.add(struct)
    return root
  }

  /** Builds as much of a descriptor's schema as could show a mistake. */
  #build(descriptor: Named): void {
    if (descriptor instanceof NamedType) {
      const tags = this.vocabulary.parseType(descriptor)
      return this.#compileEdits(tags, this.schemas.field(tags))
    }
    if (!(descriptor instanceof Dto)) {
      const schema = this.schemas.composite(descriptor, 'json')
      for (const node of schema.is === 'either' ? schema.nodes : []) {
        blaming({ dto: labelOf(descriptor), tag: 'type', source: descriptor }, () => this.#compileChecks(node))
      }
      return
    }
    const { fields, self, canBuildLater } = this.vocabulary.parse(descriptor)
    for (const field of canBuildLater ? [] : fields) {
      this.#compileEdits(field, this.schemas.field(field))
    }
    // Parameters in different places may share a name, which only a route can tell.
    if (fields.some((field) => schemaOf(field) ?? bodyOf(field))) return
    this.schemas.checkedFields(descriptor, 'json')
    if (self && !canBuildLater) this.#compileEdits(self, this.schemas.object(descriptor, 'json').node)
  }

  /** Blames a bad keyword on the field's last tag, as custom tags edit last. In a TypeBox field it blames `type`. */
  #compileEdits(field: ParsedField, node: Node): void {
    const type = innermost(field.dataType)
    if (type.is === 'either') field.blaming('type', () => this.schemas.composite(type.descriptor, 'json'))
    const tag = type.is === 'foreign' ? undefined : [...field.metadata.keys()].at(-1)
    field.blaming(tag ?? 'type', () => this.#compileChecks(node))
  }

  /** Only Ajv can tell whether a TypeBox field or a custom tag's keywords make sense. */
  #compileChecks(node: Node): void {
    this.schemaChecks.of(node, 'input')
    const { item } = extrasOf(node)
    if (item) this.#compileChecks(item)
  }
}
