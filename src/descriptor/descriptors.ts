import type { TypeName } from '../types/catalogue.js'
import type { AnyTypeBox } from './typebox.js'

/**
 * What may stand in a field's `type`. A thunk is typed as `Function`, because checking its
 * result would make TypeScript give up on a DTO that refers to itself.
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
export type FieldType = TypeName | AnyDescriptor | AnyTypeBox | Function

/** One field: its `type`, and one string per tag. Only the `_` field has no type. */
export interface TagMap {
  readonly type?: FieldType
  readonly [tag: string]: string | FieldType | undefined
}

export type Fields = Readonly<Record<string, TagMap>>

/** Any descriptor, seen without the types that are inferred from it. */
export interface AnyDescriptor {
  readonly descriptor: 'dto' | 'slice' | 'map' | 'ptr' | 'union' | 'either' | 'type' | 'lines' | 'events'
}

export const UNSEEN =
  'this route uses a DTO, but fastify-struct-tags never saw it: ' +
  'call `await app.register(structTags)` at the root, before the route is declared'

/** A spread copy of a descriptor holds the descriptor itself under this key. */
export const ORIGINAL = Symbol('original')

/**
 * A compiler that meets any copy of a descriptor fails on this reference, where it would allow anything.
 * With `properties`, an @fastify/swagger that has copied a HEAD route passes over it.
 */
export const TRIPWIRE = { $ref: 'a-copy-of-a-DTO-that-fastify-struct-tags-never-saw', properties: Object.freeze({}) }

export abstract class Descriptor implements AnyDescriptor {
  abstract readonly descriptor: AnyDescriptor['descriptor']

  constructor() {
    Object.assign(this, TRIPWIRE, { [ORIGINAL]: this })
  }
}

function refuseUnseen(): never {
  throw new Error(`${UNSEEN}. A DTO cannot stand in addSchema`)
}

// Fastify unwraps a fluent schema with valueOf, and its compilers read `$id` on any other.
// Either happens only when the plugin never saw the route, which must not then run unchecked.
Object.defineProperties(Descriptor.prototype, {
  isFluentSchema: { value: true },
  valueOf: { value: refuseUnseen },
  $id: { get: refuseUnseen },
})

const CONTENTS: Readonly<Record<string, string>> = {
  dto: 'fields',
  slice: 'of',
  map: 'of',
  ptr: 'of',
  union: 'variants',
  either: 'members',
  type: 'tags',
  lines: 'of',
  events: 'of',
}

/** True also for a clone, and for a descriptor from another copy of this package. */
export function looksLikeDescriptor(value: unknown): value is AnyDescriptor & { readonly name?: string } {
  const kind = (value as Partial<AnyDescriptor> | undefined)?.descriptor
  return typeof kind === 'string' && Object.hasOwn(CONTENTS, kind) && (CONTENTS[kind] as string) in (value as object)
}

/** A struct: named fields with tags. Made by `dto`, `partial`, `pick` and `omit`. */
export class Dto<F = Fields> extends Descriptor {
  readonly descriptor = 'dto'
  constructor(
    readonly name: string | undefined,
    readonly fields: F,
  ) {
    super()
  }
}

/** An array of `T`. Made by `slice`. */
export class Slice<T = FieldType> extends Descriptor {
  readonly descriptor = 'slice'
  constructor(readonly of: T) {
    super()
  }
}

/** An object with keys of type `K` and values of `T`. Made by `map`. */
export class MapOf<T = FieldType, K = 'string'> extends Descriptor {
  readonly descriptor = 'map'
  constructor(
    readonly of: T,
    readonly keys: K,
  ) {
    super()
  }
}

/** `T` or null. Made by `ptr`. */
export class Ptr<T = FieldType> extends Descriptor {
  readonly descriptor = 'ptr'
  constructor(readonly of: T) {
    super()
  }
}

/** One of several DTOs, chosen by the value of a key. Made by `union`. */
export class Union<K extends string = string, V = Readonly<Record<string, Dto>>> extends Descriptor {
  readonly descriptor = 'union'
  constructor(
    readonly name: string,
    readonly key: K,
    readonly variants: V,
  ) {
    super()
  }
}

/** One of several types, chosen by the value itself. Made by `either`. */
export class Either<M = readonly FieldType[]> extends Descriptor {
  readonly descriptor = 'either'
  constructor(
    readonly name: string | undefined,
    readonly members: M,
  ) {
    super()
  }
}

/** A stream of `T`, one on each line. Made by `lines`. */
export class Lines<T = FieldType> extends Descriptor {
  readonly descriptor = 'lines'
  constructor(readonly of: T) {
    super()
  }
}

/** Server-sent events of type `T`, or of one type for each name. Made by `events`. */
export class Events<T = unknown, IsNamed extends boolean = boolean> extends Descriptor {
  readonly descriptor = 'events'
  constructor(
    readonly of: T,
    readonly isNamed: IsNamed,
  ) {
    super()
  }
}

/** Turns what travels into what a handler holds, and back. */
export interface Conversion {
  readonly decode?: (value: unknown) => unknown
  readonly encode?: (value: unknown) => unknown
}

/** A type with a name. `Tags` describe what travels, and `Value` is what `decode` makes of it. Made by `defineType` and `enumOf`. */
export class NamedType<Tags = TagMap, Value = unknown> extends Descriptor {
  readonly descriptor = 'type'
  /** Only at compile time. */
  declare readonly '~value': Value

  constructor(
    readonly name: string,
    readonly tags: Tags,
    readonly conversion: Conversion,
    readonly values?: readonly (string | number)[],
    /** The name of each value, where an enum was made from an object. */
    readonly valueNames?: readonly string[],
  ) {
    super()
  }
}

export type Composite = Dto | Union | Either

/** What may be a component of the document. */
export type Named = Composite | NamedType

/** What errors call a DTO. */
export function labelOf(struct: Named): string {
  return struct.name ?? (struct instanceof Either ? '(inline either)' : '(inline DTO)')
}
