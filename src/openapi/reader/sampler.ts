// Makes up values that pass. It guesses, and the real decoder judges each guess.
import type { Decoders } from '../../codec/decode/decoder.js'
import { DEFAULT_LIMITS, Decoding, type Decode, type PlacedIssue, type Limits } from '../../codec/decoding.js'
import type { Encoders } from '../../codec/encode/encoder.js'
import { NOBODY } from '../../codec/encode/visibility.js'
import { bare } from '../../model/type.js'
import {
  isDocumented,
  dependenciesOn,
  goesIn,
  type EitherSchema,
  type Member,
  type ObjectSchema,
  type UnionSchema,
  type Variant,
} from '../../schema/struct-schema.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import type { Scalar } from '../../types/scalar.js'
import { isRecord, mapValues, withoutUndefined } from '../../util/records.js'
import { LONGEST, neighbours, scalarCandidates, schemaCandidates } from './candidates.js'

type Fields = Record<string, unknown>

export interface ObjectSample {
  /** By member key. A field for which no value was found is left out. */
  readonly fields: Fields
  readonly passes: boolean
}

/** No reader needs more DTOs inside each other than this. */
const DEEPEST = 16

const LIMITS: Limits = { ...DEFAULT_LIMITS, maxErrors: 1000 }

/** Required DTOs inside each other multiply. A value past this size is no example, so one around it stays small too. */
const LARGEST = 10_000

const isSmall = (value: unknown): boolean => JSON.stringify(value).length <= LARGEST

function errorsIn(decode: Decode, value: unknown): readonly Pick<PlacedIssue, 'path'>[] {
  // A custom tag's check may need a request, and is then passed over.
  for (const runsTagChecks of [true, false]) {
    const decoding = new Decoding(LIMITS, undefined, runsTagChecks)
    try {
      decode(value, decoding, 1)
      return decoding.issues
    } catch {
      continue
    }
  }
  return [{ path: [] }]
}

export class Sampler {
  readonly #objects = new Map<ObjectSchema | Variant, ObjectSample | undefined>()
  readonly #eithers = new Map<EitherSchema, unknown[]>()
  #depth = 0

  /** `encoders` are given for responses. */
  constructor(
    readonly decoders: Decoders,
    readonly encoders?: Encoders,
  ) {}

  /** The values for a node that pass its own rules, the best first. */
  values(node: Node, layout: Layout): unknown[] {
    const decode = this.decoders.node(node, layout)
    const given = [...(node.examples ?? []), node.default]
    const candidates = [...new Set([...given, ...this.#candidates(node, layout)])]
    return candidates.filter((value) => value !== undefined && isSmall(value) && errorsIn(decode, value).length === 0)
  }

  #candidates(node: Node, layout: Layout): unknown[] {
    const { schemas } = this.decoders.policy
    const type = bare(extrasOf(node).type)
    switch (type.is) {
      case 'scalar':
        return scalarCandidates(node, type.scalar, extrasOf(node).steps)
      case 'foreign':
        return schemaCandidates(node)
      case 'list':
        return this.#lists(node, layout)
      case 'map':
        return this.#maps(node, type.key, layout)
      case 'struct': {
        const object = schemas.object(type.descriptor, layout)
        return [...(object.node.examples ?? []), this.object(object)?.fields]
      }
      case 'either':
        return this.#members(schemas.composite(type.descriptor, layout) as EitherSchema)
      case 'union': {
        const { variants } = schemas.composite(type.descriptor, layout) as UnionSchema
        return variants.map((variant) => this.variant(variant)?.fields ?? this.#bare(variant))
      }
    }
  }

  /** Inside its own sample, a variant may do with its key alone. */
  #bare({ name, object, tag }: Variant): Fields | undefined {
    return this.#asSent(object, { [tag.key]: name })
  }

  /** Inside its own sample, an `either` has no value. */
  #members(schema: EitherSchema): unknown[] {
    if (!this.#eithers.has(schema) && this.#depth < DEEPEST) {
      this.#depth++
      this.#eithers.set(schema, []).set(
        schema,
        schema.nodes.flatMap((node) => this.values(node, schema.layout)),
      )
      this.#depth--
    }
    return this.#eithers.get(schema) ?? []
  }

  #lists(node: Node, layout: Layout): unknown[][] {
    const items = this.values(extrasOf(node).item as Node, layout)
    const count = Math.min(Math.max(node.minItems ?? node.minProperties ?? 0, 1), 100)
    const isRoomy = items.length > 0 && JSON.stringify(items[0]).length < LONGEST
    const alike = Array.from({ length: count }, () => items[0])
    const different = alike.map((first, index) => items[index] ?? varied(first, index))
    return items.length === 0 ? [[]] : isRoomy ? [alike, different, []] : [[], alike]
  }

  #maps(node: Node, key: Scalar, layout: Layout): Fields[] {
    const { keySteps = [] } = extrasOf(node)
    const keySchema = Object.assign({}, ...keySteps.map(({ keywords }) => keywords))
    const keys = key.kind === 'int' ? ['1'] : ['key', ...scalarCandidates(keySchema, key, keySteps)]
    const spread = (list: unknown[], first: number): Fields =>
      Object.fromEntries(list.map((value, index) => [keys[first + index] ?? varied(keys[first], index), value]))
    return this.#lists(node, layout).flatMap((list) => keys.map((_, first) => spread(list, first)))
  }

  /** `isSparing`: a field is sent only where it must be. Undefined inside the object's own sample, and too deep inside others. */
  object(object: ObjectSchema, isSparing = false): ObjectSample | undefined {
    return this.#once(object, () => this.#solve(object, isSparing))
  }

  /** Its key is set first, as the rules of other fields may read it. */
  variant(variant: Variant): ObjectSample | undefined {
    return this.#once(variant, () => this.#solve(variant.object, false, variant))
  }

  #once(key: ObjectSchema | Variant, solve: () => ObjectSample | undefined): ObjectSample | undefined {
    if (!this.#objects.has(key) && this.#depth < DEEPEST) {
      this.#depth++
      this.#objects.set(key, undefined).set(key, solve())
      this.#depth--
    }
    return this.#objects.get(key)
  }

  /** A response has the zero of a `goStruct`'s field that is left out. Undefined where that is too large to show. */
  #asSent(object: ObjectSchema, fields: Fields): Fields | undefined {
    if (!this.encoders) return fields
    const { policy, zeros } = this.decoders
    const members = object.members.filter(
      (member) =>
        goesIn(member, 'output') &&
        isDocumented(member) &&
        !Object.hasOwn(fields, member.key) &&
        policy.writeAbsent(object, member) === 'zero',
    )
    if (members.length === 0) return fields
    if (members.some(({ field }) => zeros.ofField(field).count > LONGEST)) return undefined
    return { ...fields, ...JSON.parse(this.encoders.composite({ ...object, members })({}, NOBODY)) }
  }

  /** Starts from each field's best value, and changes one field at a time for as long as that leaves fewer errors. */
  #solve(object: ObjectSchema, isSparing: boolean, variant?: Variant): ObjectSample | undefined {
    const { direction, policy } = this.decoders
    const members = object.members.filter((member) => goesIn(member, direction) && isDocumented(member))
    const choices = new Map(
      members.map((member) => [
        member,
        member === variant?.tag ? [variant.name] : this.values(member.node, member.layout),
      ]),
    )
    const decode = this.decoders.composite(object)
    let fields: Fields = Object.fromEntries(
      [...choices].map(([member, [best]]) => {
        const isSpare = isSparing ? !member.node.examples : JSON.stringify(best ?? '').length > LONGEST
        return [member.key, isSpare && !policy.isRequiredOn(object, member, direction) ? undefined : best]
      }),
    )

    function* changesFor(member: Member): Generator<Fields> {
      const { steps, item } = extrasOf(member.node)
      const names = [...steps, ...(item ? extrasOf(item).steps : [])].flatMap(({ reads }) => reads ?? [])
      const needs = dependenciesOn(object, direction).filter(([, needed]) => needed === member)
      const others = [
        ...members.filter(({ field }) => names.includes(field.name)),
        ...needs.map(([trigger]) => trigger),
      ]
      const near = others.flatMap(({ key }) => neighbours(fields[key]))
      for (const value of [...(choices.get(member) ?? []), ...near, ...near.map((each) => [each]), undefined]) {
        yield { ...fields, [member.key]: value }
      }
      for (const other of others) {
        const values = [...(choices.get(other) ?? []), ...neighbours(fields[member.key]), undefined]
        for (const value of values) yield { ...fields, [other.key]: value }
      }
    }

    let errors = errorsIn(decode, fields)
    const shifted = new Set<Member>()
    for (let at = 0; at < errors.length; at++) {
      const member = members.find(({ key }) => key === errors[at]?.path[0])
      if (!member) continue
      for (const change of changesFor(member)) {
        if (variant && change[variant.tag.key] !== variant.name) continue
        const left = errorsIn(decode, change)
        // Mending one field may bring out the error of the next, as in a < b < c. Each field may do that once.
        const isShift =
          left.length === errors.length && !shifted.has(member) && left.every(({ path }) => path[0] !== member.key)
        if (left.length >= errors.length && !isShift) continue
        if (isShift) shifted.add(member)
        ;[fields, errors, at] = [change, left, -1]
        break
      }
    }
    const sent = this.#asSent(object, withoutUndefined(fields))
    return sent && { fields: sent, passes: errors.length === 0 && isSmall(sent) }
  }
}

/** Another value like this one, for where items must differ. */
function varied(value: unknown, index: number): unknown {
  if (index === 0) return value
  if (typeof value === 'number') return value + index
  if (typeof value === 'string') {
    return /^\d+$/.test(value) ? String(Number(value) + index) : String.fromCharCode(97 + (index % 26)) + value.slice(1)
  }
  return isRecord(value) ? mapValues(value, (inner) => varied(inner, index)) : value
}
