import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Decoding } from '../codec/decoding.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import { BUILT_IN_RULES } from '../rules/catalogue.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { standaloneSchema, type Target } from '../schema/standalone.js'
import { BUILT_IN_TAGS, YIELDING_TAGS } from '../tags/built-in.js'
import type { RetypingTag } from '../tags/define-tag.js'
import { dataTypeOf } from '../tags/parsed-dto.js'
import { TagReader } from '../tags/tag-reader.js'
import { once } from '../util/remember.js'
import { nearest } from '../util/suggest.js'
import type { Input } from './infer/value.js'
import type { Wire } from './infer/wire.js'

/** The `~standard` property of a Standard Schema and a Standard JSON Schema, version 1. */
// With its variance stated, an app's compiler does not spend seconds on measuring that of `Input`.
export interface StandardProps<out D> {
  readonly version: 1
  readonly vendor: string
  readonly validate: (value: unknown) => StandardResult<Input<D>>
  readonly jsonSchema: {
    /** What `validate` takes, in wire names. */
    readonly input: (options: JsonSchemaOptions) => Record<string, unknown>
    /** What `validate` returns, in field names, as JSON would write it. */
    readonly output: (options: JsonSchemaOptions) => Record<string, unknown>
  }
  readonly types?: { readonly input: Wire<D>; readonly output: Input<D> } | undefined
}

export interface JsonSchemaOptions {
  readonly target: Target | (string & {})
  readonly libraryOptions?: Record<string, unknown> | undefined
}

export type StandardResult<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] }

declare module '../descriptor/descriptors.js' {
  interface Descriptor {
    readonly '~standard': StandardProps<this>
  }
}

/** Text that the built-in tag cannot read may be meant for a custom tag of its name. */
export function unlessCustom(tag: RetypingTag): RetypingTag {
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

/**
 * Custom tags are unknown here and are passed over, but a misspelt built-in one is still a mistake.
 * Short names, such as `bson`, are too alike to tell.
 */
const builtInCodec = once((): Codec => {
  const fixedNames = BUILT_IN_TAGS.filter((tag) => !YIELDING_TAGS.includes(tag)).map(({ name }) => name)
  return new Codec(
    new TagReader({
      builtIn: BUILT_IN_TAGS.map((tag) => (YIELDING_TAGS.includes(tag) ? unlessCustom(tag) : tag)),
      tags: [],
      rules: [],
      isIgnored: (tag) => tag.length < 6 || nearest(tag, fixedNames) === undefined,
    }),
  )
})

/** Gives a new descriptor its `~standard`, and freezes it. */
export function asStandardSchema<D extends Descriptor>(descriptor: D): D {
  const validate = (data: unknown): StandardResult<unknown> => {
    const [decoding, builtIn] = [new Decoding(DEFAULT_LIMITS), builtInCodec()]
    const value = builtIn.requests.node(builtIn.prepare(descriptor), 'json')(data, decoding, 1)
    return decoding.count === 0
      ? { value }
      : { issues: decoding.issues.map(({ path, fault }) => ({ message: fault.message, path })) }
  }
  const describe = (options: JsonSchemaOptions, isDecoded: boolean): JsonSchema =>
    standaloneSchema(builtInCodec().policy, builtInCodec().prepare(descriptor), options?.target, isDecoded)
  const jsonSchema = {
    input: (options: JsonSchemaOptions) => describe(options, false),
    output: (options: JsonSchemaOptions) => describe(options, true),
  }
  const value = { version: 1, vendor: 'fastify-struct-tags', validate, jsonSchema }
  return Object.freeze(Object.defineProperty(descriptor, '~standard', { value }))
}
