// Writes a node as JSON Schema. The document, `registry.schema` and `~standard` differ only in their options.
import * as Type from '@sinclair/typebox'
import type { Composite } from '../descriptor/descriptors.js'
import { bare, compositeOf, isAny, isPointer, scalarOf, scalarType } from '../model/type.js'
import type { Step } from '../rules/rule-plan.js'
import { textOf } from '../rules/rule-syntax.js'
import { EXTRAS, addKeywords, extrasOf, isGuarded, type Extras, type Node } from '../tags/schema-extras.js'
import { wireName, type Layout } from '../tags/wire-name.js'
import { SCALARS } from '../types/catalogue.js'
import type { Wire } from '../types/scalar.js'
import { withoutUndefined } from '../util/records.js'
import { remember } from '../util/remember.js'
import { listUnstated, mapSubschemas, splitAnnotations, type JsonSchema } from './json-schema.js'
import type { Policy } from './policy.js'
import type { Direction } from './references.js'
import { partsOf, schemaOfType } from './schema-builder.js'
import {
  dependenciesOn,
  goesIn,
  isDocumented,
  type CompositeSchema,
  type EitherSchema,
  type Member,
  type ObjectSchema,
  type UnionSchema,
  type Variant,
} from './struct-schema.js'

/** Where a schema stands. */
export interface Position {
  readonly layout: Layout
  /** Its value travels as text, and not as JSON. */
  readonly isText?: boolean
  /** The fields that no rule's text may name. */
  readonly hidden?: readonly string[]
  /** It is an item of a list, map or stream. Unlike a field, it is never filled in with a zero. */
  readonly isItem?: boolean
}

export const IN_JSON: Position = { layout: 'json' }

/** DTOs that link to each other would multiply without end, so only so many are written in place. */
const [DEEPEST, MOST] = [50, 1000]

/** What a schema describes: an object, or with `member` or `variant`, that part of it. */
export interface Subject {
  readonly object: ObjectSchema
  readonly member?: Member
  readonly variant?: Variant
  readonly isText?: boolean
}

export interface ViewOptions {
  readonly direction: Direction
  /** Leaves out hidden fields, and follows what the `openapi` tag overrides. */
  readonly isDocument?: boolean
  /** The values that the schema describes have their hidden fields, as a response does. */
  readonly holdsHidden?: boolean
  /** The keyword for the members of an `either`. */
  readonly choice?: 'anyOf' | 'oneOf'
  /** Whether to refer to a DTO that could be written in place. */
  isApart(descriptor: Composite, position: Position): boolean
  /** The reference to a DTO. With `isOpen`, it stands inside that DTO. */
  refer(descriptor: Composite, position: Position, isOpen: boolean): JsonSchema
  union(union: UnionSchema): JsonSchema
  /** Changes a node's schema, before null is added to it. */
  finish?(schema: JsonSchema, node: Node, position: Position): JsonSchema
  /** Sees each DTO that was written in place. */
  onInline?(schema: JsonSchema, descriptor: Composite): void
  /** Has the last word on the schema of each object, member and variant. */
  onSchema?(schema: JsonSchema, subject: Subject): JsonSchema
}

export interface View {
  shows(member: Member): boolean
  isRequired(object: ObjectSchema, member: Member): boolean
  shown(json: unknown, node: Node, position: Position): unknown
  node(node: Node, position: Position): JsonSchema
  member(object: ObjectSchema, member: Member, isInText?: boolean): JsonSchema
  object(object: ObjectSchema, isText?: boolean): JsonSchema
  variant(variant: Variant): JsonSchema
  /** A DTO's own schema, without the null that `nullable=true` adds. */
  composite(descriptor: Composite, position: Position): JsonSchema
  /** The same, or a reference to it. */
  nested(descriptor: Composite, position: Position): JsonSchema
}

export function createView(policy: Policy, options: ViewOptions): View {
  const { schemas } = policy
  const { direction, isDocument = false, choice = 'anyOf', onSchema = (schema) => schema } = options
  const { holdsHidden = isDocument && direction === 'output' } = options
  const open = new Set<CompositeSchema>()
  let written = 0

  const shows = (member: Member): boolean => goesIn(member, direction) && (!isDocument || isDocumented(member))

  const isRequired = (object: ObjectSchema, member: Member): boolean =>
    isDocument
      ? policy.isDocumentedAsRequired(object, member, direction)
      : policy.isRequiredOn(object, member, direction)

  /** Whether a response that the schema describes may hide the member. A shared component describes responses too. */
  const mayBeHidden = ({ node, isText }: Member): boolean =>
    isGuarded(node) && (direction === 'output' || (direction === 'both' && isDocument && !isText))

  function ofNode(node: Node, position: Position): JsonSchema {
    const { layout, isText, hidden = [] } = position
    const extras = extrasOf(node)
    const type = bare(extras.type)
    const notNull =
      isDocument && direction === 'output' ? policy.neverSendsNull(node, layout) : policy.statesNotNull(node)
    const spelling = isText && type.is === 'scalar' ? type.scalar.spelling : undefined
    const inside = { ...position, isItem: position.isItem || type.is !== 'list' || type.length === undefined }
    let schema = mapSubschemas(withoutExtras(node), (sub) => (EXTRAS in sub ? ofNode(sub as Node, inside) : sub))
    if (spelling) {
      const { 'x-unit': _unit, ...annotations } = splitAnnotations(schema)[0]
      schema = { ...annotations, ...spelling.schema }
    }
    if ('default' in schema) schema.default = shown(schema.default, node, position)
    if (Array.isArray(schema.examples)) {
      schema.examples = schema.examples.map((json) => shown(json, node, position))
    }
    if (isDocument && extras.documented?.format !== undefined) schema.format = extras.documented.format
    stateSteps(schema, extras, hidden, spelling !== undefined)

    let mayBeNull = isPointer(extras.type) && !isAny(type)
    const descriptor = compositeOf(type)
    if (descriptor) {
      delete schema.$ref
      const nested = ofNested(descriptor, position)
      const isNullable = schemas.isNullable(descriptor, layout)
      schema = { ...schema, ...nested, ...splitAnnotations(schema)[0] }
      // A reference to a nullable DTO already allows null.
      if (isNullable && nested.$ref && notNull) schema.type = 'object'
      if (isNullable) mayBeNull = !nested.$ref
    } else if (type.kind === 'any' && notNull) {
      schema = schema.not
        ? { ...schema, allOf: [...(schema.allOf ?? []), { not: Type.Null() }] }
        : { ...schema, not: Type.Null() }
    }
    schema = options.finish?.(schema, node, position) ?? schema
    return mayBeNull && !notNull && layout === 'json' ? orNull(schema) : schema
  }

  /** A default or an example: as text spells it, and in the document without hidden fields. */
  function shown(json: unknown, node: Node, position: Position): unknown {
    if (typeof json !== 'object') {
      return (position.isText ? scalarOf(extrasOf(node).type)?.spelling?.write(json as Wire) : undefined) ?? json
    }
    const { item, object } = partsOf(schemas, { node, layout: position.layout }, json)
    if (json === null || !(item ?? object)) return json
    if (Array.isArray(json)) return item ? json.map((each) => shown(each, item, position)) : json
    const entries = Object.entries(json).flatMap(([key, value]) => {
      const member = object?.members.find(({ field }) => wireName(field, 'json') === key)
      if (member && isDocument && !shows(member)) return []
      const inner = member?.node ?? item
      return [[key, inner ? shown(value, inner, position) : value]]
    })
    return Object.fromEntries(entries)
  }

  function ofMember(object: ObjectSchema, member: Member, isInText = false): JsonSchema {
    const hidden = isDocument ? object.members.filter((each) => !isDocumented(each)).map(({ field }) => field.name) : []
    const schema = ofNode(member.node, { layout: member.layout, isText: isInText || member.isText, hidden })
    return onSchema(schema, { object, member, isText: isInText })
  }

  function ofNested(descriptor: Composite, position: Position): JsonSchema {
    const key = schemas.composite(descriptor, position.layout)
    if (open.has(key) || open.size >= DEEPEST || written >= MOST || options.isApart(descriptor, position)) {
      return options.refer(descriptor, position, open.has(key))
    }
    open.add(key)
    written++
    const schema = ofComposite(descriptor, position)
    open.delete(key)
    if (open.size === 0) written = 0
    options.onInline?.(schema, descriptor)
    return schema
  }

  function ofComposite(descriptor: Composite, { layout, isText }: Position): JsonSchema {
    const schema = schemas.composite(descriptor, layout)
    switch (schema.is) {
      case 'struct':
        return ofObject(schema, isText)
      case 'union':
        return options.union(schema)
      case 'either':
        return ofEither(schema, { layout, isText })
    }
  }

  function ofObject(object: ObjectSchema, isText = false): JsonSchema {
    const members = object.members.filter((member) => shows(member))
    const schema = withoutExtras(object.node)
    if (Array.isArray(schema.examples)) {
      schema.examples = schema.examples.map((json: unknown) => shown(json, object.node, IN_JSON))
    }
    schema.properties = Object.fromEntries(members.map((member) => [member.key, ofMember(object, member, isText)]))
    schema.required = members
      .filter((member) => isRequired(object, member) && !mayBeHidden(member))
      .map(({ key }) => key)
    if (schema.required.length === 0) delete schema.required
    // A hidden field is not listed, so `additionalProperties: false` would refuse it.
    if (holdsHidden && object.members.some((each) => goesIn(each, direction) && !isDocumented(each))) {
      delete schema.additionalProperties
    }

    const dependencies = new Map<string, string[]>()
    for (const [trigger, needed] of dependenciesOn(object, isDocument && direction === 'both' ? 'input' : direction)) {
      if (shows(trigger) && shows(needed) && !mayBeHidden(needed)) {
        remember(dependencies, trigger.key, () => []).push(needed.key)
      }
    }
    if (dependencies.size > 0) schema.dependentRequired = Object.fromEntries(dependencies)
    else delete schema.dependentRequired
    return onSchema(schema, { object, isText })
  }

  /** An object with the keys of two members passes both of their schemas, but picks neither. */
  function ofEither({ nodes, choices }: EitherSchema, position: Position): JsonSchema {
    const picking = choices.flatMap(({ keys }): JsonSchema[] => {
      const tests = [...new Set(keys[direction].map(({ wire }) => wire))].map((key) => ({ required: [key] }))
      return tests.length > 1 ? [{ anyOf: tests }] : tests
    })
    const exactlyOne = picking.length > 0 && { not: { type: 'object', not: { oneOf: picking } } }
    return { [Type.Kind]: 'Union', [choice]: nodes.map((node) => ofNode(node, position)), ...exactlyOne }
  }

  /** The DTO, with its key required and held to the variant's name. */
  function ofVariant(variant: Variant): JsonSchema {
    const { name, object, tag } = variant
    const { key } = tag
    const schema = ofObject(object)
    const { title, description, deprecated, xml } = tag.node as JsonSchema
    schema.properties[key] = withoutUndefined({ type: 'string', const: name, title, description, deprecated, xml })
    const examples = schema.examples?.map((example: object) => ({ ...example, [key]: name }))
    const required = [...new Set([key, ...(schema.required ?? [])])]
    return onSchema({ ...schema, required, ...(examples && { examples }) }, { object, variant })
  }

  return {
    shows,
    isRequired,
    shown,
    node: ofNode,
    member: ofMember,
    object: ofObject,
    variant: ofVariant,
    composite: ofComposite,
    nested: ofNested,
  }
}

function withoutExtras(node: Node): JsonSchema {
  const schema: Partial<Node> = { ...node }
  delete schema[EXTRAS]
  return schema
}

export function orNull(schema: JsonSchema): JsonSchema {
  const [annotations, rest] = splitAnnotations(schema)
  return Type.Union([rest as Type.TSchema, Type.Null()], annotations)
}

/** States what the schema does not yet: rules without keywords, and rules on a map's keys. */
function stateSteps(
  schema: JsonSchema,
  { type, steps, keySteps = [] }: Extras,
  hidden: readonly string[],
  hasTextForm: boolean,
): void {
  const unstated = (all: readonly Step[], hasNoKeywords: boolean): string[] =>
    all
      .filter(({ keywords }) => !keywords || (hasNoKeywords && Object.keys(keywords).length > 0))
      .filter(({ reads }) => !reads?.some((name) => hidden.includes(name)))
      .map(({ use }) => textOf(use))
  const map = bare(type)
  const hasIntegerKeys = map.is === 'map' && map.key.kind === 'int'
  const onKeys = unstated(keySteps, hasIntegerKeys)
  listUnstated(schema, [
    ...unstated(steps, hasTextForm),
    ...(onKeys.length > 0 ? [['keys', ...onKeys, 'endkeys'].join()] : []),
  ])

  if (keySteps.length > onKeys.length && !hasIntegerKeys) {
    const names = schemaOfType(scalarType(SCALARS.string))
    for (const { keywords } of keySteps) addKeywords(names, keywords ?? {})
    schema.propertyNames = withoutExtras(names)
  }
}
