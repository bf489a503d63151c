import * as Type from '@sinclair/typebox'
import type { Composite } from '../descriptor/descriptors.js'
import { bare, isAny, isPointer, scalarOf, scalarType } from '../model/type.js'
import type { Step } from '../rules/rule-plan.js'
import { textOf } from '../rules/rule-syntax.js'
import { EXTRAS, addKeywords, extrasOf, type Extras, type Node } from '../tags/schema-extras.js'
import { wireName, type Layout } from '../tags/wire-name.js'
import { SCALARS } from '../types/catalogue.js'
import type { Wire } from '../types/scalar.js'
import { withoutUndefined } from '../util/records.js'
import { remember } from '../util/remember.js'
import { listUnstated, mapSubschemas, splitAnnotations, type JsonSchema } from './json-schema.js'
import type { Travel } from './one-sided.js'
import { partsOf } from './parts.js'
import type { Policy } from './policy.js'
import type { SchemaBuilder } from './schema-builder.js'
import {
  dependenciesOn,
  isOnSide,
  type EitherSchema,
  type Member,
  type ObjectSchema,
  type Side,
  type UnionSchema,
  type Variant,
} from './struct-schema.js'
import { schemaOfType } from './type-schema.js'

/** Where a schema stands. */
export interface Position {
  readonly layout: Layout
  /** Its value travels as text, and not as JSON. */
  readonly isText?: boolean
  /** The fields that no rule's text may name. */
  readonly hidden?: readonly string[]
  /** It is one of the items that a value brings, and so is never filled in. */
  readonly isItem?: boolean
}

export const IN_JSON: Position = { layout: 'json' }

/** Shows schemas as one side sees them, in plain TypeBox. A subclass says how a nested DTO appears. */
export abstract class View {
  readonly schemas: SchemaBuilder

  constructor(
    readonly policy: Policy,
    readonly side: Side,
    /** It leaves out hidden fields, and follows what the `openapi` tag overrides. */
    readonly isDocument = side === 'docs',
  ) {
    this.schemas = policy.schemas
  }

  /** A nested DTO: a reference, or `this.composite(…)` in place. */
  protected abstract nested(descriptor: Composite, position: Position): JsonSchema

  /** The last word on a node's schema, before null is added to it. */
  protected finished(schema: JsonSchema, _node: Node, _position: Position): JsonSchema {
    return schema
  }

  shows(member: Member): boolean {
    return isOnSide(member, this.side) && (!this.isDocument || isOnSide(member, 'docs'))
  }

  isRequired(object: ObjectSchema, member: Member): boolean {
    return this.isDocument
      ? this.policy.isDocumentedAsRequired(object, member, this.side)
      : this.policy.isRequiredOn(object, member, this.side as Travel)
  }

  node(node: Node, position: Position): JsonSchema {
    const { layout, isText, hidden = [] } = position
    const extras = extrasOf(node)
    const type = bare(extras.type)
    const notNull =
      this.isDocument && this.side === 'output'
        ? this.policy.neverSendsNull(node, layout)
        : this.policy.statesNotNull(node)
    const spelling = isText && type.is === 'scalar' ? type.scalar.spelling : undefined
    const inside = { ...position, isItem: position.isItem || type.is !== 'list' || type.length === undefined }
    let schema = mapSubschemas(withoutExtras(node), (sub) => (EXTRAS in sub ? this.node(sub as Node, inside) : sub))
    if (spelling) {
      const { 'x-unit': _unit, ...annotations } = splitAnnotations(schema)[0]
      schema = { ...annotations, ...spelling.schema }
    }
    if ('default' in schema) schema.default = this.shown(schema.default, node, position)
    if (Array.isArray(schema.examples)) {
      schema.examples = schema.examples.map((json) => this.shown(json, node, position))
    }
    if (this.isDocument && extras.documented?.format !== undefined) schema.format = extras.documented.format
    stateSteps(schema, extras, hidden, spelling !== undefined)

    let mayBeNull = isPointer(extras.type) && !isAny(type)
    if ('descriptor' in type) {
      delete schema.$ref
      const nested = this.nested(type.descriptor, position)
      const isNullable = this.schemas.isNullable(type.descriptor, layout)
      schema = { ...schema, ...nested, ...splitAnnotations(schema)[0] }
      // A reference to a nullable DTO already allows null.
      if (isNullable && nested.$ref && notNull) schema.type = 'object'
      if (isNullable) mayBeNull = !nested.$ref
    } else if (type.kind === 'any' && notNull) {
      schema = schema.not
        ? { ...schema, allOf: [...(schema.allOf ?? []), { not: Type.Null() }] }
        : { ...schema, not: Type.Null() }
    }
    schema = this.finished(schema, node, position)
    return mayBeNull && !notNull && layout === 'json' ? orNull(schema) : schema
  }

  /** A default or an example: as text spells it, and in the document without hidden fields. */
  shown(json: unknown, node: Node, position: Position): unknown {
    if (typeof json !== 'object') {
      return (position.isText ? scalarOf(extrasOf(node).type)?.spelling?.write(json as Wire) : undefined) ?? json
    }
    const { item, object } = partsOf(this.schemas, { node, layout: position.layout }, json)
    if (json === null || !(item ?? object)) return json
    if (Array.isArray(json)) return item ? json.map((each) => this.shown(each, item, position)) : json
    const entries = Object.entries(json).flatMap(([key, value]) => {
      const member = object?.members.find(({ field }) => wireName(field, 'json') === key)
      if (member && this.isDocument && !this.shows(member)) return []
      const inner = member?.node ?? item
      return [[key, inner ? this.shown(value, inner, position) : value]]
    })
    return Object.fromEntries(entries)
  }

  member(object: ObjectSchema, member: Member, isInText = false): JsonSchema {
    const hidden = this.isDocument
      ? object.members.filter((each) => !isOnSide(each, 'docs')).map(({ field }) => field.name)
      : []
    return this.node(member.node, { layout: member.layout, isText: isInText || member.isText, hidden })
  }

  /** A DTO's own schema, without the null that `nullable=true` adds. */
  composite(descriptor: Composite, { layout, isText }: Position): JsonSchema {
    const schema = this.schemas.composite(descriptor, layout)
    switch (schema.is) {
      case 'struct':
        return this.object(schema, isText)
      case 'union':
        return this.union(schema)
      case 'either':
        return this.either(schema, { layout, isText })
    }
  }

  object(object: ObjectSchema, isText = false): JsonSchema {
    const members = object.members.filter((member) => this.shows(member))
    const schema = withoutExtras(object.node)
    if (Array.isArray(schema.examples)) {
      schema.examples = schema.examples.map((json: unknown) => this.shown(json, object.node, IN_JSON))
    }
    schema.properties = Object.fromEntries(members.map((member) => [member.key, this.member(object, member, isText)]))
    schema.required = members.filter((member) => this.isRequired(object, member)).map(({ key }) => key)
    if (schema.required.length === 0) delete schema.required

    const dependencies = new Map<string, string[]>()
    for (const [trigger, needed] of dependenciesOn(object, this.side)) {
      if (this.shows(trigger) && this.shows(needed)) remember(dependencies, trigger.key, () => []).push(needed.key)
    }
    if (dependencies.size > 0) schema.dependentRequired = Object.fromEntries(dependencies)
    else delete schema.dependentRequired
    return schema
  }

  /** Several DTOs may all allow an object that has the keys of two, which picks neither. */
  protected either({ nodes, choices }: EitherSchema, position: Position): JsonSchema {
    const sides = this.side === 'docs' ? (['input', 'output'] as const) : [this.side]
    const picking = choices.flatMap(({ keys }): JsonSchema[] => {
      const tests = [...new Set(sides.flatMap((side) => keys[side].map(({ wire }) => wire)))].map((key) => ({
        required: [key],
      }))
      return tests.length > 1 ? [{ anyOf: tests }] : tests
    })
    const members = nodes.map((node) => this.node(node, position))
    const exactlyOne = picking.length > 0 && { not: { type: 'object', not: { oneOf: picking } } }
    return { [Type.Kind]: 'Union', anyOf: members, ...exactlyOne }
  }

  /** The DTO, with its key required and held to the variant's name. */
  protected variant({ name, object, tag }: Variant): JsonSchema {
    const schema = this.object(object)
    const { title, description, deprecated, xml } = tag.node as JsonSchema
    schema.properties[tag.key] = withoutUndefined({ type: 'string', const: name, title, description, deprecated, xml })
    const examples = schema.examples?.map((example: object) => ({ ...example, [tag.key]: name }))
    return { ...schema, required: [...new Set([tag.key, ...(schema.required ?? [])])], ...(examples && { examples }) }
  }

  protected union({ descriptor, variants }: UnionSchema): JsonSchema {
    const branches = variants.map(({ name, object }) =>
      Type.Intersect([
        this.nested(object.descriptor, IN_JSON) as Type.TSchema,
        Type.Object({ [descriptor.key]: Type.Literal(name) }),
      ]),
    )
    return Type.Union(branches)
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
