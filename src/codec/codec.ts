import { Dto, NamedType, labelOf, type Named } from '../descriptor/descriptors.js'
import { innermost, type GoType } from '../descriptor/go-type.js'
import { remember } from '../descriptor/remember.js'
import { blaming } from '../descriptor/tag-error.js'
import { SchemaBuilder } from '../schema/schema-builder.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import type { ParsedField, Vocabulary } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { bodyOf, schemaOf } from '../tags/wire-name.js'
import { Decoders } from './decode/decoder.js'
import { refuseEndlessZero } from './decode/zero-value.js'
import { Encoders } from './encode/encoder.js'
import { checkGivenValues } from './given-values.js'
import { SchemaChecks } from './typebox/schema-checks.js'
import { TypeBoxWarnings } from './typebox/warnings.js'

/** Everything that one registry builds from descriptors. Mistakes are found at once; compiling waits for first use. */
export class Codec {
  readonly schemas: SchemaBuilder
  readonly requests: Decoders
  /** For `validateResponses`. */
  readonly responses: Decoders
  readonly encoders: Encoders
  readonly warnings = new TypeBoxWarnings()
  readonly #schemaChecks: SchemaChecks
  readonly #prepared = new WeakMap<object, Node>()
  readonly #verified = new WeakSet<Named>()

  constructor(readonly vocabulary: Vocabulary) {
    this.schemas = new SchemaBuilder(vocabulary, (node, layout) => !this.requests.accepts(node, layout, undefined))
    this.#schemaChecks = new SchemaChecks(this.schemas)
    this.requests = new Decoders(this.schemas, this.#schemaChecks, 'input')
    this.responses = new Decoders(this.schemas, this.#schemaChecks, 'output')
    this.encoders = new Encoders(this.schemas, this.#schemaChecks)
  }

  /** The schema of a descriptor, once it and all that it reaches are known to be sound. Throws a TagError otherwise. */
  prepare(descriptor: object): Node {
    return remember(this.#prepared, descriptor, () =>
      this.#verify(blaming({ tag: 'type' }, () => this.schemas.type(this.vocabulary.resolve(descriptor)))),
    )
  }

  #verify(root: Node): Node {
    const found = new Set<Named>()
    this.#reach(extrasOf(root).type, found)
    blaming({ tag: 'type' }, () => this.#compileChecks(root))
    this.warnings.inspect(extrasOf(root).type, 'a descriptor outside any DTO')
    // A default may hold any DTO that was reached, so defaults come last.
    for (const struct of found) {
      if (struct instanceof NamedType) checkGivenValues(this.vocabulary.parseType(struct), this.requests, true)
      else if (struct instanceof Dto) {
        const { fields, self, canBuildLater } = this.vocabulary.parse(struct)
        for (const field of fields) refuseEndlessZero(field, this.schemas)
        for (const field of self ? [...fields, self] : fields) checkGivenValues(field, this.requests, !canBuildLater)
      }
    }
    for (const struct of found) this.#verified.add(struct)
    return root
  }

  #reach(type: GoType, found: Set<Named>): void {
    if (type.named) {
      if (found.has(type.named) || this.#verified.has(type.named)) return
      found.add(type.named)
      const tags = this.vocabulary.parseType(type.named)
      this.#reach(tags.context.goType, found)
      return this.#compileEdits(tags, this.schemas.field(tags))
    }
    if ('item' in type) return this.#reach(type.item, found)
    if (type.kind !== 'struct' || found.has(type.struct) || this.#verified.has(type.struct)) return
    const { struct } = type
    found.add(struct)
    if (!(struct instanceof Dto)) {
      this.schemas.struct(struct, 'json')
      return Object.values(struct.variants).forEach((variant) =>
        this.#reach({ kind: 'struct', struct: variant }, found),
      )
    }
    const { fields, self, canBuildLater } = this.vocabulary.parse(struct)
    for (const field of fields) {
      this.#reach(field.context.goType, found)
      if (canBuildLater) continue
      this.#compileEdits(field, this.schemas.field(field))
      this.warnings.inspect(field.context.goType, `${labelOf(struct)}: field ${field.name}`)
    }
    // Parameters in different places may share a name, which only a route can tell.
    if (fields.some((field) => schemaOf(field) ?? bodyOf(field))) return
    this.schemas.checkedFields(struct, 'json')
    if (self && !canBuildLater) this.#compileEdits(self, (this.schemas.struct(struct, 'json') as ObjectSchema).node)
  }

  /** Custom tags edit a schema last, so a keyword that makes no sense is theirs, unless it came with the type. */
  #compileEdits(field: ParsedField, node: Node): void {
    const tag = innermost(field.context.goType).typebox ? undefined : [...field.metadata.keys()].at(-1)
    field.blaming(tag ?? 'type', () => this.#compileChecks(node))
  }

  /** Only Ajv can tell whether a TypeBox field or a custom tag's keywords make sense. */
  #compileChecks(node: Node): void {
    this.#schemaChecks.of(node, 'input')
    const { item } = extrasOf(node)
    if (item) this.#compileChecks(item)
  }
}
