import { Type, type TSchema } from '@sinclair/typebox'
import type { Dto, Union } from '../descriptor/descriptors.js'
import { isWideInt, safeRange } from '../descriptor/go-type.js'
import type { Step } from '../rules/rule-plan.js'
import { textOf } from '../rules/rule-syntax.js'
import { EXTRAS, addKeywords, extrasOf, type Extras, type Node } from '../tags/schema-extras.js'
import type { Layout } from '../tags/wire-name.js'
import { listUnstated, mapSubschemas, splitAnnotations, type JsonSchema } from './json-schema.js'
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

/** Shows schemas as one side sees them, in plain TypeBox. A subclass says how a nested DTO appears. */
export abstract class View {
  constructor(
    readonly schemas: SchemaBuilder,
    readonly side: Side,
  ) {}

  /** A nested DTO: a reference, or `this.struct(…)` in place. */
  protected abstract nested(struct: Dto | Union, layout: Layout): JsonSchema

  /** `hidden` holds the fields that no rule's text may name. */
  node(node: Node, layout: Layout, hidden: readonly string[] = []): JsonSchema {
    const extras = extrasOf(node)
    const { type, required, documented } = extras
    let schema = mapSubschemas(withoutExtras(node), (sub) =>
      EXTRAS in sub ? this.node(sub as Node, layout, hidden) : sub,
    )
    if (this.side === 'docs' && documented?.format !== undefined) schema.format = documented.format
    stateSteps(schema, extras, hidden)

    let mayBeNull = type.pointer === true
    if (type.kind === 'struct') {
      delete schema.$ref
      const nested = this.nested(type.struct, layout)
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
    const allowsNullAlready = type.kind === 'any' && !type.typebox
    return mayBeNull && !required && !allowsNullAlready && layout === 'json' ? orNull(schema) : schema
  }

  member(object: ObjectSchema, member: Member): JsonSchema {
    const hidden =
      this.side === 'docs'
        ? object.members.filter((each) => !isOnSide(each, 'docs')).map(({ field }) => field.name)
        : []
    return this.node(member.node, member.layout, hidden)
  }

  /** A DTO's own schema, without the null that `nullable=true` adds. */
  struct(struct: Dto | Union, layout: Layout): JsonSchema {
    const schema = this.schemas.struct(struct, layout)
    return 'variants' in schema ? this.union(schema) : this.object(schema)
  }

  object(object: ObjectSchema): JsonSchema {
    const members = object.members.filter((member) => isOnSide(member, this.side))
    const schema = withoutExtras(object.node)
    schema.properties = Object.fromEntries(members.map((member) => [member.key, this.member(object, member)]))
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
        this.nested(object.struct, 'json') as TSchema,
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
  return Type.Union([rest as TSchema, Type.Null()], annotations)
}

/** States what the schema does not yet: rules without keywords, rules on a map's keys, a quoted integer's range. */
function stateSteps(
  schema: JsonSchema,
  { type, quoted, steps, keySteps = [] }: Extras,
  hidden: readonly string[],
): void {
  const unstated = (all: readonly Step[]): string[] =>
    all
      .filter(({ keywords, reads }) => !keywords && !reads?.some((name) => hidden.includes(name)))
      .map(({ use }) => textOf(use))
  if (quoted && type.kind === 'int' && !isWideInt(type)) {
    listUnstated(
      schema,
      Object.entries(safeRange(type)).map((bound) => bound.join('=')),
    )
  }
  const onKeys = unstated(keySteps)
  listUnstated(
    schema,
    onKeys.length > 0 ? [...unstated(steps), ['keys', ...onKeys, 'endkeys'].join()] : unstated(steps),
  )

  if (keySteps.length > onKeys.length) {
    const names = schemaOfType({ kind: 'string' })
    for (const { keywords } of keySteps) addKeywords(names, keywords ?? {})
    schema.propertyNames = withoutExtras(names)
  }
}
