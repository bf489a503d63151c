import type { TSchema } from '@sinclair/typebox'
import { typeboxOf, type DataType, type Reading } from '../model/type.js'
import type { Step } from '../rules/rule-plan.js'
import type { Keywords } from '../rules/rule.js'
import { cloneHere } from '../util/records.js'
import type { TagParser } from './parsed-dto.js'

export const EXTRAS = Symbol('extras')

/** A TypeBox schema, plus the extras that JSON Schema cannot express. The codec and the document both come from it. */
export interface Node extends TSchema {
  [EXTRAS]: Extras
}

export interface Extras {
  readonly type: DataType
  readonly reading: Reading
  /** The schema of an array's or map's items. */
  readonly item?: Node
  /** The keywords that the type and the steps enforce. Any other is checked as JSON Schema. */
  enforced: Record<string, unknown>
  steps: readonly Step[]
  keySteps?: readonly Step[]
  /** What the tags make of a request's value before the rules, in order. */
  transforms?: readonly ((value: unknown) => unknown)[]
  /** The tags whose `visible` may keep the value out of a response. A collection has those of its items. */
  guards?: readonly (readonly [tag: TagParser, meta: unknown])[]
  /** `validate: 'required'`: neither absent nor null. */
  required?: boolean
  /** `,required` in `json` or `schema`: not absent. */
  mustBeSent?: boolean
  /** `_` says `nullable=true`. */
  nullable?: boolean
  omitEmpty?: boolean
  omitZero?: boolean
  /** Field names. */
  requires?: readonly string[]
  hidden?: boolean
  /** What `openapi` overrides in the document alone. */
  documented?: { readonly required?: boolean; readonly format?: string }
}

/** False for a plain subschema, such as a part of a TypeBox field or one that a custom tag has added. */
export const isNode = (schema: object): schema is Node => EXTRAS in schema

/** It takes a TSchema because that is the public type of the node that a tag's `schema` hook gets. */
export function extrasOf(schema: TSchema): Extras {
  return (schema as Node)[EXTRAS]
}

/** Whether a response may lack the value, whatever its other tags say. */
export const isGuarded = (node: Node): boolean => extrasOf(node).guards !== undefined

/** The node of the items of an array or a map. */
export function itemNodeOf(collection: Node): Node {
  const { item } = extrasOf(collection)
  if (!item) throw new TypeError('only an array or a map has items')
  return item
}

export const TIGHTER: Readonly<Record<string, (a: number, b: number) => number>> = {
  minimum: Math.max,
  exclusiveMinimum: Math.max,
  minLength: Math.max,
  minItems: Math.max,
  minProperties: Math.max,
  maximum: Math.min,
  exclusiveMaximum: Math.min,
  maxLength: Math.min,
  maxItems: Math.min,
  maxProperties: Math.min,
}

/** Adds a rule's keywords to those already there, so that the schema says what all the rules do. */
export function addKeywords(schema: TSchema, keywords: Keywords): void {
  const { enforced, type } = extrasOf(schema)
  const typebox = typeboxOf(type)
  for (const keyword in keywords) {
    // Many fields share a rule's keywords, and a custom tag may edit a list in place.
    const value = cloneHere(keywords[keyword])
    const held = schema[keyword]
    const tighter = TIGHTER[keyword]
    const key = held === undefined || tighter ? keyword : 'allOf'
    if (held === undefined) schema[key] = value
    else if (tighter) schema[key] = tighter(held, value as number)
    else schema.allOf = [...(schema.allOf ?? []), { [keyword]: value }]
    // What a TypeBox field says itself is enforced by no step.
    if (!typebox || !(key in typebox) || schema[key] === value) enforced[key] = cloneHere(schema[key])
  }
}
