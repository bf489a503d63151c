// What a `$ref` inside a TypeBox field stands for. The nearest name wins, as two modules may use the same one.
import { IN_PLACE, subschemasOf, type JsonSchema } from './json-schema.js'

/** On a TypeBox field's schema: the schema as the user gave it, within which its references resolve. */
export const SOURCE = Symbol('source')

/** A schema, and the scope that holds inside it. */
export interface Placed {
  readonly schema: JsonSchema
  readonly scope: Scope
}

export type Scope = (reference: string) => Placed | undefined

export const OUTSIDE_TYPEBOX: Scope = () => undefined

/** A schema that stands by itself is extended by no other, so a dynamic reference is a plain one. */
export function referenceOf(schema: JsonSchema): string | undefined {
  const reference: unknown = schema.$ref ?? schema.$dynamicRef ?? schema.$recursiveRef
  return typeof reference === 'string' ? reference : undefined
}

export function targetOf({ schema, scope }: Placed): Placed | undefined {
  const reference = referenceOf(schema)
  return reference === undefined ? undefined : scope(reference)
}

export function place(schema: JsonSchema, outer: Scope): Placed {
  const source = (schema as { [SOURCE]?: JsonSchema })[SOURCE]
  if (source) return { schema, scope: placeRoot(source).scope }
  return outer === OUTSIDE_TYPEBOX ? { schema, scope: outer } : nest(schema, outer)
}

export function placeRoot(schema: JsonSchema): Placed {
  const root: Placed = nest(schema, (reference) => pointedAt(root, reference) ?? search(root, reference))
  return root
}

/** The schemas that a value can meet: not the definitions that nothing refers to. */
export function reachableFrom(source: JsonSchema): Placed[] {
  const found = new Map([[source, placeRoot(source)]])
  for (const placed of found.values()) {
    const { $defs: _defs, definitions: _definitions, ...used } = placed.schema
    for (const next of [targetOf(placed), ...subschemasOf(used).map((inner) => nest(inner, placed.scope))]) {
      if (next && !found.has(next.schema)) found.set(next.schema, next)
    }
  }
  return [...found.values()]
}

function nest(schema: JsonSchema, outer: Scope): Placed {
  const placed: Placed = { schema, scope: (reference) => declaredBy(placed, reference) ?? outer(reference) }
  return placed
}

function declaredBy(placed: Placed, reference: string): Placed | undefined {
  const { schema, scope } = placed
  const anchor = schema.$anchor ?? schema.$dynamicAnchor
  if (schema.$id === reference || (anchor && `#${anchor}` === reference)) return placed
  const named = Object.values<JsonSchema>({ ...schema.definitions, ...schema.$defs }).find(
    ({ $id }) => $id === reference,
  )
  if (named) return nest(named, scope)
  return /^#\/(?:\$defs|definitions)\//.test(reference) ? pointedAt(placed, reference) : undefined
}

function pointedAt(root: Placed, reference: string): Placed | undefined {
  const [base, ...keys] = reference.replace(/^#\/$/, '#').split('/')
  let placed = base === '#' ? root : undefined
  for (const key of keys) {
    const next: unknown = placed?.schema[decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~')]
    const schema = typeof next === 'boolean' ? (next ? {} : { not: {} }) : next
    placed = placed && typeof schema === 'object' && schema !== null ? nest(schema, placed.scope) : undefined
  }
  return placed
}

function search(placed: Placed, reference: string): Placed | undefined {
  let found = declaredBy(placed, reference)
  for (const inner of subschemasOf(placed.schema)) found ??= search(nest(inner, placed.scope), reference)
  return found
}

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
