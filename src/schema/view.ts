import * as Type from '@sinclair/typebox'
import type { Dto, Union } from '../descriptor/descriptors.js'
import { keyTypeOf, type GoType } from '../descriptor/go-type.js'
import { failsOnNull, type Step } from '../rules/rule-plan.js'
import { textOf } from '../rules/rule-syntax.js'
import { EXTRAS, addKeywords, extrasOf, type Extras, type Node } from '../tags/schema-extras.js'
import { wireName, type Layout } from '../tags/wire-name.js'
import type { Wire } from '../types/scalar.js'
import { listUnstated, mapSubschemas, mapValues, splitAnnotations, type JsonSchema } from './json-schema.js'
import type { SchemaBuilder } from './schema-builder.js'
import {
  dependenciesOn,
  isOnSide,
  isRequiredOn,
  type Member,
  type ObjectSchema,
  type Side,
  type UnionSchema,
} from './struct-schema.js'
import { schemaOfType } from './type-schema.js'

/** Where a schema stands. */
export interface Standing {
  readonly layout: Layout
  /** Its value travels as text, and not as JSON. */
  readonly isText?: boolean
  /** The fields that no rule's text may name. */
  readonly hidden?: readonly string[]
}

export const IN_JSON: Standing = { layout: 'json' }

/** Shows schemas as one side sees them, in plain TypeBox. A subclass says how a nested DTO appears. */
export abstract class View {
  constructor(
    readonly schemas: SchemaBuilder,
    readonly side: Side,
  ) {}

  /** A nested DTO: a reference, or `this.struct(…)` in place. */
  protected abstract nested(struct: Dto | Union, standing: Standing): JsonSchema

  /** The last word on a node's schema, before null is added to it. */
  protected finished(schema: JsonSchema, _node: Node, _standing: Standing): JsonSchema {
    return schema
  }

  node(node: Node, standing: Standing): JsonSchema {
    const { layout, isText, hidden = [] } = standing
    const extras = extrasOf(node)
    const { type, documented } = extras
    const required = extras.required === true || failsOnNull(extras.steps)
    let schema = mapSubschemas(withoutExtras(node), (sub) => (EXTRAS in sub ? this.node(sub as Node, standing) : sub))
    if (isText) schema = spelt(schema, type)
    if ('default' in schema) schema.default = this.shown(schema.default, type, standing)
    if (Array.isArray(schema.examples)) {
      schema.examples = schema.examples.map((json) => this.shown(json, type, standing))
    }
    if (this.side === 'docs' && documented?.format !== undefined) schema.format = documented.format
    stateSteps(schema, extras, hidden, Boolean(isText && type.scalar?.spelling))

    let mayBeNull = type.pointer === true
    if (type.kind === 'struct') {
      delete schema.$ref
      const nested = this.nested(type.struct, standing)
      const isNullable = this.schemas.isNullable(type.struct, layout)
      schema = { ...schema, ...nested, ...splitAnnotations(schema)[0] }
      // A reference to a nullable DTO already allows null.
      if (isNullable && nested.$ref && required) schema.type = 'object'
      if (isNullable) mayBeNull = !nested.$ref
    } else if (type.kind === 'any' && required) {
      schema = schema.not
        ? { ...schema, allOf: [...(schema.allOf ?? []), { not: Type.Null() }] }
        : { ...schema, not: Type.Null() }
    }
    schema = this.finished(schema, node, standing)
    const allowsNullAlready = type.kind === 'any' && !type.typebox
    return mayBeNull && !required && !allowsNullAlready && layout === 'json' ? orNull(schema) : schema
  }

  /** A default or an example: as text spells it, and in the document without hidden fields. */
  protected shown(json: unknown, type: GoType, standing: Standing): unknown {
    if (json === null || type.typebox) return json
    if (type.scalar) return (standing.isText ? type.scalar.spelling?.write(json as Wire) : undefined) ?? json
    if (typeof json !== 'object') return json
    if (type.kind !== 'struct') {
      const inside = (value: unknown): unknown => this.shown(value, (type as { item: GoType }).item, standing)
      return Array.isArray(json) ? json.map(inside) : mapValues(json as JsonSchema, inside)
    }
    const struct = this.schemas.struct(type.struct, standing.layout)
    const { members = [] } =
      'variants' in struct
        ? (struct.variants.find(({ name }) => name === (json as JsonSchema)[struct.struct.key])?.object ?? {})
        : struct
    const entries = Object.entries(json).flatMap(([key, value]) => {
      const member = members.find(({ field }) => wireName(field, 'json') === key)
      if (member && this.side === 'docs' && !isOnSide(member, 'docs')) return []
      return [[key, member ? this.shown(value, extrasOf(member.node).type, standing) : value]]
    })
    return Object.fromEntries(entries)
  }

  member(object: ObjectSchema, member: Member, isInText = false): JsonSchema {
    const hidden =
      this.side === 'docs'
        ? object.members.filter((each) => !isOnSide(each, 'docs')).map(({ field }) => field.name)
        : []
    return this.node(member.node, { layout: member.layout, isText: isInText || member.isText, hidden })
  }

  /** A DTO's own schema, without the null that `nullable=true` adds. */
  struct(struct: Dto | Union, { layout, isText }: Standing): JsonSchema {
    const schema = this.schemas.struct(struct, layout)
    return 'variants' in schema ? this.union(schema) : this.object(schema, isText)
  }

  object(object: ObjectSchema, isText = false): JsonSchema {
    const members = object.members.filter((member) => isOnSide(member, this.side))
    const schema = withoutExtras(object.node)
    if (Array.isArray(schema.examples)) {
      schema.examples = schema.examples.map((json: unknown) => this.shown(json, extrasOf(object.node).type, IN_JSON))
    }
    schema.properties = Object.fromEntries(members.map((member) => [member.key, this.member(object, member, isText)]))
    schema.required = members.filter((member) => isRequiredOn(object, member, this.side)).map(({ key }) => key)
    if (schema.required.length === 0) delete schema.required

    const dependencies = new Map<string, string[]>()
    for (const [{ key }, needed] of dependenciesOn(object, this.side)) {
      dependencies.set(key, [...(dependencies.get(key) ?? []), needed.key])
    }
    if (dependencies.size > 0) schema.dependentRequired = Object.fromEntries(dependencies)
    else delete schema.dependentRequired
    return schema
  }

  protected union({ struct, variants }: UnionSchema): JsonSchema {
    const branches = variants.map(({ name, object }) =>
      Type.Intersect([
        this.nested(object.struct, IN_JSON) as Type.TSchema,
        Type.Object({ [struct.key]: Type.Literal(name) }),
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

/** The schema in text, where a type may have a spelling of its own. */
function spelt(schema: JsonSchema, { scalar }: GoType): JsonSchema {
  if (!scalar?.spelling) return schema
  const { 'x-unit': _unit, ...annotations } = splitAnnotations(schema)[0]
  return { ...annotations, ...scalar.spelling.schema }
}

/** States what the schema does not yet: rules without keywords, and rules on a map's keys. */
function stateSteps(
  schema: JsonSchema,
  { type, steps, keySteps = [] }: Extras,
  hidden: readonly string[],
  isSpelt: boolean,
): void {
  const unstated = (all: readonly Step[], hasNoKeywords: boolean): string[] =>
    all
      .filter(({ keywords }) => !keywords || (hasNoKeywords && Object.keys(keywords).length > 0))
      .filter(({ reads }) => !reads?.some((name) => hidden.includes(name)))
      .map(({ use }) => textOf(use))
  const hasIntegerKeys = 'key' in type && type.key !== undefined
  const onKeys = unstated(keySteps, hasIntegerKeys)
  listUnstated(schema, [
    ...unstated(steps, isSpelt),
    ...(onKeys.length > 0 ? [['keys', ...onKeys, 'endkeys'].join()] : []),
  ])

  if (keySteps.length > onKeys.length && !hasIntegerKeys) {
    const names = schemaOfType(keyTypeOf(type))
    for (const { keywords } of keySteps) addKeywords(names, keywords ?? {})
    schema.propertyNames = withoutExtras(names)
  }
}
