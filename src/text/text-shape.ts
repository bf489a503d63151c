// Parameters, form fields and XML are text. A shape says what that text is to become.
import type { TSchema } from '@sinclair/typebox'
import type { Codec } from '../codec/codec.js'
import type { JsonKind } from '../model/either.js'
import { foreignType } from '../model/resolve.js'
import { bare, innermost, scalarOf, type ForeignType, type Kind, type ScalarType } from '../model/type.js'
import { fileLimitsOf } from '../rules/rule-plan.js'
import type { FileLimits } from '../rules/rule.js'
import type { EitherSchema, ObjectSchema, UnionSchema } from '../schema/struct-schema.js'
import { extrasOf, itemNodeOf, type Node } from '../tags/schema-extras.js'
import type { Layout } from '../tags/wire-name.js'
import { readFloat } from '../types/numbers.js'
import type { Wire } from '../types/scalar.js'
import { readBoolean } from '../types/text.js'
import { isRecord } from '../util/records.js'
import { remember } from '../util/remember.js'

interface AnyShape {
  /** Set where an empty text never counts as absent: it is `judged` as the text that it is, or stands for `null`. */
  readonly blank?: 'judged' | 'null'
}

/** A `file` has its limits. It lacks `mostBytes` where a union may take the part for something else. */
export interface ScalarShape extends AnyShape, FileLimits {
  readonly form: 'scalar'
  readonly kind: Kind
  /** Whether an empty text is a value. If not, it counts as absent. */
  readonly keepsEmpty: () => boolean
  /** Gives what JSON would have carried. Text that is no such value is left as it is, for the decoder to refuse. */
  readonly read: (text: string) => unknown
  /** For a response header, where the text is not simply that of the JSON. */
  readonly write?: (json: Wire) => string
  readonly holdsCommas: boolean
  /** For a boolean in a form: where a ticked box may stand beside the hidden input of its name. */
  readonly ticked?: 'first' | 'anywhere'
  /** White space around the text is part of the value. */
  readonly isVerbatim: boolean
  /** Set for an `either`. Names are read as for an `any`, and what was sent then picks one of these. */
  readonly options?: readonly Option[]
}

export interface Option {
  readonly json: JsonKind
  readonly shape: Shape
  /** For one of several DTOs: the keys of which one must be sent. */
  readonly keys: readonly string[]
}

export interface ListShape extends AnyShape {
  readonly form: 'list'
  readonly item: Shape
}

export interface ObjectShape extends AnyShape {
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

export const asItIs = (text: string): unknown => text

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

// Works out the shape of a type.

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

function fileShape(type: ScalarType, node: Node): ScalarShape {
  const { steps, transforms } = extrasOf(node)
  // The rules judge what a transform has made of the file, which may be smaller.
  return { ...scalarShape(type, undefined), ...fileLimitsOf(steps), ...(transforms?.length && { mostBytes: Infinity }) }
}

/** A part is read before its variant is known, so the wider limit holds. */
function widened(shape: ScalarShape, { mostBytes: other, readsType }: ScalarShape): ScalarShape {
  const mostBytes = shape.mostBytes === undefined || other === undefined ? undefined : Math.max(shape.mostBytes, other)
  return { ...shape, mostBytes, readsType: shape.readsType || readsType }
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

/** A TypeBox field has no nodes inside it, so its parts are marked here. */
function judgedThroughout(shape: Shape): Shape {
  if (shape.form === 'scalar') return { ...shape, blank: 'judged' }
  if (shape.form === 'list') return { ...shape, blank: 'judged', item: judgedThroughout(shape.item) }
  const properties = new Map([...shape.properties].map(([key, inner]) => [key, judgedThroughout(inner)]))
  return { ...shape, blank: 'judged', properties, others: shape.others && judgedThroughout(shape.others) }
}

/** The shapes of each registry's DTOs, which all its routes share. */
const finished = new WeakMap<Codec, Map<string, Map<ObjectSchema, ObjectShape>>>()

/** `skipsBlanks`: an empty text counts as an input that was left blank, unless it is a string that the rules take. */
export function shapeOf(root: Node, layout: Layout, codec: Codec, skipsBlanks: boolean): Shape {
  const { schemas, requests } = codec
  const known = remember(
    remember(finished, codec, () => new Map()),
    `${layout} ${skipsBlanks}`,
    () => new Map<ObjectSchema, ObjectShape>(),
  )
  const begun = new Map<ObjectSchema, ObjectShape & { properties: Map<string, Shape> }>()
  const eithers = new Map<EitherSchema, Shape>()
  const unions: [properties: Map<string, Shape>, variants: ObjectShape[]][] = []

  function ofObject(object: ObjectSchema): ObjectShape {
    const others = object.node.additionalProperties ? ANY_TEXT : undefined
    return (
      known.get(object) ?? remember(begun, object, () => ({ form: 'object', properties: new Map(), others, object }))
    )
  }

  function ofNode(node: Node): Shape {
    const shape = ofType(node)
    const { type, reading, required } = extrasOf(node)
    if (!skipsBlanks) {
      if (reading.byGo) return shape
      return bare(type).is === 'foreign' ? judgedThroughout(shape) : { ...shape, blank: 'judged' }
    }
    // The rest concerns forms. A query has another layout.
    if (layout !== 'json') return shape
    // A file input is blank whenever the user keeps the stored file.
    const isUpload = ['file', 'bytes'].includes(innermost(type).kind)
    const clears = reading.partial && !isUpload && (required || schemas.allowsNull(type, layout))
    const inForm: Shape = clears ? { ...shape, blank: 'null' } : shape
    if (inForm.form !== 'scalar' || inForm.kind !== 'bool') return inForm
    // Go takes the first of two values.
    return { ...inForm, ticked: reading.byGo ? 'first' : 'anywhere' }
  }

  function ofType(node: Node): Shape {
    const type = bare(extrasOf(node).type)
    switch (type.is) {
      case 'list':
        return { form: 'list', item: ofNode(itemNodeOf(node)) }
      case 'map':
        return { form: 'object', properties: new Map(), others: ofNode(itemNodeOf(node)) }
      case 'struct':
        return ofObject(schemas.object(type.descriptor, layout))
      case 'union':
        return ofUnion(schemas.composite(type.descriptor, layout) as UnionSchema)
      case 'either':
        return ofEither(schemas.composite(type.descriptor, layout) as EitherSchema)
      case 'foreign':
        return withBlanks(typeboxShape(type.schema), node)
      case 'scalar':
        return type.kind === 'file' ? fileShape(type, node) : withBlanks(scalarShape(type, node.enum), node)
    }
  }

  function ofEither(schema: EitherSchema): Shape {
    const known = eithers.get(schema)
    if (known) return known
    const options: Option[] = []
    const shape = { ...ANY_TEXT, isVerbatim: schema.choices.some(({ json }) => json === 'string'), options }
    eithers.set(schema, shape)
    for (const { json, leaf, keys } of schema.choices) {
      options.push({ json, shape: ofNode(leaf), keys: keys.input.map(({ wire }) => wire) })
    }
    return shape
  }

  function ofUnion({ descriptor: { key }, variants: all }: UnionSchema): ObjectShape {
    const variants = new Map(all.map(({ name, object }) => [name, ofObject(object)]))
    const properties = new Map<string, Shape>()
    unions.push([properties, [...variants.values()]])
    return { form: 'object', properties, isOpen: true, union: { key, variants } }
  }

  function withBlanks(shape: Shape, node: Node): Shape {
    if (!skipsBlanks || shape.form !== 'scalar' || !shape.keepsEmpty()) return shape
    let verdict: boolean | undefined
    return { ...shape, keepsEmpty: () => (verdict ??= requests.accepts(node, layout, '')) }
  }

  const shape = ofNode(root)
  // Filling one may begin more; a Map's iterator sees those too.
  for (const [{ members }, { properties }] of begun) {
    for (const { key, node } of members) properties.set(key, ofNode(node))
  }
  // Last, as a variant that holds its own union is not whole before.
  for (const [properties, variants] of unions) {
    for (const [key, inner] of variants.flatMap((variant) => [...variant.properties])) {
      const held = properties.get(key) ?? inner
      // Where variants differ, a name is read to its end, and the variant that was sent judges it.
      if (held === inner) properties.set(key, inner)
      else if (isPlain(held) && isPlain(inner)) properties.set(key, widened(inner as ScalarShape, held as ScalarShape))
      else properties.set(key, ANY_TEXT)
    }
  }
  for (const [object, made] of begun) known.set(object, made)
  return shape
}
