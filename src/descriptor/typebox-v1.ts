// How TypeBox marks a schema: `@sinclair/typebox` with symbols, and `typebox` 1.x with hidden `~` keys.
import { TableSlot } from '../util/host.js'

export const KIND = Symbol.for('TypeBox.Kind')
export const TRANSFORM = Symbol.for('TypeBox.Transform')
/** On a schema that came from `typebox` 1.x. */
export const FROM_V1 = Symbol('typebox 1.x')
/** On a schema from `Type.Refine`: its refinements. */
export const REFINEMENTS = Symbol('refinements')

export interface Refinement {
  check(value: unknown): boolean
  error(value: unknown): string
}

export function isV1(value: object): boolean {
  return (
    typeof (value as Record<string, unknown>)['~kind'] === 'string' ||
    (value as Record<string, unknown>)['~unsafe'] === null
  )
}

/** Writes a user's schema as `@sinclair/typebox` would, and throws on a mistake in it. */
export const typeboxReader = new TableSlot<(schema: object) => object>()
