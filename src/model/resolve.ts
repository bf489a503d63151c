import type { TSchema } from '@sinclair/typebox'
import { isPartial, isReadByGo, partialOf } from '../descriptor/derive.js'
import {
  Descriptor,
  Dto,
  Either,
  Events,
  Lines,
  MapOf,
  NamedType,
  Ptr,
  Slice,
  Union,
  type Conversion,
  type TagMap,
} from '../descriptor/descriptors.js'
import { blaming, type TagPlace } from '../descriptor/tag-error.js'
import { KIND, isV1, typeboxReader } from '../descriptor/typebox-v1.js'
import { remember } from '../util/remember.js'
import { CONSTRUCTORS, notAType, unknownType } from './type-hints.js'
import { mapType, parseTypeName } from './type-name.js'
import {
  MISPLACED_STREAM,
  PLAIN,
  nullable,
  ownTypeOf,
  type DataType,
  type Field,
  type ForeignType,
  type OwnType,
  type Reading,
} from './type.js'

const MAX_WRAPPERS = 64

const NAME_OF_JSON_TYPE: Readonly<Record<string, string>> = {
  string: 'string',
  integer: 'int',
  number: 'float64',
  boolean: 'bool',
  array: '[]any',
  object: 'map[string]any',
}

/** What only a registry knows, as it reads the tags. */
export interface Resolver {
  fieldsOf(dto: Dto): readonly Field[]
  membersOf(either: Either): readonly DataType[]
  /** The type that a named type has on the wire. */
  baseOf(named: NamedType, wrappers: number): DataType
}

/** Resolves types without a registry. It reads no tags, so it cannot list a DTO's fields. */
const WITHOUT_TAGS: Resolver = {
  fieldsOf() {
    throw new Error('only a registry knows the fields of a DTO')
  },
  membersOf: (either) => resolveMembers(either, WITHOUT_TAGS),
  baseOf: (named, wrappers) =>
    blaming({ dto: named.name, tag: 'type', source: named }, () =>
      resolveType(named.tags.type, WITHOUT_TAGS, wrappers),
    ),
}

/** Resolves what stands in a field's `type`. Throws when it is no type. */
export function resolveType(type: unknown, resolver = WITHOUT_TAGS, wrappers = 0): DataType {
  if (wrappers > MAX_WRAPPERS) throw new Error('it contains itself; recursion must go through a DTO')
  if (typeof type === 'string') {
    const parsed = parseTypeName(type)
    if (!parsed) throw new Error(unknownType(type))
    return parsed
  }
  const inner = (of: unknown): DataType => resolveType(of, resolver, wrappers + 1)
  if (typeof type === 'function') return inner(CONSTRUCTORS.has(type) ? type.name : type())
  if (type instanceof Dto) {
    return { is: 'struct', kind: 'struct', descriptor: type, fields: () => resolver.fieldsOf(type) }
  }
  if (type instanceof Union) {
    return { is: 'union', kind: 'struct', descriptor: type, members: () => Object.values(type.variants).map(inner) }
  }
  if (type instanceof Either) {
    return { is: 'either', kind: 'any', descriptor: type, members: () => resolver.membersOf(type) }
  }
  if (type instanceof Slice) {
    const isBytes = type.of === 'byte' || type.of === 'uint8'
    return isBytes ? inner('[]byte') : { is: 'list', kind: 'slice', item: inner(type.of) }
  }
  if (type instanceof Lines || type instanceof Events) {
    if (wrappers > 0) throw new Error(MISPLACED_STREAM)
    return {
      is: 'list',
      kind: 'slice',
      item: inner(type instanceof Events && type.isNamed ? 'any' : type.of),
      stream: type,
    }
  }
  if (type instanceof MapOf) {
    const resolved = mapType(type.keys, inner(type.of))
    if (!resolved) throw new Error("the keys of a map are 'string' or an integer type")
    return resolved
  }
  if (type instanceof NamedType) return ownType(type, resolver.baseOf(type, wrappers + 1))
  if (type instanceof Ptr) return nullable(inner(type.of))
  if (typeof type === 'object' && type !== null && (KIND in type || isV1(type))) {
    return foreignType(typeboxReader.neededBy('a TypeBox field')(type) as TSchema)
  }
  throw new Error(notAType(type))
}

export function resolveMembers(either: Either, resolver: Resolver): DataType[] {
  return blaming(placeOfEither(either), () => either.members.map((member) => resolveType(member, resolver)))
}

/** A mistake in an `either` without a name is reported at the field that holds it. */
export const placeOfEither = (either: Either): TagPlace => ({ dto: either.name, tag: 'type', source: either })

/** A named type that is built on another decodes after it, and encodes before it. */
function ownType(descriptor: NamedType, of: DataType): OwnType {
  const [inner, outer] = [ownTypeOf(of)?.conversion ?? {}, descriptor.conversion]
  const decode = inOrder(inner.decode, outer.decode)
  const encode = inOrder(outer.encode, inner.encode)
  return { is: 'named', kind: of.kind, of, descriptor, conversion: (decode ?? encode) ? { decode, encode } : undefined }
}

function inOrder(first: Conversion['decode'], second: Conversion['decode']): Conversion['decode'] {
  return first && second ? (value) => second(first(value)) : (first ?? second)
}

/** A union of literals has no `type` of its own, but its members agree on one. */
export function foreignType(schema: TSchema): ForeignType {
  const members = (schema.anyOf ?? [schema]) as TSchema[]
  const [only, ...others] = new Set(members.map((member) => (member instanceof Descriptor ? '' : String(member.type))))
  const name = others.length === 0 && only !== undefined ? NAME_OF_JSON_TYPE[only] : undefined
  const like = resolveType(name ?? 'any') as ForeignType['like']
  return { is: 'foreign', kind: like.kind, schema, like }
}

export function readingOf(tags: TagMap): Reading {
  const [byGo, partial] = [isReadByGo(tags), isPartial(tags)]
  return byGo || partial ? { byGo, partial } : PLAIN
}

// One partial for each DTO, so that a recursive DTO has a recursive partial and not an endless one.
const nestedPartials = new WeakMap<Dto, Dto>()

/** The type of a partial DTO's field: a nested DTO is partial too. Items of arrays and maps stay whole. */
export function partialType(type: DataType, resolver: Resolver): DataType {
  if (type.is === 'nullable') return nullable(partialType(type.of, resolver))
  if (type.is !== 'struct') return type
  return resolveType(
    remember(nestedPartials, type.descriptor, () => partialOf(type.descriptor)),
    resolver,
  )
}
