import type { Dto } from '../../descriptor/descriptors.js'
import type { Decoded, FieldInput, Flatten, Input, PartialFields } from './value.js'

/** What `partial(D)` decodes. A handler may add readOnly fields to it. */
export type Changes<F> = Input<Dto<PartialFields<F>>> | Decoded<Dto<PartialFields<F>>, 'both'>

/** The stored record, in which each field may also hold what a request can give it. */
export type Patched<F, Stored> = Stored extends unknown
  ? Flatten<
      {
        [K in keyof Stored]: K extends keyof F & keyof Input<Dto<F>> ? PatchedField<F[K], Stored[K]> : Stored[K]
      } & Partial<Omit<Input<Dto<F>>, keyof Stored>>
    >
  : never

type PatchedField<Field, Held, Given = FieldInput<Field>> = [Given] extends [Held]
  ? Held
  : [MergedFields<Field extends { type: infer T } ? T : never>] extends [never]
    ? Held | Given
    : Held extends object
      ? Patched<MergedFields<Field extends { type: infer T } ? T : never>, Held> | Extract<Given, null>
      : Held | Given

/** The fields of a nested DTO, which is merged and so keeps its own other keys. */
type MergedFields<T> = T extends { descriptor: 'dto'; fields: infer F }
  ? F
  : T extends { descriptor: 'ptr'; of: infer Item }
    ? MergedFields<Item>
    : T extends () => infer Result
      ? MergedFields<Result>
      : never
