import type { TSchema } from '@sinclair/typebox'
import { isPartial, isReadByGo, partialOf } from './derive.js'
import { Descriptor, Dto, MapOf, NamedType, Ptr, Slice, Union, type Conversion, type TagMap } from './descriptors.js'
import { withGoReading, type GoType } from './go-type.js'
import { remember } from './remember.js'
import { blaming } from './tag-error.js'
import { CONSTRUCTORS, notAType, unknownType } from './type-hints.js'
import { mapType, parseTypeName } from './type-name.js'
import { KIND, isV1, withoutV1 } from './typebox-v1.js'

const MAX_WRAPPERS = 64

const NAME_OF_JSON_TYPE: Readonly<Record<string, string>> = {
  string: 'string',
  integer: 'int',
  number: 'float64',
  boolean: 'bool',
  array: '[]any',
  object: 'map[string]any',
}

/** Resolves what stands in a field's `type`. Throws when it is no type. */
export function resolveType(type: unknown, wrappers = 0): GoType {
  if (wrappers > MAX_WRAPPERS) throw new Error('it contains itself; recursion must go through a DTO')
  if (typeof type === 'string') {
    const parsed = parseTypeName(type)
    if (!parsed) throw new Error(unknownType(type))
    return parsed
  }
  if (typeof type === 'function') return resolveType(CONSTRUCTORS.has(type) ? type.name : type(), wrappers + 1)
  if (type instanceof Dto || type instanceof Union) return { kind: 'struct', struct: type }
  if (type instanceof Slice) {
    const isBytes = type.of === 'byte' || type.of === 'uint8'
    return isBytes ? resolveType('[]byte') : { kind: 'slice', item: resolveType(type.of, wrappers + 1) }
  }
  if (type instanceof MapOf) {
    const resolved = mapType(type.keys, resolveType(type.of, wrappers + 1))
    if (!resolved) throw new Error("the keys of a map are 'string' or an integer type")
    return resolved
  }
  if (type instanceof NamedType) {
    const place = { dto: type.name, tag: 'type', source: type }
    return under(
      type,
      blaming(place, () => resolveType((type.tags as TagMap).type, wrappers + 1)),
    )
  }
  if (type instanceof Ptr) return { ...resolveType(type.of, wrappers + 1), pointer: true }
  if (typeof type === 'object' && type !== null && (KIND in type || isV1(type))) {
    return typeboxType(withoutV1(type) as TSchema)
  }
  throw new Error(notAType(type))
}

/** A named type, given the type of what travels. One that stands on another converts after it. */
export function under(named: NamedType, base: GoType): GoType {
  const [inner, outer] = [base.conversion ?? {}, named.conversion]
  const decode = inOrder(inner.decode, outer.decode)
  const encode = inOrder(outer.encode, inner.encode)
  return { ...base, named, conversion: (decode ?? encode) ? { decode, encode } : undefined }
}

function inOrder(first: Conversion['decode'], second: Conversion['decode']): Conversion['decode'] {
  return first && second ? (value) => second(first(value)) : (first ?? second)
}

/** A union of literals has no `type` of its own, but its members agree on one. */
function typeboxType(typebox: TSchema): GoType {
  const members = (typebox.anyOf ?? [typebox]) as TSchema[]
  const [only, ...others] = new Set(members.map((member) => (member instanceof Descriptor ? '' : String(member.type))))
  const name = others.length === 0 && only !== undefined ? NAME_OF_JSON_TYPE[only] : undefined
  return { ...resolveType(name ?? 'any'), typebox }
}

// One partial for each DTO, so that a recursive DTO has a recursive partial and not an endless one.
const nestedPartials = new WeakMap<Dto, Dto>()

/** A field's type. In a partial DTO a nested DTO is partial too; items of arrays and maps stay whole. */
export function typeOfField(tags: TagMap): GoType {
  const resolved = resolveType(tags.type)
  const type = isReadByGo(tags) ? withGoReading(resolved) : resolved
  if (!isPartial(tags) || type.kind !== 'struct' || !(type.struct instanceof Dto) || type.named) return type
  const whole = type.struct
  return { ...type, struct: remember(nestedPartials, whole, () => partialOf(whole)) }
}

const fieldTypes = new WeakMap<Dto, ReadonlyMap<string, GoType>>()

/** The type of each field, by field name. */
export function typesOfFields(dto: Dto): ReadonlyMap<string, GoType> {
  return remember(
    fieldTypes,
    dto,
    () =>
      new Map(
        Object.entries(dto.fields)
          .filter(([name]) => name !== '_')
          .map(([name, tags]) => [name, typeOfField(tags)]),
      ),
  )
}
