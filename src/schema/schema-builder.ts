import * as Type from '@sinclair/typebox'
import { Dto, labelOf, type Composite, type Union } from '../descriptor/descriptors.js'
import { mistakeAt, type TagError } from '../descriptor/tag-error.js'
import { resolveType } from '../model/resolve.js'
import {
  PLAIN,
  bare,
  compositeOf,
  dtoOf,
  isPointer,
  ownTypeOf,
  scalarOf,
  typeboxOf,
  type DataType,
  type OwnType,
} from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { oneOfChoices } from '../rules/core/choices.js'
import { refuseAsync } from '../rules/define-rule.js'
import type { ParsedField, TagParser, Vocabulary } from '../tags/parsed-dto.js'
import { EXTRAS, extrasOf, isGuarded, type Node } from '../tags/schema-extras.js'
import { addSteps } from '../tags/validate-tag.js'
import {
  bodyOf,
  fieldsIn,
  isJsonInForm,
  layoutInside,
  perLayout,
  travels,
  wireName,
  type Layout,
} from '../tags/wire-name.js'
import { remember } from '../util/remember.js'
import { eitherSchema, pickedBy } from './either-schema.js'
import { SOURCE } from './references.js'
import type { CompositeSchema, Member, ObjectSchema, UnionSchema, Variant } from './struct-schema.js'

export function withExtras(schema: Type.TSchema, type: DataType, reading = PLAIN, item?: Node): Node {
  return { ...schema, [EXTRAS]: { type, reading, item, enforced: typeboxOf(type) ? {} : { ...schema }, steps: [] } }
}

/** The schema of a type, before any tag has edited it. `itemOf` gives that of an array's or map's items. */
export function schemaOfType(given: DataType, reading = PLAIN, itemOf: (item: DataType) => Node = schemaOfType): Node {
  const type = bare(given)
  switch (type.is) {
    case 'foreign':
      return withExtras({ ...type.schema, [SOURCE]: type.schema }, given, reading)
    case 'scalar':
      return withExtras(Type.CloneType(type.scalar.schema), given, reading)
    case 'struct':
    case 'union':
    case 'either':
      return withExtras(Type.Ref(labelOf(type.descriptor)), given, reading)
    case 'list': {
      const [item, size] = [itemOf(type.item), type.length]
      const schema = Type.Array(item, size === undefined ? {} : { minItems: size, maxItems: size })
      return withExtras(schema, given, reading, item)
    }
    case 'map': {
      const item = itemOf(type.item)
      const keys = type.key.kind === 'int' && { propertyNames: Type.CloneType(type.key.schema) }
      return withExtras(Type.Object({}, { additionalProperties: item, ...keys }), given, reading, item)
    }
  }
}

/** Builds the TypeBox schemas of one registry, each once: a type's own schema, then every tag's edits. */
export class SchemaBuilder {
  readonly #fields = new WeakMap<ParsedField, Node>()
  readonly #composites = perLayout(() => new WeakMap<Composite, CompositeSchema>())
  readonly #checked = perLayout(() => new WeakMap<Dto, ParsedField[]>())

  constructor(readonly vocabulary: Vocabulary) {}

  field(field: ParsedField): Node {
    return remember(this.#fields, field, () => {
      const node = field.blaming('type', () => this.type(field.dataType, field.reading))
      this.#applyTags(field, node)
      if (field.reading.partial) {
        const extras = extrasOf(node)
        delete node.default
        extras.documented = { format: extras.documented?.format }
      }
      return node
    })
  }

  /** A new schema for a type, with the edits of the named types that it is made of. */
  type(type: DataType, reading = PLAIN): Node {
    // The items of a partial DTO's arrays and maps stay whole.
    const node = schemaOfType(type, reading, (item) => this.type(item, { ...reading, partial: false }))
    // An item cannot be left out of its place, so `slice(Secret)` is hidden as a whole.
    const { item } = extrasOf(node)
    if (item && isGuarded(item)) {
      extrasOf(node).guards = extrasOf(item).guards
      delete extrasOf(item).guards
    }
    this.#applyNamed(ownTypeOf(type), node)
    // A pointer to a type asks for the type's rules, but may be absent or null.
    if (type.is === 'nullable' && type.of.is === 'named') {
      extrasOf(node).required = false
      delete node.default
    }
    return node
  }

  #applyNamed(type: OwnType | undefined, node: Node): void {
    if (!type) return
    this.#applyNamed(ownTypeOf(type.of), node)
    this.#applyTags(this.vocabulary.parseType(type.descriptor), node)
  }

  composite(descriptor: Composite, layout: Layout): CompositeSchema {
    return remember(this.#composites[layout], descriptor, () => {
      switch (descriptor.descriptor) {
        case 'dto':
          return this.assemble(descriptor, this.members(descriptor, layout))
        case 'union':
          return this.#union(descriptor, layout)
        case 'either':
          return eitherSchema(descriptor, layout, this)
      }
    })
  }

  object(dto: Dto, layout: Layout): ObjectSchema {
    return this.composite(dto, layout) as ObjectSchema
  }

  /** The fields that travel in a layout. Throws on a mistake, but builds the schema only where that could show one. */
  checkedFields(dto: Dto, layout: Layout): ParsedField[] {
    return remember(this.#checked[layout], dto, () => {
      const parsed = this.vocabulary.parse(dto)
      if (!parsed.canBuildLater) this.object(dto, layout)
      return fieldsIn(parsed, layout)
    })
  }

  /** The fields of a whole request or response, where those in different places may share a name. */
  parameters(dto: Dto): Member[] {
    return this.vocabulary
      .parse(dto)
      .fields.filter((field) => travels(field, 'parameter'))
      .map((field) => this.#member(field, 'parameter'))
  }

  members(dto: Dto, layout: Layout): Member[] {
    return fieldsIn(this.vocabulary.parse(dto), layout).map((field) => this.#member(field, layout))
  }

  #member(field: ParsedField, layout: Layout): Member {
    const node = this.field(field)
    const { required, mustBeSent } = extrasOf(node)
    const wire = wireName(field, layout)
    return {
      field,
      node,
      wire,
      key: wire,
      layout: layoutInside(layout, field),
      isText: layout === 'parameter' ? !bodyOf(field) : layout === 'xml' || (layout === 'form' && !isJsonInForm(field)),
      required: !field.reading.partial && Boolean(required || mustBeSent),
    }
  }

  /** The object schema that holds these members of a DTO. Those `beside` it travel in another part of the message. */
  assemble(dto: Dto, members: readonly Member[], beside: readonly Member[] = []): ObjectSchema {
    const parsed = this.vocabulary.parse(dto)
    const schema = Type.Object({})
    schema.properties = Object.fromEntries(members.map(({ key, node }) => [key, node]))
    schema.required = members.filter(({ required }) => required).map(({ key }) => key) as never
    const dependencies = members
      .map((member) => [member.key, keysRequiredBy(member, members, beside)] as const)
      .filter(([, keys]) => keys.length > 0)
    if (dependencies.length > 0) schema.dependentRequired = Object.fromEntries(dependencies)

    const node = withExtras(schema, resolveType(dto, this.vocabulary))
    if (parsed.self) this.#applyTags(parsed.self, node)
    return { is: 'struct', descriptor: dto, parsed, node, members }
  }

  /** Whether the DTO's `_` says `nullable=true`. */
  isNullable(descriptor: Composite, layout: Layout): boolean {
    return (
      layout === 'json' && descriptor instanceof Dto && extrasOf(this.object(descriptor, layout).node).nullable === true
    )
  }

  /** Whether a value of this type may be null, unless its field is `required`. */
  allowsNull(type: DataType, layout: Layout): boolean {
    const dto = dtoOf(type)
    return isPointer(type) || (dto !== undefined && this.isNullable(dto, layout))
  }

  #applyTags(field: ParsedField, node: Node): void {
    const extras = extrasOf(node)
    const choices = field.context.named?.values
    if (choices) {
      const use = { name: 'oneof', param: choices.join(' ') }
      extras.steps = addSteps([{ use, ...oneOfChoices(choices, extras.type) }], node)
      const names = field.context.named?.valueNames
      if (names && node.enum) node['x-enum-varnames'] = [...names]
    }
    for (const [name, meta] of field.metadata) {
      const tag = this.vocabulary.tags.get(name)
      if (tag?.schema) field.blaming(name, () => tag.schema?.(meta, node, field))
      if (tag?.transform) extras.transforms = [...(extras.transforms ?? []), transformOf(tag, meta)]
      if (tag?.visible) extras.guards = [...(extras.guards ?? []), [tag, meta]]
    }
  }

  #union(union: Union, layout: Layout): UnionSchema {
    const refuse = (reason: string): TagError => mistakeAt({ dto: labelOf(union), owner: union }, reason)
    if (layout === 'form' || layout === 'parameter') throw refuse('a union cannot be a whole form, or a parameter')
    const variants = Object.entries(union.variants).map(([name, dto]): Variant => {
      if (!(dto instanceof Dto)) throw refuse(`variant "${name}" is not a DTO`)
      const object = this.object(dto, layout)
      const tag = object.members.find(({ wire }) => wire === union.key)
      if (tag?.field.kind !== 'string') throw refuse(`variant "${name}" must declare "${union.key}" as a string field`)
      const { hidden, type, transforms, guards } = extrasOf(tag.node)
      if (guards?.[0]) throw tag.field.error(guards[0][0].name, `the key of union ${union.name} cannot be hidden`)
      if (transforms) {
        throw tag.field.error('type', `the key of union ${union.name} cannot be changed by a tag such as mod`)
      }
      if (ownTypeOf(type)?.conversion) {
        throw tag.field.error('type', `the key of union ${union.name} cannot have a decode or encode`)
      }
      const quoted = scalarOf(type)?.unquoted
      if (hidden || quoted || tag.node.readOnly || tag.node.writeOnly) {
        throw tag.field.error(
          quoted ? 'json' : 'openapi',
          `the key of union ${union.name} must travel both ways as plain, documented text`,
        )
      }
      return { name, object, tag }
    })
    if (variants.length === 0) throw refuse('a union needs at least one variant')
    return { is: 'union', descriptor: union, variants }
  }
}

function transformOf(tag: TagParser, meta: unknown): (value: unknown) => unknown {
  return (value) => {
    const result = refuseAsync(tag.transform?.(meta, value), `tag "${tag.name}"`, 'transform')
    if (result === undefined || result === null) {
      throw new TypeError(`the transform of tag "${tag.name}" returned no value`)
    }
    return result
  }
}

function keysRequiredBy({ field, node }: Member, members: readonly Member[], beside: readonly Member[]): string[] {
  return (extrasOf(node).requires ?? []).flatMap((name) => {
    const isNamed = (member: Member): boolean => member.field.name === name
    if (members.some(isNamed) || beside.some(isNamed)) return members.filter(isNamed).map(({ key }) => key)
    throw field.error('requires', `field "${name}" is skipped here, so it can never be sent`)
  })
}

/** What describes the parts of one JSON value. */
export interface Parts {
  /** For an array or a map. */
  readonly item?: Node
  /** For a DTO, or the variant that the value picks. */
  readonly object?: ObjectSchema
  /** All that it could have picked. */
  readonly candidates?: readonly ObjectSchema[]
}

/** One step of walking a value beside its schema. `read` gives a member's value, by default under its wire name. */
export function partsOf(
  schemas: SchemaBuilder,
  { node, layout }: Pick<Member, 'node' | 'layout'>,
  value: unknown,
  read = ({ wire }: Member): unknown => (value as Parent | undefined)?.[wire],
): Parts {
  const descriptor = compositeOf(extrasOf(node).type)
  if (!descriptor) return { item: extrasOf(node).item }
  const schema = schemas.composite(descriptor, layout)
  switch (schema.is) {
    case 'struct':
      return { object: schema }
    case 'union':
      return {
        object: schema.variants.find(({ name, tag }) => read(tag) === name)?.object,
        candidates: schema.variants.map(({ object }) => object),
      }
    case 'either': {
      const [choice, second] = pickedBy(value, schema, 'input')
      if (choice && !second) return partsOf(schemas, { node: choice.leaf, layout }, value, read)
      const candidates = schema.choices.flatMap(({ objects }) => objects)
      const items = schema.choices.flatMap(({ leaf }) => extrasOf(leaf).item ?? [])
      return candidates.length > 0 ? { candidates } : { item: items[0], candidates }
    }
  }
}
