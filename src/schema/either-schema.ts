// Tells the members of an `either` apart: once at start-up, and then for each value.
import type { Composite, Either } from '../descriptor/descriptors.js'
import { blaming } from '../descriptor/tag-error.js'
import { KIND_WORDS, jsonKindOf, kindsOf, leavesOf, nameOfType } from '../model/either.js'
import { placeOfEither, resolveType } from '../model/resolve.js'
import { bare, compositeOf, ownTypeOf, type DataType } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import type { Vocabulary } from '../tags/parsed-dto.js'
import { extrasOf, isGuarded, type Node } from '../tags/schema-extras.js'
import type { Layout } from '../tags/wire-name.js'
import { own } from '../util/records.js'
import { isBarredFrom, type Direction, type OneWay } from './references.js'
import {
  goesIn,
  isDemanded,
  isDocumented,
  isReadAsInGo,
  type Choice,
  type CompositeSchema,
  type EitherSchema,
  type Member,
} from './struct-schema.js'

/** What this file needs of the schema builder. */
interface Schemas {
  readonly vocabulary: Vocabulary
  type(type: DataType): Node
  composite(descriptor: Composite, layout: Layout): CompositeSchema
  allowsNull(type: DataType, layout: Layout): boolean
}

const NO_KEYS = { input: [], output: [], both: [] }

const nameOf = (node: Node): string => nameOfType(extrasOf(node).type)

/** Throws on members that a value could not choose between, in a request or in a response. */
export function eitherSchema(descriptor: Either, layout: Layout, schemas: Schemas): EitherSchema {
  return blaming(placeOfEither(descriptor), () => {
    if (layout === 'form' || layout === 'parameter') throw new Error('an either cannot be a whole form, or a parameter')
    leavesOf(resolveType(descriptor, schemas.vocabulary))
    const nodes = schemas.vocabulary.membersOf(descriptor).map((type) => schemas.type(type))
    const all = nodes.flatMap((node) => choicesOf(node, layout, schemas))
    const choices = all.map((choice) => {
      const rivals = all.filter(
        (other) => other !== choice && (other.json === choice.json || other.held === choice.held),
      )
      const alike = rivals.find(({ objects }) => objects.length === 0 || choice.objects.length === 0)
      if (alike) {
        const why =
          alike.json === choice.json ? `${KIND_WORDS[choice.json]} in JSON` : `${KIND_WORDS[choice.held]} in a handler`
        throw clash(choice, alike, `each is ${why}`)
      }
      if (rivals.length === 0) return { ...choice, keys: NO_KEYS }
      const [input, output] = [ownKeys(choice, rivals, 'input'), ownKeys(choice, rivals, 'output')]
      return { ...choice, keys: { input, output, both: [...new Set([...input, ...output])] } }
    })
    return { is: 'either', descriptor, layout, nodes, choices }
  })
}

function clash(a: Choice, b: Choice, why: string): Error {
  return new Error(`the members ${nameOf(a.leaf)} and ${nameOf(b.leaf)} cannot be told apart: ${why}`)
}

function choicesOf(node: Node, layout: Layout, schemas: Schemas): Choice[] {
  const declared = extrasOf(node).type
  const type = bare(declared)
  const refuse = (reason: string): Error => new Error(`the member ${nameOf(node)} ${reason}`)
  if (schemas.allowsNull(declared, 'json')) throw refuse('may be null; allow null with ptr() around the either')
  if (ownTypeOf(declared)?.conversion?.encode) {
    throw refuse(
      "has an encode, so a handler's value does not tell the member; give decode and encode to a type around the either",
    )
  }
  if (isBarredFrom(node, 'input') || isBarredFrom(node, 'output')) {
    throw refuse('is readOnly or writeOnly; say that on the field that holds the either')
  }
  if (isGuarded(node)) throw refuse('has a tag that may hide it; put that tag on the field that holds the either')
  const descriptor = compositeOf(type)
  const schema = descriptor && schemas.composite(descriptor, layout)
  if (type.is === 'either') return (schema as EitherSchema).choices.map((choice) => ({ ...choice, node }))

  const kinds = kindsOf(type)
  if (!kinds) {
    throw refuse('cannot be told apart from the others: it must be a string, number, boolean, array or object')
  }
  const objects =
    schema?.is === 'union' ? schema.variants.map(({ object }) => object) : schema?.is === 'struct' ? [schema] : []
  return kinds.map(([json, held]) => ({ node, leaf: node, json, held, objects, keys: NO_KEYS }))
}

/** The fields that are always there in one direction. For a union, that is its key. */
function certainFields({ leaf, objects }: Choice, direction: OneWay): Member[] {
  const type = bare(extrasOf(leaf).type)
  return objects.flatMap((object) =>
    object.members.filter((member) =>
      type.is === 'union'
        ? member.wire === type.descriptor.key
        : isDemanded(object, member) &&
          goesIn(member, direction) &&
          isDocumented(member) &&
          (direction === 'output' ? !isGuarded(member.node) : member.node.default === undefined),
    ),
  )
}

/** A handler's value has field names, so in a response those must differ too. */
function declares({ objects }: Choice, key: Member, direction: OneWay): boolean {
  const isSameKey = ({ wire, node }: Member): boolean =>
    isReadAsInGo(node) || isReadAsInGo(key.node) ? wire.toLowerCase() === key.wire.toLowerCase() : wire === key.wire
  return objects.some(
    ({ members, descriptor }) =>
      members.some(isSameKey) || (direction === 'output' && Object.hasOwn(descriptor.fields, key.field.name)),
  )
}

function ownKeys(choice: Choice, rivals: readonly Choice[], direction: OneWay): Member[] {
  let keys = certainFields(choice, direction)
  for (const rival of rivals) {
    keys = keys.filter((key) => !declares(rival, key, direction))
    if (choice.objects.every(({ members }) => members.some((member) => keys.includes(member)))) continue
    const [message, what] =
      direction === 'input' ? ['request', 'a key that'] : ['response', 'a field whose key and name']
    throw clash(choice, rival, `in a ${message}, ${nameOf(choice.leaf)} must require ${what} no other member has`)
  }
  return keys
}

/** Whether an object in wire names has the key. */
export function hasKey(object: Parent, { wire, node }: Member): boolean {
  if (!isReadAsInGo(node)) return own(object, wire) !== undefined
  const wanted = wire.toLowerCase()
  return Object.keys(object).some((key) => key.toLowerCase() === wanted && (object[key] ?? null) !== null)
}

/** The choices that a JSON value picks. A good one picks exactly one. */
export function pickedBy(json: unknown, { choices }: EitherSchema, direction: Direction): Choice[] {
  const kind = jsonKindOf(json)
  return choices.filter(
    ({ json: wanted, keys: { [direction]: keys } }) =>
      wanted === kind && (keys.length === 0 || keys.some((key) => hasKey(json as Parent, key))),
  )
}

/** Follows "must be". */
export function expectedBy({ choices }: EitherSchema, direction: Direction, isHeld = false): string {
  const keys = choices
    .flatMap(({ keys }) => keys[direction].slice(0, 1))
    .map(({ wire, field }) => (isHeld ? field.name : wire))
  const kinds = choices
    .filter(({ keys }) => keys[direction].length === 0)
    .map(({ json, held }) => KIND_WORDS[isHeld ? held : json])
  const all = keys.length > 0 ? [...kinds, `an object with exactly one of the keys ${keys.join(', ')}`] : kinds
  return all.length > 1 ? `${all.slice(0, -1).join(', ')} or ${all.at(-1)}` : all.join()
}
