// Checks at start-up the values that a descriptor gives: defaults and examples.
import { Dto, NamedType, labelOf, type Named } from '../descriptor/descriptors.js'
import { blaming } from '../descriptor/tag-error.js'
import { resolveType } from '../model/resolve.js'
import { bare, childrenOf, dtoOf, hasDescriptor, innermost, isPrimitive } from '../model/type.js'
import { Zeros } from '../model/zero.js'
import { Policy, takesZero } from '../schema/policy.js'
import type { Direction } from '../schema/references.js'
import { SchemaBuilder, partsOf } from '../schema/schema-builder.js'
import { getTagMetadata } from '../tags/built-in.js'
import type { ParsedField, Vocabulary } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { plannedRules } from '../tags/validate-tag.js'
import { fits } from '../tags/value-tags.js'
import { bodyOf, schemaOf } from '../tags/wire-name.js'
import { Warnings } from '../util/host.js'
import { isRecord } from '../util/records.js'
import { remember } from '../util/remember.js'
import { walk } from '../util/walk.js'
import { Decoders } from './decode/decoder.js'
import { zeroConverter } from './decode/handler-value.js'
import { DEFAULT_LIMITS, Decoding, toEntry, type ErrorEntry } from './decoding.js'
import { SchemaChecks, type Formats } from './schema-checks.js'

function firstError(node: Node, value: unknown, decoders: Decoders): ErrorEntry | undefined {
  const decoding = new Decoding({ ...DEFAULT_LIMITS, maxErrors: 1 }, undefined, false)
  decoding.hasClock = false
  decoders.node(node, 'json')(value, decoding, 1)
  const [issue] = decoding.issues
  return issue && toEntry('body', issue.path, issue.fault)
}

/** A request's unknown keys are dropped. In a default they are a mistake, mostly a field name for a wire name. */
function refuseUnknownKeys(value: unknown, node: Node, schemas: SchemaBuilder): void {
  if (typeof value !== 'object' || value === null) return
  const { item, object, candidates } = partsOf(schemas, { node, layout: 'json' }, value)
  if (item) return Object.values(value).forEach((each) => refuseUnknownKeys(each, item, schemas))
  if (!object || candidates || !isRecord(value)) return
  const { members } = object
  for (const [key, entry] of Object.entries(value)) {
    const member = members.find(({ wire }) => wire === key)
    if (member) refuseUnknownKeys(entry, member.node, schemas)
    else if (!object.node.additionalProperties) {
      throw new Error(
        `the default has the key "${key}", which is no wire name; they are ${members.map(({ wire }) => wire).join(', ')}`,
      )
    }
  }
}

function hasTransform({ metadata, context }: ParsedField): boolean {
  for (const name of metadata.keys()) if (context.vocabulary.tags.get(name)?.transform) return true
  return false
}

/** Whether the field has no default, or a plain one that passes its rules. Then start-up need not build its schema. */
function isPlainlyGood(field: ParsedField): boolean {
  const { dataType } = field
  const value = getTagMetadata(field, 'default')?.value
  if (!isPrimitive(dataType)) return value === undefined && !getTagMetadata(field, 'openapi')?.examples
  if (value === undefined) return true
  const steps = plannedRules(field)?.steps ?? []
  return (
    value !== null &&
    !hasTransform(field) &&
    fits(value, dataType) &&
    steps.every(({ test, reads, readsClock, omits }) => omits ?? (!reads && (readsClock || test(value as never, {}))))
  )
}

export function checkGivenValues(field: ParsedField, decoders: Decoders, isBuilt: boolean): void {
  if ((!isBuilt || field.name === '_') && isPlainlyGood(field)) return
  const node = decoders.policy.schemas.field(field)
  const type = bare(extrasOf(node).type)
  const describe = ({ path, message }: ErrorEntry): string => `${path && ` at ${path}`} ${message}`

  if (node.default !== undefined && field.name !== '_') {
    field.blaming('default', () => {
      refuseUnknownKeys(node.default, node, decoders.policy.schemas)
      const error = firstError(node, node.default, decoders)
      if (error?.rule === 'maxDepth') throw new Error('the default contains itself, or is nested too deep')
      if (error) throw new Error(`the default${describe(error)} (rule ${error.rule})`)
    })
  }
  // The parser has read a primitive example as its type already.
  if (type.is === 'foreign' || (type.is === 'scalar' && (type.scalar.unquoted ?? type.scalar).inline)) return
  for (const example of node.examples ?? []) {
    const error = firstError(node, example, decoders)
    if (error?.rule === 'type') throw field.error('openapi', `an example${describe(error)}`)
  }
}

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
    blaming({ tag: 'type' }, () => this.#compileChecks(root))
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
