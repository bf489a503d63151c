// Fills in the defaults of an error's body. It is a handler's value, and no registry is at hand when it is made.
import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Decoding } from '../codec/decoding.js'
import {
  asArray,
  choicePicker,
  entriesOf,
  fieldOf,
  hasFields,
  isMisnamed,
  variantOf,
  viaToJSON,
} from '../codec/encode/given-forms.js'
import { Descriptor, type AnyDescriptor } from '../descriptor/descriptors.js'
import { resolveType } from '../model/resolve.js'
import { bare, ownTypeOf, type DataType } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { BUILT_IN_RULES } from '../rules/catalogue.js'
import { BUILT_IN_TAGS } from '../tags/built-in.js'
import { dataTypeOf, type ParsedField, type RetypingTag } from '../tags/parsed-dto.js'
import { extrasOf } from '../tags/schema-extras.js'
import { TagReader } from '../tags/tag-reader.js'
import { validateTag } from '../tags/validate-tag.js'
import { wireName } from '../tags/wire-name.js'
import { cloneHere, isMap } from '../util/records.js'
import { once } from '../util/remember.js'
import type { ErrorBody, Output } from './infer/value.js'

/** The app may have replaced a built-in tag with one of another syntax, such as `validate: 'min:3'`. */
function unlessCustom(tag: RetypingTag): RetypingTag {
  return {
    ...tag,
    parse(field, index, text) {
      try {
        const meta = tag.parse(field, index, text)
        tag.retype?.(meta, dataTypeOf(field), BUILT_IN_RULES)
        return meta
      } catch {
        return undefined
      }
    },
  }
}

/** An app's own rules are unknown here. Only `required` matters, since it tells the members of an `either` apart. */
const onlyRequired = (): typeof validateTag => ({
  ...validateTag,
  parse(field, index, text) {
    const rules = text.split(',').map((rule) => rule.trim())
    return validateTag.parse(
      field,
      index,
      rules.find((rule) => /^(required|dive)$/.test(rule)) === 'required' ? 'required' : '',
    )
  },
})

const codec = once((): Codec => {
  const tags = BUILT_IN_TAGS.map((tag) => unlessCustom(tag === validateTag ? onlyRequired() : tag))
  return new Codec(new TagReader({ tags, rules: [], checkUnknown: () => {} }))
})

/** `body` is not changed. A part of it that lacks no default is kept, and so is one that does not fit its type. */
export function withDefaults(type: Descriptor, body: unknown): unknown {
  return filled(resolveType(type, codec().vocabulary), body)
}

function filled(declared: DataType, given: unknown): unknown {
  const type = bare(declared)
  // Only its own `encode` knows what such a type's value looks like.
  if (type.is === 'scalar' || type.is === 'foreign' || ownTypeOf(declared)?.conversion?.encode) return given
  const value = viaToJSON(given)
  const result = filledParts(type, value)
  return result === value ? given : result
}

function filledParts(declared: DataType, value: unknown): unknown {
  const type = bare(declared)
  switch (type.is) {
    case 'scalar':
    case 'foreign':
      return value
    case 'list': {
      const items = asArray(value)
      if (!Array.isArray(items)) return value
      const copy = items.map((item) => filled(type.item, item))
      return copy.every((item, index) => item === items[index]) ? value : copy
    }
    case 'map': {
      const entries = entriesOf(value) ?? []
      const copy = entries.map(([key, entry]) => [key, filled(type.item, entry)] as const)
      if (copy.every(([, entry], index) => entry === entries[index]?.[1])) return value
      return isMap(value) ? new Map(copy) : Object.fromEntries(copy)
    }
    case 'struct':
      return hasFields(value) ? filledFields(type.fields() as readonly ParsedField[], value) : value
    case 'union':
    case 'either': {
      const schema = codec().schemas.composite(type.descriptor, 'json')
      if (schema.is === 'either') {
        const choice = choicePicker(schema, 'output')(value)
        return choice ? filledParts(extrasOf(choice.leaf).type, value) : value
      }
      const variant = schema.is === 'union' && hasFields(value) && variantOf(schema, value)
      return variant ? filledFields(variant.object.parsed.fields, value) : value
    }
  }
}

function filledFields(fields: readonly ParsedField[], value: Parent): Parent {
  let isChanged = false
  // Read one by one, since a spread misses the getters of a class.
  const entries = fields.flatMap((field) => {
    const given = fieldOf(value, field.name)
    // A default would hide a value under the wire name, which the encoder refuses.
    const isAbsent = given === undefined && !isMisnamed(value, field.name, wireName(field, 'json'), fields)
    const entry = isAbsent ? defaultOf(field) : filled(field.dataType, given)
    isChanged ||= !Object.is(entry, given)
    return entry === undefined ? [] : [[field.name, entry] as const]
  })
  return isChanged ? { ...value, ...Object.fromEntries(entries) } : value
}

function defaultOf(field: ParsedField): unknown {
  const node = codec().schemas.field(field)
  if (node.default === undefined) return undefined
  return codec().decodersFor('both').node(node, 'json')(cloneHere(node.default), new Decoding(DEFAULT_LIMITS), 1)
}

const TYPE = Symbol('fastify-struct-tags.error')

/** An error whose response is its `body`. */
export interface DefinedError<D> extends Error {
  readonly statusCode: number
  readonly body: Output<D>
}

/** What a route's `errors` needs of a class from `defineError`. */
export interface AnyErrorClass {
  new (body: never): Error
  readonly statusCode: number
  readonly type: AnyDescriptor
}

/** A class from `defineError`. */
export interface ErrorClass<D extends AnyDescriptor> {
  new (body: ErrorBody<D>, options?: { cause?: unknown }): DefinedError<D>
  readonly statusCode: number
  readonly type: D
}

/**
 * Defines an error that is answered with its body, written through a DTO. List it in a route's `errors`.
 * The constructor fills in the DTO's defaults.
 *
 * @example
 * const Taken = defineError(409, dto('Taken', { existingId: { type: 'int', json: 'existing_id' } }))
 * throw new Taken({ existingId: 7 })
 */
export function defineError<D extends AnyDescriptor>(status: number, type: D): ErrorClass<D> {
  if (!isErrorStatus(status)) throw new TypeError(`defineError: the status must be from 400 to 599, not ${status}`)
  if (!(type instanceof Descriptor)) throw new TypeError('defineError: after the status, it takes a DTO')
  const name = (type as { name?: string }).name ?? 'HttpError'

  const Class = class extends Error {
    static readonly statusCode = status
    static readonly type = type
    readonly statusCode = status
    declare readonly body: Output<D>

    constructor(body: ErrorBody<D>, options?: { cause?: unknown }) {
      super(`${name} (${status})`, options)
      // Not enumerable, so that a logger or a spread does not show its private fields.
      Object.defineProperty(this, 'body', { value: withDefaults(type as D & Descriptor, body) })
    }
  }
  Object.defineProperties(Class.prototype, { name: { value: name, writable: true }, [TYPE]: { value: type } })
  return Object.defineProperty(Class, 'name', { value: name })
}

export const isErrorStatus = (status: unknown): status is number =>
  Number.isInteger(status) && (status as number) >= 400 && (status as number) <= 599

/** The DTO of an error from `defineError`. */
export function typeOfError(error: unknown): Descriptor | undefined {
  return (error as { [TYPE]?: Descriptor } | undefined)?.[TYPE]
}

export const isErrorClass = (value: unknown): value is AnyErrorClass =>
  typeof value === 'function' && typeOfError(value.prototype) !== undefined
