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
import { SCALARS } from '../types/catalogue.js'
import { integerKey } from '../types/numbers.js'
import type { Scalar } from '../types/scalar.js'
import { isRecord } from '../util/records.js'
import { remember } from '../util/remember.js'
import { nearest } from '../util/suggest.js'
import {
  MISPLACED_STREAM,
  PLAIN,
  isPrimitive,
  nullable,
  ownTypeOf,
  scalarType,
  type DataType,
  type Field,
  type ForeignType,
  type MapType,
  type OwnType,
  type Reading,
} from './type.js'

const PLAIN_TYPES = new Map(Object.entries<Scalar>(SCALARS).map(([name, scalar]) => [name, scalarType(scalar)]))

export const PLAIN_TYPE_NAMES: readonly string[] = [...PLAIN_TYPES.keys()]

/** Undefined when the keys are neither strings nor integers. */
export function mapType(keyName: string, item: DataType): MapType | undefined {
  if (keyName === 'string') return { is: 'map', kind: 'map', item, key: SCALARS.string }
  const key = PLAIN_TYPES.get(keyName)
  return key?.kind === 'int' && isPrimitive(key)
    ? { is: 'map', kind: 'map', item, key: integerKey(key.scalar) }
    : undefined
}

/** Reads a name such as `map[string][]*int`. Undefined when it is no type. */
export function parseTypeName(name: string): DataType | undefined {
  const plain = PLAIN_TYPES.get(name)
  if (plain) return plain

  const [prefix, length, keyName] = /^(?:\*|\[(\d{0,9})\]|map\[(\w+)\])/.exec(name) ?? []
  const inner = prefix === undefined ? undefined : parseTypeName(name.slice(prefix.length))
  if (!inner) return undefined
  if (prefix === '*') return nullable(inner)
  if (keyName !== undefined) return mapType(keyName, inner)
  return { is: 'list', kind: 'slice', item: inner, length: length ? Number(length) : undefined }
}

// What to write for a type that is spelt as in TypeScript or JSON Schema.

const ALIASES = new Map(
  Object.entries({
    float64: 'number float double',
    int: 'integer',
    bool: 'boolean',
    'time.Time': 'date datetime date-time time timestamp',
    'civil.Date': 'day dateonly localdate plaindate',
    'civil.Time': 'timeonly localtime plaintime',
    'civil.DateTime': 'datetime-local localdatetime plaindatetime',
    'time.Duration': 'duration',
    '[]byte': 'buffer bytes uint8array binary',
    int64: 'bigint long',
    any: 'unknown json',
    'map[string]any': 'object map record',
    '[]any': 'array',
    string: 'str text',
    'uuid.UUID': 'uuid',
    'decimal.Decimal': 'decimal',
    'url.URL': 'url',
    file: 'blob',
  }).flatMap(([name, aliases]) => aliases.split(' ').map((alias) => [alias, name])),
)

/** Each other way to wrap a type, and Go's. */
const WRAPPERS: readonly (readonly [RegExp, string])[] = [
  [/^(.+?)\s*(?:\?|\|\s*null)$/, '*'],
  [/^(.+)\[\]$/, '[]'],
  [/^Array<(.+)>$/, '[]'],
  [/^(?:Record|Map)<\s*string\s*,(.+)>$/, 'map[string]'],
]

function goSpellingOf(written: string): string | undefined {
  const name = written.trim()
  if (parseTypeName(name)) return name
  const [prefix] = /^(?:\*|\[\d*\]|map\[(?:string|u?int\d*)\])/.exec(name) ?? []
  const [pattern, wrapper = prefix] = (prefix ? undefined : WRAPPERS.find(([each]) => each.test(name))) ?? []
  if (wrapper === undefined) return ALIASES.get(name.toLowerCase()) ?? nearest(name, PLAIN_TYPE_NAMES)
  const inner = goSpellingOf(pattern?.exec(name)?.[1] ?? name.slice(wrapper.length))
  return inner && wrapper + inner
}

export function unknownType(name: string): string {
  const meant = goSpellingOf(name)
  const said = `unknown type "${name}"`
  const or = /\bnumber\b/i.test(name)
    ? `, or "${meant?.replace('float64', 'int')}"`
    : /bigint/i.test(name)
      ? " with json: ',string'"
      : ''
  if (meant) return `${said} (did you mean "${meant}"${or}?)`
  if (/map\[(?!string\]|u?int\d*\])/.test(name)) return `${said}; the keys of a map are strings or integers`
  const [, wrapper, own] = /^(\*|\[\]|map\[string\])?([A-Z]\w*)$/.exec(name) ?? []
  const maker = { '*': 'ptr', '[]': 'slice', 'map[string]': 'map' }[wrapper ?? '']
  return own
    ? `${said}; a DTO or type of your own stands without quotes, as in type: ${maker ? `${maker}(${own})` : own}`
    : said
}

/** For what is neither a name nor a descriptor. */
export function notAType(type: unknown): string {
  if (type === undefined) return 'the type is missing (a DTO that is defined later goes in a function: () => Later)'
  if (Array.isArray(type)) {
    const [first] = type
    return type.length > 1 || (typeof first === 'string' && !parseTypeName(first))
      ? "a list of values is no type; write enumOf('Name', [...]), or the rule oneof"
      : `an array is written slice(${typeof first === 'string' ? `'${first}'` : (first?.name ?? 'Dto')})`
  }
  const hint = isRecord(type) ? '; wrap an object of fields in dto()' : ''
  return `expected a Go type name, a DTO, a type from defineType(), slice(), map(), ptr(), a TypeBox schema, or a function that returns one${hint}`
}

/** JavaScript's constructors are functions, and would pass for ones that return a type. */
export const CONSTRUCTORS: ReadonlySet<unknown> = new Set([
  String,
  Number,
  Boolean,
  Date,
  BigInt,
  Array,
  Object,
  Reflect.get(globalThis, 'Buffer'),
])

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
