// A response may hold `''` under `omitempty,min=3`. Its schema must then allow that value too.
import { bare, scalarOf } from '../model/type.js'
import { zeroOf } from '../model/zero.js'
import { splitAnnotations, type JsonSchema } from '../schema/json-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { isRecord } from '../util/records.js'

/** For each keyword: whether it refuses an empty text, list or map, a zero or false. */
const REFUSES: Readonly<Record<string, (limit: never, empty: unknown) => boolean>> = {
  minLength: (least: number) => least > 0,
  minItems: (least: number, empty) => least > (empty as unknown[]).length,
  minProperties: (least: number) => least > 0,
  minimum: (least: number) => least > 0,
  exclusiveMinimum: (below: number) => below >= 0,
  maximum: (most: number) => most < 0,
  exclusiveMaximum: (above: number) => above <= 0,
  uniqueItems: (_, empty) => (empty as unknown[]).length > 1,
  enum: (values: unknown[], empty) => !values.includes(empty),
  const: (value: unknown, empty) => value !== empty,
  pattern: (pattern: string, empty) => !new RegExp(pattern, 'u').test(String(empty)),
  format: (_, empty) => empty === '',
  not: (schema: JsonSchema, empty) => refusing(schema, empty).length === 0,
  allOf: (all: JsonSchema[], empty) => all.some((each) => refusing(each, empty).length > 0),
}

function refusing(schema: JsonSchema, empty: unknown): string[] {
  return Object.keys(REFUSES).filter(
    (keyword) => keyword in schema && REFUSES[keyword]?.(schema[keyword] as never, empty),
  )
}

/** The zero of a node as it travels, if a keyword refuses it. */
export function refusedEmpty(node: Node): unknown {
  const { type, steps, reading } = extrasOf(node)
  const [scalar, zero] = [scalarOf(type), zeroOf(bare(type))]
  if (zero === '' && scalar?.zeroOnWire === '') return reading.byGo && refusing(node, '').length > 0 ? '' : undefined
  const empty = scalar ? scalar.write(zero) : zero
  return empty !== undefined && steps.some(({ keywords = {} }) => refusing(keywords, empty).length > 0)
    ? empty
    : undefined
}

/** Loosens a keyword where that admits nothing else, as `minLength: 1` does, since generators handle `anyOf` badly. */
export function orEmpty(schema: JsonSchema, empty: unknown): JsonSchema {
  const [annotations, rest] = splitAnnotations(schema)
  const eased = { ...schema }
  for (const keyword of refusing(rest, empty)) {
    const excludesOnlyEmpty =
      keyword === 'uniqueItems' ||
      (/^min[A-Z]/.test(keyword) && rest[keyword] === 1) ||
      (keyword === 'not' && rest.not.const === empty) ||
      (keyword === 'const' && empty === false)
    if (excludesOnlyEmpty) delete eased[keyword]
    else if (keyword === 'enum') eased.enum = [...rest.enum, empty]
    else if (keyword === 'minimum' && rest.type === 'integer' && rest.minimum === 1) eased.minimum = 0
  }
  if (!rest.$ref && refusing(eased, empty).length === 0) return eased
  const only = Array.isArray(empty)
    ? { type: 'array', items: rest.items ?? {}, maxItems: empty.length }
    : isRecord(empty)
      ? { type: 'object', maxProperties: 0 }
      : { type: rest.type ?? (typeof empty === 'number' ? 'integer' : typeof empty), const: empty }
  return { ...annotations, anyOf: [rest, only] }
}
