import type { StandardProps } from './standard.js'
import type { TypeName } from './type-name.js'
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
  readonly descriptor: 'dto' | 'slice' | 'map' | 'ptr' | 'union'
}

export abstract class Descriptor implements AnyDescriptor {
  abstract readonly descriptor: AnyDescriptor['descriptor']
  declare readonly '~standard': StandardProps<this>
}

// Fastify unwraps a fluent schema with valueOf, and its compilers read `$ref` on any other.
// Either happens only when the plugin never saw the route, which must not then run unchecked.
Object.defineProperties(Descriptor.prototype, {
  isFluentSchema: { value: true },
  valueOf: { value: refuseUnseen },
  $ref: { get: refuseUnseen },
})

export function refuseUnseen(): never {
  throw new Error(
    'this route uses a DTO, but fastify-struct-tags never saw it: ' +
      'call `await app.register(structTags)` at the root, before the route is declared',
  )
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

/** An object with any keys and values of `T`. Made by `map`. */
export class MapOf<T = FieldType> extends Descriptor {
  readonly descriptor = 'map'
  constructor(readonly of: T) {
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

/** What errors call a DTO. */
export function labelOf(struct: Dto | Union): string {
  return struct.name ?? '(inline DTO)'
}
