// TypeBox declares its types twice, for `import` and for `require`, and each has symbols of its own. These fit both.
import type { TSchema as ImportedSchema } from '@sinclair/typebox' with { 'resolution-mode': 'import' }
import type { TSchema as RequiredSchema } from '@sinclair/typebox' with { 'resolution-mode': 'require' }

/** A TypeBox schema that a user gives. */
export interface AnyTypeBox {
  params: unknown[]
  static: unknown
}

/** A TypeBox schema that a user gets. */
export type TypeBoxSchema = ImportedSchema & RequiredSchema

/** TypeBox's `Static`, with `unknown` for `any`. */
export type StaticOf<T extends AnyTypeBox> = (T & { params: [] })['static'] extends infer Value
  ? 0 extends 1 & Value
    ? unknown
    : Value
  : never
