// Parameters, form fields and XML are text. A shape says what that text is to become.
import type { TSchema } from '@sinclair/typebox'
import type { Codec } from '../../codec/codec.js'
import type { Kind } from '../../model/kind.js'
import { foreignType } from '../../model/resolve.js'
import { bare, scalarOf, type ForeignType, type ScalarType } from '../../model/type.js'
import type { ObjectSchema, UnionSchema } from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import { readFloat } from '../../types/numbers.js'
import type { Wire } from '../../types/scalar.js'
import { readBoolean } from '../../types/text.js'
import { isRecord } from '../../util/records.js'

export interface ScalarShape {
  readonly form: 'scalar'
  readonly kind: Kind
  /** Whether an empty text is a value. If not, it counts as absent. */
  readonly keepsEmpty: () => boolean
  /** Gives what JSON would have carried. Text that is no such value is left as it is, for the decoder to refuse. */
  readonly read: (text: string) => unknown
  /** For a response header, where the text is not simply that of the JSON. */
  readonly write?: (json: Wire) => string
  readonly holdsCommas: boolean
  /** White space around the text is part of the value. */
  readonly isVerbatim: boolean
}

export interface ListShape {
  readonly form: 'list'
  readonly item: Shape
}

export interface ObjectShape {
  readonly form: 'object'
  readonly properties: ReadonlyMap<string, Shape>
  /** The shape of undeclared keys, when the object takes them. */
  readonly others?: Shape
  /** An undeclared key may reach the handler all the same, so its name is read to the end. */
  readonly isOpen?: boolean
  /** Set for a DTO. */
  readonly object?: ObjectSchema
  /** Set for a union, whose `properties` are those of all its variants. */
  readonly union?: { readonly key: string; readonly variants: ReadonlyMap<unknown, ObjectShape> }
}

export type Shape = ScalarShape | ListShape | ObjectShape

const asItIs = (text: string): unknown => text

export const ANY_TEXT: ScalarShape = {
  form: 'scalar',
  kind: 'any',
  keepsEmpty: () => true,
  read: asItIs,
  holdsCommas: true,
  isVerbatim: true,
}

/** Whether the shape is one plain value. An `any` may also be an array or an object. */
export function isPlain(shape: Shape | undefined): boolean {
  return shape?.form === 'scalar' && shape.kind !== 'any'
}

/** The shape under a key or an index. Undefined where the shape has no such thing. */
export function inside(shape: Shape, key: string): Shape | undefined {
  if (shape.form === 'scalar') return isPlain(shape) ? undefined : ANY_TEXT
  if (shape.form === 'list') return shape.item
  return shape.properties.get(key) ?? shape.others ?? (shape.isOpen ? ANY_TEXT : undefined)
}

/** Whether it takes brackets to write the shape: it holds objects, or arrays in arrays. */
export function isDeep(shape: Shape): boolean {
  if (shape.form !== 'object') return shape.form === 'list' && shape.item.form !== 'scalar'
  return [...shape.properties.values(), shape.others].some((each) => each && (each.form === 'object' || isDeep(each)))
}

function scalarShape(type: ScalarType | ForeignType, choices: unknown): ScalarShape {
  const [{ kind }, scalar] = [type, scalarOf(type)]
  if (kind === 'any' && type.is === 'foreign') return mixedShape(type.schema.anyOf ?? [type.schema])
  const unquoted = scalar?.unquoted ?? scalar
  const isString = unquoted?.inline !== undefined && kind === 'string'
  return {
    form: 'scalar',
    kind,
    keepsEmpty: () => isString,
    isVerbatim: isString || kind === 'any',
    read: scalar?.fromText ?? asItIs,
    write: scalar?.spelling?.write,
    holdsCommas: Array.isArray(choices) ? choices.join('').includes(',') : unquoted?.holdsCommas === true,
  }
}

/** For a TypeBox union, such as an integer or "all", and for the items of a tuple. */
function mixedShape(members: readonly TSchema[]): ScalarShape {
  const types = members.flatMap(({ type }) => type) as string[]
  const readers = [
    ...(types.includes('integer') || types.includes('number') ? [readFloat] : []),
    ...(types.includes('boolean') ? [readBoolean] : []),
  ]
  return {
    ...ANY_TEXT,
    keepsEmpty: () => types.includes('string') && readers.length === 0,
    read: (text) =>
      members.some((member) => member.const === text)
        ? text
        : (readers.map((read) => read(text)).find((value) => value !== text) ?? text),
    holdsCommas: types.length === 0 || types.some((type) => !['integer', 'number', 'boolean', 'null'].includes(type)),
  }
}

function typeboxShape(schema: TSchema): Shape {
  if (schema.type === 'array') {
    const item = isRecord(schema.items) ? typeboxShape(schema.items as TSchema) : mixedShape(schema.items ?? [])
    return { form: 'list', item }
  }
  if (schema.type !== 'object') return scalarShape(foreignType(schema), schema.enum)
  const others = Object.values<TSchema>(schema.patternProperties ?? {})[0] ?? schema.additionalProperties
  const properties = Object.entries<TSchema>(schema.properties ?? {}).map(
    ([key, property]) => [key, typeboxShape(property)] as const,
  )
  return {
    form: 'object',
    properties: new Map(properties),
    others: isRecord(others) ? typeboxShape(others as TSchema) : undefined,
    isOpen: others !== false,
  }
}

/** `judgesBlanks`: an empty string that the rules would refuse counts as absent, as an input that was left blank. */
export function shapeOf(root: Node, layout: Layout, { schemas, requests }: Codec, judgesBlanks: boolean): Shape {
  const objects = new Map<ObjectSchema, ObjectShape>()
  const unions: [properties: Map<string, Shape>, variants: ObjectShape[]][] = []

  function ofObject(object: ObjectSchema): ObjectShape {
    const known = objects.get(object)
    if (known) return known
    const properties = new Map<string, Shape>()
    const others = object.node.additionalProperties ? ANY_TEXT : undefined
    const shape: ObjectShape = { form: 'object', properties, others, object }
    objects.set(object, shape)
    for (const { key, node } of object.members) properties.set(key, ofNode(node))
    return shape
  }

  function ofNode(node: Node): Shape {
    const { item } = extrasOf(node)
    const type = bare(extrasOf(node).type)
    switch (type.is) {
      case 'list':
        return { form: 'list', item: ofNode(item as Node) }
      case 'map':
        return { form: 'object', properties: new Map(), others: ofNode(item as Node) }
      case 'struct':
        return ofObject(schemas.object(type.descriptor, layout))
      case 'union':
        return ofUnion(schemas.composite(type.descriptor, layout) as UnionSchema)
      case 'foreign':
        return withBlanks(typeboxShape(type.schema), node)
      case 'scalar':
        return withBlanks(scalarShape(type, node.enum), node)
    }
  }

  function ofUnion({ descriptor: { key }, variants: all }: UnionSchema): ObjectShape {
    const variants = new Map(all.map(({ name, object }) => [name, ofObject(object)]))
    const properties = new Map<string, Shape>()
    unions.push([properties, [...variants.values()]])
    return { form: 'object', properties, isOpen: true, union: { key, variants } }
  }

  function withBlanks(shape: Shape, node: Node): Shape {
    if (!judgesBlanks || shape.form !== 'scalar' || !shape.keepsEmpty()) return shape
    let verdict: boolean | undefined
    return { ...shape, keepsEmpty: () => (verdict ??= requests.accepts(node, layout, '')) }
  }

  const shape = ofNode(root)
  // Last, as a variant that holds its own union is not whole before.
  for (const [properties, variants] of unions) {
    for (const [key, inner] of variants.flatMap((variant) => [...variant.properties])) {
      const held = properties.get(key) ?? inner
      // Where variants differ, a name is read to its end, and the variant that was sent judges it.
      properties.set(key, held === inner || (isPlain(held) && isPlain(inner)) ? inner : ANY_TEXT)
    }
  }
  return shape
}
