// A registry: a set of tags and rules, and all that can be done with descriptors outside a server.
import { CloneType } from '@sinclair/typebox'
import { distance } from 'fastest-levenshtein'
import { prepareOrThrow } from '../codec/all-mistakes.js'
import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Decoding, toEntry, type ErrorEntry, type Limits } from '../codec/decoding.js'
import { encodersOf } from '../codec/encode/encoder.js'
import { merge } from '../codec/patch/merge.js'
import { Descriptor, Dto, type AnyDescriptor } from '../descriptor/descriptors.js'
import { TagError, joinMistakes } from '../descriptor/tag-error.js'
import type { TypeBoxSchema } from '../descriptor/typebox.js'
import { dtoOf, itemStreamOf } from '../model/type.js'
import type { CustomRule } from '../rules/define-rule.js'
import type { Direction } from '../schema/references.js'
import { typeboxWriter } from '../schema/standalone.js'
import { BUILT_IN_TAGS, extendBuiltIn } from '../tags/built-in.js'
import { refuseForeignTag } from '../tags/foreign-tags.js'
import type { DtoMetadata, TagParser } from '../tags/parsed-dto.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { TagReader } from '../tags/tag-reader.js'
import { validateTag } from '../tags/validate-tag.js'
import { textReader } from '../text/given-texts.js'
import { isPlainObject } from '../util/records.js'
import { remember } from '../util/remember.js'
import { unknownName } from '../util/suggest.js'
import type { Changes, Patched } from './infer/patched.js'
import type { Decoded, Encodable } from './infer/value.js'
import { standardFor, type Standard, type StandardUse } from './standard-uses.js'

export interface EncodeOptions<Side extends Direction = Direction> {
  /** Whose fields travel: those of a request (`input`), those of a response (`output`), or `both`. */
  readonly side?: Side
}

export interface DecodeOptions<Side extends Direction = Direction> extends EncodeOptions<Side> {
  /** With `text`, the data is `process.env`, a URLSearchParams or a FormData, and is read as a form is. */
  readonly from?: 'json' | 'text'
}

const SIDES = ['input', 'output', 'both']
const CHOICES: Record<string, Record<string, readonly string[]>> = {
  encode: { side: SIDES },
  decode: { side: SIDES, from: ['json', 'text'] },
}

/** Throws on an option or a value that is unknown. */
export function checkedOptions(method: 'decode' | 'encode', given: unknown): DecodeOptions {
  // Called by an array's own `map`, the method gets an index here.
  if (given === undefined || typeof given === 'number') return {}
  const refuse = (why: string): never => {
    throw new TypeError(`fastify-struct-tags: ${method}: ${why}`)
  }
  if (typeof given !== 'object' || given === null) return refuse("options are an object, such as { side: 'both' }")
  const known = new Map(Object.entries(CHOICES[method] ?? {}))
  for (const [name, value] of Object.entries(given)) {
    const choices = known.get(name) ?? refuse(unknownName('option', name, known.keys()))
    if (value !== undefined && !choices.includes(value)) {
      refuse(`${name} must be one of ${choices.join(', ')}, not "${String(value)}"`)
    }
  }
  return given
}

/** Two letters are too many in a short name: `cors` is no slip for `docs`. */
const isSlip = (key: string, name: string): boolean =>
  distance(key.toLowerCase(), name.toLowerCase()) <= (name.length < 8 ? 1 : 2)

/** An unknown option may be another plugin's, as @fastify/autoload hands all of them the same. One that is nearly ours is not. */
export function refuseSlips(options: object, known: object): void {
  const mistakes = Object.keys(options).flatMap((key) => {
    const meant = key in known ? [] : Object.keys(known).filter((name) => isSlip(key, name))
    return meant.length > 0 ? new TagError({ reason: `fastify-struct-tags: ${unknownName('option', key, meant)}` }) : []
  })
  if (mistakes.length > 0) throw joinMistakes(mistakes, undefined)
}

export interface RegistryOptions {
  /** Your own tags, from `defineTag`. One named like a built-in tag replaces it. */
  readonly tagParsers?: readonly TagParser[]
  /** Your own `validate` rules, from `defineRule`. */
  readonly rules?: readonly CustomRule[]
  /** Tags that are meant for other libraries, such as `db` or `gorm`. */
  readonly ignoreTags?: readonly string[]
  /** The tests of your own formats in TypeBox fields, by name. */
  readonly formats?: Readonly<Record<string, (text: string) => boolean>>
}

export const REGISTRY_OPTIONS: Record<keyof RegistryOptions, true> = {
  tagParsers: true,
  rules: true,
  ignoreTags: true,
  formats: true,
}

export type DecodeResult<T> = { value: T; errors?: undefined } | { value?: undefined; errors: ErrorEntry[] }

/** A fixed set of tags and rules, and what it makes of descriptors. Each method throws a TagError on a bad one. */
export interface Registry {
  /** Its tags, to build a larger registry from. */
  all(): TagParser[]
  /** The DTO's fields, for `getTagMetadata`. */
  metadata(dto: AnyDescriptor): DtoMetadata
  /** The TypeBox schema of a request, of a response, or of both as the document shows them. */
  schema(descriptor: AnyDescriptor, side?: 'input' | 'output' | 'docs'): TypeBoxSchema
  /** Checks parsed JSON, or text, and gives it in field names with its defaults. `data` is not changed. */
  decode<D extends AnyDescriptor, Side extends Direction = 'input'>(
    descriptor: D,
    data: unknown,
    options?: DecodeOptions<Side>,
  ): DecodeResult<Decoded<D, Side>>
  /** JSON text in wire names. Throws a TypeError on a value that the descriptor does not describe. */
  encode<D extends AnyDescriptor, Side extends Direction = 'output'>(
    descriptor: D,
    value: Encodable<D, Side>,
    options?: EncodeOptions<Side>,
  ): string
  /** A Standard Schema for a request's JSON, a response's JSON, or a form's state. */
  standard<D extends AnyDescriptor, Use extends StandardUse>(descriptor: D, use: Use): Standard<D, Use>
  /** Lays what `partial(dto)` decoded over a copy of a stored record, and checks the fields against each other. */
  patch<F, Stored extends object>(dto: Dto<F>, stored: Stored, changes: Changes<F>): DecodeResult<Patched<F, Stored>>
}

// A registry's `validate` tag carries its custom rules into a registry that is built from `all()`.
const RULES = Symbol('rules')
type TagWithRules = TagParser & { readonly [RULES]?: readonly CustomRule[] }

function listOf<T extends { readonly name: string }>(
  option: string,
  given: readonly T[] = [],
  method: keyof T & string,
): readonly T[] {
  if (
    Array.isArray(given) &&
    given.every((each: T) => typeof each?.name === 'string' && typeof each[method] === 'function')
  ) {
    return given
  }
  throw new TypeError(
    `fastify-struct-tags: ${option} must be an array of what ${option === 'rules' ? 'defineRule' : 'defineTag'} returns`,
  )
}

export function createCodec(options: RegistryOptions): Codec {
  const tags: readonly TagWithRules[] = listOf('tagParsers', options.tagParsers, 'parse').map(extendBuiltIn)
  const rules = [...tags.flatMap((tag) => tag[RULES] ?? []), ...listOf('rules', options.rules, 'check')]
  const validate: TagWithRules = Object.freeze({
    ...(tags.findLast(({ name }) => name === 'validate') ?? validateTag),
    [RULES]: rules,
  })
  const { formats = {} } = options
  if (!formats || !isPlainObject(formats) || Object.values(formats).some((test) => typeof test !== 'function')) {
    throw new TypeError('formats must be an object of functions, such as Object.fromEntries(FormatRegistry.Entries())')
  }
  const ignored = new Set(options.ignoreTags)
  const builtIn = BUILT_IN_TAGS.find(({ name }) => ignored.has(name))
  if (builtIn) {
    throw new TypeError(
      `fastify-struct-tags: ignoreTags lists ${builtIn.name}, which is built in; rename your tag, or replace the built-in one in tagParsers`,
    )
  }
  return new Codec(
    new TagReader({
      tags: [...BUILT_IN_TAGS, ...tags, ...(rules.length > 0 ? [validate] : [])],
      rules,
      checkUnknown: (tag, tagMap, known) => refuseForeignTag(tag, tagMap, known, ignored),
    }),
    formats,
  )
}

function resultOf<T>(value: T, { count, issues }: Decoding): DecodeResult<T> {
  return count === 0 ? { value } : { errors: issues.map((issue) => toEntry('body', issue.path, issue)) }
}

export function registryOver(codec: Codec, limits: Limits): Registry {
  const prepare = (descriptor: AnyDescriptor): Node => {
    if (!(descriptor instanceof Descriptor)) {
      throw new TypeError('fastify-struct-tags: expected a descriptor, such as dto() returns')
    }
    return prepareOrThrow(codec, descriptor)
  }
  const prepareWhole = (descriptor: AnyDescriptor): Node => {
    const node = prepare(descriptor)
    if (!itemStreamOf(extrasOf(node).type)) return node
    throw new TypeError(
      `fastify-struct-tags: only a route reads and writes ${descriptor.descriptor}(); give the type of one item`,
    )
  }
  const textReaders = new WeakMap<Dto, ReturnType<typeof textReader>>()
  const readText = (node: Node, data: unknown): unknown => {
    const dto = dtoOf(extrasOf(node).type)
    if (!dto) throw new TypeError("fastify-struct-tags: from: 'text' takes a DTO, whose fields give the names")
    return remember(textReaders, dto, () => textReader(codec.schemas.object(dto, 'form'), codec))(data, limits)
  }
  return Object.freeze<Registry>({
    all: () => [...codec.vocabulary.tags.values()],
    metadata(descriptor) {
      prepare(descriptor)
      // An array, map or union has no fields of its own; a hook can still ask.
      if (!(descriptor instanceof Dto)) return { name: undefined, fields: [], self: undefined }
      const { name, fields, self } = codec.vocabulary.parse(descriptor)
      return { name, fields, self }
    },
    schema(descriptor, side = 'input') {
      if (!['input', 'output', 'docs'].includes(side)) {
        throw new TypeError(`fastify-struct-tags: a schema is for input, output or docs, not "${side}"`)
      }
      const write = typeboxWriter(codec.policy, {
        direction: side === 'docs' ? 'both' : side,
        isDocument: side === 'docs',
      })
      return CloneType(write(prepareWhole(descriptor)) as TypeBoxSchema)
    },
    decode(descriptor, data, options) {
      const { side = 'input', from } = checkedOptions('decode', options)
      const [node, decoding] = [prepareWhole(descriptor), new Decoding(limits)]
      const json = from === 'text' ? readText(node, data) : data
      const value = codec.decodersFor(side).node(node, from === 'text' ? 'form' : 'json')(json, decoding, 1) as never
      return resultOf(value, decoding)
    },
    encode(descriptor, value, options) {
      const { side = 'output' } = checkedOptions('encode', options)
      return encodersOf(codec, side).root(prepareWhole(descriptor))(value)
    },
    standard: (descriptor, use) => standardFor(codec, prepareWhole(descriptor), use, limits) as never,
    patch(descriptor, stored, changes) {
      prepare(descriptor)
      if (!(descriptor instanceof Dto)) throw new TypeError('fastify-struct-tags: patch takes a DTO')
      // Tag checks judge what a client has sent, and not the defaults that a new nested DTO gets.
      const decoding = new Decoding(limits, undefined, false)
      // To `merge`, undefined means a new record. Here it is a row that was not found.
      return resultOf(merge(codec, descriptor as Dto, stored ?? null, changes, decoding) as never, decoding)
    },
  })
}

/**
 * Makes a registry, which needs no server.
 *
 * @example
 * const { value, errors } = createRegistry().decode(Customer, JSON.parse(message))
 */
export function createRegistry(options: RegistryOptions = {}): Registry {
  refuseSlips(options, REGISTRY_OPTIONS)
  return registryOver(createCodec(options), DEFAULT_LIMITS)
}
