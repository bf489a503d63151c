// TypeBox declares its types twice, for `import` and for `require`, and each has symbols of its own. These fit both.
import type { TSchema as ImportedSchema } from '@sinclair/typebox' with { 'resolution-mode': 'import' }
import type { TSchema as RequiredSchema } from '@sinclair/typebox' with { 'resolution-mode': 'require' }
// An app need not have `typebox` 1.x. Only a comment of this form is kept in the declarations.
// eslint-disable-next-line @typescript-eslint/ban-ts-comment
/** @ts-ignore */
import type { Static as StaticOfV1 } from 'typebox' with { 'resolution-mode': 'import' }

type SinclairSchema = { params: unknown[]; static: unknown }
type V1Schema = { '~kind': string } | { '~unsafe': unknown }

/** A schema that a user gives, from `@sinclair/typebox` or from `typebox` 1.x. */
export type AnyTypeBox = SinclairSchema | V1Schema

/** A TypeBox schema that a user gets. */
export type TypeBoxSchema = ImportedSchema & RequiredSchema

/** TypeBox's `Static`, with `unknown` for `any`. Inferring `T` anew spares the compiler seconds of measuring version 1's. */
export type StaticOf<T extends AnyTypeBox> = (
  T extends SinclairSchema
    ? (T & { params: [] })['static']
    : T extends infer Same extends V1Schema
      ? StaticOfV1<Same>
      : never
) extends infer Value
  ? 0 extends 1 & Value
    ? unknown
    : Value
  : never
