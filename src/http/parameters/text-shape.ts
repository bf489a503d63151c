// Parameters and form fields are text. A shape turns that text into what JSON would have carried;
// text that is no such value is left as it is, for the decoder to refuse.
import type { TSchema } from '@sinclair/typebox'
import type { GoType } from '../../descriptor/go-type.js'
import { isRecord, setOwn } from '../../descriptor/records.js'
import { resolveType } from '../../descriptor/resolve-type.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import type { ObjectSchema } from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import { readFloat } from '../../types/numbers.js'
import { unreadable, type Wire } from '../../types/scalar.js'
import { readBoolean } from '../../types/text.js'

export interface ScalarShape {
  readonly form: 'scalar'
  /** For any type but a string, an empty value is an absent one. */
  readonly keepsEmpty: boolean
  readonly read: (text: string) => unknown
  /** For a response header, where the text is not simply that of the JSON. */
  readonly write?: (json: Wire) => string
}

export interface ObjectShape {
  readonly form: 'object'
  readonly properties: ReadonlyMap<string, Shape>
  /** The shape of undeclared keys, when the object takes them. */
  readonly others?: Shape
}

export type Shape = ScalarShape | ObjectShape | { readonly form: 'list'; readonly item: ScalarShape }

const SENT_TWICE = unreadable('must be sent only once')
const PROTOTYPE_KEY = unreadable('must not have a key named __proto__')

const asItIs = (text: string): unknown => text

const TEXT: ScalarShape = { form: 'scalar', keepsEmpty: true, read: asItIs }

function scalarShape({ kind, scalar, typebox }: GoType): ScalarShape {
  if (kind === 'any' && typebox) return mixedShape(typebox.anyOf ?? [typebox])
  const keepsEmpty = (scalar?.unquoted ?? scalar)?.inline !== undefined && kind === 'string'
  return { form: 'scalar', keepsEmpty, read: scalar?.fromText ?? asItIs, write: scalar?.spelling?.write }
}

/** For a TypeBox union, such as an integer or "all", and for the items of a tuple. */
function mixedShape(members: readonly TSchema[]): ScalarShape {
  const types = members.flatMap(({ type }) => type) as string[]
  const readers = [
    ...(types.includes('integer') || types.includes('number') ? [readFloat] : []),
    ...(types.includes('boolean') ? [readBoolean] : []),
  ]
  return {
    form: 'scalar',
    keepsEmpty: types.includes('string') && readers.length === 0,
    read: (text) =>
      members.some((member) => member.const === text)
        ? text
        : (readers.map((read) => read(text)).find((value) => value !== text) ?? text),
  }
}

function listOf(item: Shape): Shape {
  if (item.form !== 'scalar') {
    throw new Error('as text, an array can hold only strings, numbers, booleans, times and bytes')
  }
  return { form: 'list', item }
}

function typeboxShape(schema: TSchema): Shape {
  if (schema.type === 'array') {
    return listOf(isRecord(schema.items) ? typeboxShape(schema.items as TSchema) : mixedShape(schema.items ?? []))
  }
  if (schema.type !== 'object') return scalarShape(resolveType({ [Symbol.for('TypeBox.Kind')]: 'Unsafe', ...schema }))
  const others = Object.values<TSchema>(schema.patternProperties ?? {})[0] ?? schema.additionalProperties
  const properties = Object.entries<TSchema>(schema.properties ?? {}).map(
    ([key, property]) => [key, typeboxShape(property)] as const,
  )
  return {
    form: 'object',
    properties: new Map(properties),
    others: isRecord(others) ? typeboxShape(others as TSchema) : undefined,
  }
}

/** Throws on a type that text cannot carry. */
export function shapeOf(node: Node, layout: Layout, schemas: SchemaBuilder, within: readonly object[] = []): Shape {
  const { type, item } = extrasOf(node)
  if (type.typebox) return typeboxShape(type.typebox)
  if (type.kind === 'file') {
    throw new Error('a file can travel only in a multipart body, and a stream only as a raw one')
  }
  if (item) {
    const inner = shapeOf(item, layout, schemas, within)
    return type.kind === 'slice' ? listOf(inner) : { form: 'object', properties: new Map(), others: inner }
  }
  if (type.kind !== 'struct') return scalarShape(type)

  if (within.includes(type.struct)) throw new Error('a recursive DTO can travel only as JSON')
  const object = schemas.struct(type.struct, layout) as ObjectSchema
  if (!object.members) throw new Error('a union can travel only as JSON')
  const properties = object.members.map(
    (member) => [member.key, shapeOf(member.node, layout, schemas, [...within, type.struct])] as const,
  )
  return {
    form: 'object',
    properties: new Map(properties),
    others: object.node.additionalProperties ? TEXT : undefined,
  }
}

/** Converts what was sent: a text, a list of texts, or an object of those. Undefined when that amounts to nothing. */
export function convert(shape: Shape, sent: unknown): unknown {
  if (sent === undefined || typeof sent === 'symbol') return sent
  switch (shape.form) {
    case 'scalar': {
      if (Array.isArray(sent)) return sent.length > 1 ? SENT_TWICE : convert(shape, sent[0])
      return sent === '' && !shape.keepsEmpty ? undefined : convertItem(shape, sent)
    }
    case 'list':
      return sent === ''
        ? undefined
        : (Array.isArray(sent) ? sent : [sent]).map((each) => convertItem(shape.item, each))
    case 'object': {
      if (!isRecord(sent)) return sent
      const object: Record<string, unknown> = {}
      for (const key of Object.keys(sent)) {
        const entry = sent[key]
        if (key === '__proto__') return PROTOTYPE_KEY
        const inner = shape.properties.get(key) ?? shape.others
        const value = inner && !(inner === TEXT && Array.isArray(entry)) ? convert(inner, entry) : entry
        if (value !== undefined) setOwn(object, key, value)
      }
      // As for a form whose inputs were all left blank.
      return Object.keys(object).length > 0 ? object : undefined
    }
  }
}

/** A hook or a custom query parser may have made a number or a boolean of the text already. */
function convertItem(shape: ScalarShape, sent: unknown): unknown {
  if (typeof sent === 'string') return shape.read(sent)
  return typeof sent === 'number' || typeof sent === 'boolean' ? shape.read(String(sent)) : sent
}
