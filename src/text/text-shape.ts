// Parameters, form fields and XML are text. A shape says what that text is to become.
import type { JsonKind } from '../model/either.js'
import type { Kind } from '../model/kind.js'
import type { FileLimits } from '../rules/rule.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import type { Wire } from '../types/scalar.js'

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
