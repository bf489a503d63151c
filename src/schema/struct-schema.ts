import type { Dto, Either, Union } from '../descriptor/descriptors.js'
import type { HeldKind, JsonKind } from '../model/either.js'
import type { ParsedDto, ParsedField } from '../tags/parsed-dto.js'
import { extrasOf, isGuarded, type Node } from '../tags/schema-extras.js'
import type { Layout } from '../tags/wire-name.js'
import { unreadable } from '../types/scalar.js'
import { isBarredFrom, type Direction } from './references.js'

/** A field in its place in an object. */
export interface Member {
  readonly field: ParsedField
  readonly node: Node
  readonly wire: string
  /** Its property in the schema: the wire name, but in an `input` prefixed with its place when that is not the query. */
  readonly key: string
  /** The layout of the DTOs inside it. */
  readonly layout: Layout
  /** It travels as text, and not as JSON. */
  readonly isText: boolean
  /** Before defaults, readOnly and writeOnly are taken into account. */
  readonly required: boolean
}

/** A DTO in one layout. */
export interface ObjectSchema {
  readonly is: 'struct'
  readonly descriptor: Dto
  readonly parsed: ParsedDto
  readonly node: Node
  readonly members: readonly Member[]
}

export interface Variant {
  readonly name: string
  readonly object: ObjectSchema
  /** The member that travels under the union's key. */
  readonly tag: Member
}

export interface UnionSchema {
  readonly is: 'union'
  readonly descriptor: Union
  readonly variants: readonly Variant[]
}

/** One way in which a value can pick a member of an `either`. */
export interface Choice {
  /** The member. */
  readonly node: Node
  /** The same, or where that is an `either` itself, the member of that one. */
  readonly leaf: Node
  readonly json: JsonKind
  readonly held: HeldKind
  /** A DTO, or the variants of a union. */
  readonly objects: readonly ObjectSchema[]
  /** The fields of which one must be there. None, unless there are several objects to choose from. */
  readonly keys: Readonly<Record<Direction, readonly Member[]>>
}

export interface EitherSchema {
  readonly is: 'either'
  readonly descriptor: Either
  readonly layout: Layout
  readonly nodes: readonly Node[]
  readonly choices: readonly Choice[]
}

export type CompositeSchema = ObjectSchema | UnionSchema | EitherSchema

export const isDocumented = ({ node }: Member): boolean => !extrasOf(node).hidden

export const goesIn = (member: Member, direction: Direction): boolean => !isBarredFrom(member.node, direction)

/** Whether a tag or the field's place says that it must be there. */
export const isDemanded = ({ node }: ObjectSchema, { key }: Member): boolean => node.required?.includes(key) === true

/** Go does not tell absent from null, and matches keys in any case. */
export const isReadAsInGo = (node: Node): boolean => extrasOf(node).reading.byGo

/** The pairs of `dependentRequired` that hold in a direction. A request never needs a readOnly field, nor a response one that may be hidden. */
export function dependenciesOn(object: ObjectSchema, direction: Direction): [trigger: Member, needed: Member][] {
  const counted = (key: string): Member[] =>
    object.members.filter((member) => member.key === key && goesIn(member, direction))
  const pairs = Object.entries<string[]>(object.node.dependentRequired ?? {}).flatMap(([key, names]) =>
    counted(key).flatMap((trigger) => names.flatMap(counted).map((needed): [Member, Member] => [trigger, needed])),
  )
  return direction === 'output' ? pairs.filter(([, needed]) => !isGuarded(needed.node)) : pairs
}

export const documentedDependencies = (object: ObjectSchema): [trigger: Member, needed: Member][] =>
  dependenciesOn(object, 'input').filter((pair) => pair.every(isDocumented))

// A client that sends `dryRun` for `dry_run` must not have it dropped.

/**
 * What stands in for a field that came under its field name alone. Undefined where that name is no mistake,
 * and for a required field, which is refused anyway. `wireNames` are all that are read in the field's place.
 */
export function misnamed(member: Member, wireNames: { has(name: string): boolean }): symbol | undefined {
  const { field, wire, required, node } = member
  if (field.reading.byGo || field.name === wire || wireNames.has(field.name)) return undefined
  if (!goesIn(member, 'input') || (required && node.default === undefined)) return undefined
  return unreadable(`must be sent under this name, and not as ${field.name}`)
}
