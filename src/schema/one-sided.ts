import { IN_PLACE, subschemasOf, type JsonSchema } from './json-schema.js'
import { OUTSIDE_TYPEBOX, place, targetOf, type Placed, type Scope } from './references.js'

export type OneWay = 'input' | 'output'

/** On `both`, as in a queue, no field is private. In all else it is like `input`. */
export type Direction = OneWay | 'both'

/** Leaving out one item would shift the others, so a mark on any item counts for the whole array. */
export const ITEM_KEYWORDS = ['items', 'prefixItems', 'additionalItems', 'unevaluatedItems', 'contains']
const PASSING_IT_ON = [...IN_PLACE, ...ITEM_KEYWORDS]

/** The keyword that keeps a value from travelling in a direction. */
export const BARRED_BY = { input: 'readOnly', output: 'writeOnly' } as const

/**
 * Whether a property is readOnly in a request or writeOnly in a response: itself, behind a reference,
 * or in any branch, as in "a writeOnly string or null".
 */
export function isBarredFrom(property: JsonSchema, direction: Direction, outer: Scope = OUTSIDE_TYPEBOX): boolean {
  if (direction === 'both') return false
  const mark = BARRED_BY[direction]
  const seen = new Set<JsonSchema>()
  function isBarred(placed: Placed | undefined): boolean {
    if (!placed || seen.has(placed.schema)) return false
    const { schema, scope } = placed
    seen.add(schema)
    // `map()` writes all its entries, where a TypeBox record loses those that are private.
    const keywords = scope === OUTSIDE_TYPEBOX ? [...PASSING_IT_ON, 'additionalProperties'] : PASSING_IT_ON
    return (
      schema[mark] === true ||
      isBarred(targetOf(placed)) ||
      subschemasOf(schema, keywords).some((inner) => isBarred(place(inner, scope)))
    )
  }
  return isBarred(place(property, outer))
}
