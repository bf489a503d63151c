// Where a field's schema differs from that of its type or component.
import { isDeepStrictEqual } from 'node:util'
import { Dto, type Composite } from '../descriptor/descriptors.js'
import { bare, innermost, scalarOf } from '../model/type.js'
import { zeroOf } from '../model/zero.js'
import { ASSERTIONS, splitAnnotations, type JsonSchema } from '../schema/json-schema.js'
import type { Position } from '../schema/view.js'
import type { Vocabulary } from '../tags/parsed-dto.js'
import { TIGHTER, extrasOf, type Node } from '../tags/schema-extras.js'
import { isJsonInForm, layoutInside, perLayout, travels, wireName, type Layout } from '../tags/wire-name.js'
import { isRecord } from '../util/records.js'
import { walk } from '../util/walk.js'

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

/** The zero of a node as it travels, if a keyword refuses it. A response may still hold it, as `''` under `omitempty,min=3`. */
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

/**
 * What a field's schema says beyond that of its named type, to stand beside a reference to it.
 * Undefined when the field has changed what the type says, and so cannot refer to it.
 */
export function addedTo(type: JsonSchema, field: JsonSchema): JsonSchema | undefined {
  const added = { ...field }
  for (const [keyword, value] of Object.entries(type)) {
    const held = field[keyword]
    const isList = ['x-validate', 'x-mod', 'allOf'].includes(keyword)
    const others =
      isList && held?.filter((item: unknown) => !value.some((known: unknown) => isDeepStrictEqual(known, item)))
    if (isDeepStrictEqual(held, value)) delete added[keyword]
    else if (isList && others?.length + value.length === held?.length) added[keyword] = others
    else if ((isList || ASSERTIONS.has(keyword)) && (held === undefined || TIGHTER[keyword]?.(held, value) !== held)) {
      return undefined
    }
  }
  return added
}

/** A component shows a DTO's JSON. Where a form or a parameter has other fields, names or spellings, it is written in place. */
export class JsonLikeness {
  readonly #known = perLayout(() => new Map<Dto, boolean>())

  constructor(readonly vocabulary: Vocabulary) {}

  holds(root: Composite, position: Position): boolean {
    if ((position.layout === 'json' && !position.isText) || !(root instanceof Dto)) return true
    const met = perLayout(() => new Set<Dto>())
    let isSame = true
    walk<[Dto, Layout]>([root, position.layout], ([dto, layout]) => {
      const known = this.#known[layout].get(dto)
      isSame &&= known !== false
      if (!isSame || known || met[layout].has(dto)) return []
      met[layout].add(dto)
      return this.vocabulary.fieldsOf(dto).flatMap((field): [Dto, Layout][] => {
        isSame &&=
          travels(field, layout) === travels(field, 'json') && wireName(field, layout) === wireName(field, 'json')
        if (!travels(field, layout) || (layout === 'form' && isJsonInForm(field))) return []
        const type = innermost(field.dataType)
        isSame &&= !scalarOf(type)?.spelling
        return type.is === 'struct' ? [[type.descriptor, layoutInside(layout, field)]] : []
      })
    })
    for (const [layout, dtos] of Object.entries(isSame ? met : { [position.layout]: [root] })) {
      for (const dto of dtos) this.#known[layout as Layout].set(dto, isSame)
    }
    return isSame
  }
}
