import * as Type from '@sinclair/typebox'
import { Dto, labelOf, type NamedType, type Union } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { remember } from '../descriptor/remember.js'
import { mistakeAt, type TagError } from '../descriptor/tag-error.js'
import { oneOfChoices } from '../rules/core/choices.js'
import { refuseAsync } from '../rules/define-rule.js'
import type { TagParser } from '../tags/define-tag.js'
import type { ParsedField, Vocabulary } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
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
import type { Member, ObjectSchema, StructSchema, UnionSchema, Variant } from './struct-schema.js'
import { schemaOfType, withExtras } from './type-schema.js'

/** Builds the TypeBox schemas of one registry, each once: a type's own schema, then every tag's edits. */
export class SchemaBuilder {
  readonly #fields = new WeakMap<ParsedField, Node>()
  readonly #structs = perLayout(() => new WeakMap<Dto | Union, StructSchema>())
  readonly #checked = perLayout(() => new WeakMap<Dto, ParsedField[]>())

  /** Only a decoder can tell whether a zero value fails its rules. */
  constructor(
    readonly vocabulary: Vocabulary,
    readonly refusesZero: (node: Node, layout: Layout) => boolean,
  ) {}

  field(field: ParsedField): Node {
    return remember(this.#fields, field, () => {
      const node = field.blaming('type', () => this.type(field.context.goType))
      this.#applyTags(field, node)
      if (field.isPartial) {
        const extras = extrasOf(node)
        delete node.default
        extras.partial = true
        extras.documented = { format: extras.documented?.format }
      }
      return node
    })
  }

  /** A new schema for a type, with the edits of the named types that it is made of. */
  type(type: GoType): Node {
    const node = schemaOfType(type, (item) => this.type(item))
    this.#applyNamed(type.named, node)
    // A pointer to a type asks for the type's rules, but may be absent or null.
    if (type.named && type.pointer && !this.vocabulary.parseType(type.named).context.goType.pointer) {
      extrasOf(node).required = false
      delete node.default
    }
    return node
  }

  #applyNamed(named: NamedType | undefined, node: Node): void {
    if (!named) return
    const tags = this.vocabulary.parseType(named)
    this.#applyNamed(tags.context.goType.named, node)
    this.#applyTags(tags, node)
  }

  struct(struct: Dto | Union, layout: Layout): StructSchema {
    return remember(this.#structs[layout], struct, () =>
      struct instanceof Dto ? this.assemble(struct, this.members(struct, layout)) : this.#union(struct, layout),
    )
  }

  /** The fields that travel in a layout. Throws on a mistake, but builds the schema only where that could show one. */
  checkedFields(dto: Dto, layout: Layout): ParsedField[] {
    return remember(this.#checked[layout], dto, () => {
      const parsed = this.vocabulary.parse(dto)
      if (!parsed.canBuildLater) this.struct(dto, layout)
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
    const { required, mustBeSent, type } = extrasOf(node)
    const [wire, inside] = [wireName(field, layout), layoutInside(layout, field)]
    return {
      field,
      node,
      wire,
      key: wire,
      layout: inside,
      isText: layout === 'parameter' ? !bodyOf(field) : layout === 'xml' || (layout === 'form' && !isJsonInForm(field)),
      required: !field.isPartial && Boolean(required || mustBeSent),
      refusesZero: type.byGo && !field.isPartial ? () => this.refusesZero(node, inside) : undefined,
    }
  }

  /** The object schema that holds these members of a DTO. Those `beside` it travel in another part of the message. */
  assemble(struct: Dto, members: readonly Member[], beside: readonly Member[] = []): ObjectSchema {
    const parsed = this.vocabulary.parse(struct)
    const schema = Type.Object({})
    schema.properties = Object.fromEntries(members.map(({ key, node }) => [key, node]))
    schema.required = members.filter(({ required }) => required).map(({ key }) => key) as never
    const dependencies = members
      .map((member) => [member.key, keysRequiredBy(member, members, beside)] as const)
      .filter(([, keys]) => keys.length > 0)
    if (dependencies.length > 0) schema.dependentRequired = Object.fromEntries(dependencies)

    const node = withExtras(schema, { kind: 'struct', struct })
    if (parsed.self) this.#applyTags(parsed.self, node)
    return { struct, parsed, node, members }
  }

  /** Whether the DTO's `_` says `nullable=true`. */
  isNullable(struct: Dto | Union, layout: Layout): boolean {
    const schema = layout === 'json' ? this.struct(struct, layout) : undefined
    return schema !== undefined && 'node' in schema && extrasOf(schema.node).nullable === true
  }

  /** Whether a value of this type may be null, unless its field is `required`. */
  allowsNull(type: GoType, layout: Layout): boolean {
    return type.pointer === true || (type.kind === 'struct' && this.isNullable(type.struct, layout))
  }

  #applyTags(field: ParsedField, node: Node): void {
    const extras = extrasOf(node)
    const choices = field.context.named?.values
    if (choices) {
      const use = { name: 'oneof', param: choices.join(' ') }
      extras.steps = addSteps([{ use, ...oneOfChoices(choices, extras.type) }], node)
    }
    for (const [name, meta] of field.metadata) {
      const tag = this.vocabulary.tags.get(name)
      if (tag?.schema) field.blaming(name, () => tag.schema?.(meta, node, field))
      if (tag?.transform) extras.transforms = [...(extras.transforms ?? []), transformOf(tag, meta)]
    }
  }

  #union(union: Union, layout: Layout): UnionSchema {
    const refuse = (reason: string): TagError => mistakeAt({ dto: labelOf(union), owner: union }, reason)
    if (layout === 'form' || layout === 'parameter') throw refuse('a union cannot be a whole form, or a parameter')
    const variants = Object.entries(union.variants).map(([name, dto]): Variant => {
      if (!(dto instanceof Dto)) throw refuse(`variant "${name}" is not a DTO`)
      const object = this.struct(dto, layout) as ObjectSchema
      const tag = object.members.find(({ wire }) => wire === union.key)
      if (tag?.field.kind !== 'string') throw refuse(`variant "${name}" must declare "${union.key}" as a string field`)
      const { hidden, type, transforms } = extrasOf(tag.node)
      if (transforms) {
        throw tag.field.error('type', `the key of union ${union.name} cannot be changed by a tag such as mod`)
      }
      if (type.conversion) {
        throw tag.field.error('type', `the key of union ${union.name} cannot have a decode or encode`)
      }
      const quoted = type.scalar?.unquoted
      if (hidden || quoted || tag.node.readOnly || tag.node.writeOnly) {
        throw tag.field.error(
          quoted ? 'json' : 'openapi',
          `the key of union ${union.name} must travel both ways as plain, documented text`,
        )
      }
      return { name, object, tag }
    })
    if (variants.length === 0) throw refuse('a union needs at least one variant')
    return { struct: union, variants }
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
