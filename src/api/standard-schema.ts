import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Decoding } from '../codec/decoding.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import type { JsonSchema } from '../schema/json-schema.js'
import type { Target } from '../schema/standalone.js'
import { BUILT_IN_TAGS } from '../tags/built-in.js'
import { TagReader } from '../tags/tag-reader.js'
import { TableSlot } from '../util/host.js'
import { once } from '../util/remember.js'
import { nearest, unknownName } from '../util/suggest.js'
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

/**
 * Custom tags are unknown here and are passed over, but a misspelt built-in one is still a mistake.
 * `bson` and `date_format` are no slips for `json` and `time_format`.
 */
function checkUnknown(tag: string, _tagMap: unknown, known: Iterable<string>): void {
  const meant = tag.length < 6 ? undefined : nearest(tag, known)
  if (meant && meant !== 'time_format') throw new Error(unknownName('tag', tag, [meant]))
}

const builtInCodec = once(() => new Codec(new TagReader({ tags: BUILT_IN_TAGS, rules: [], checkUnknown })))

type Describe = (codec: Codec, descriptor: Descriptor, side: 'input' | 'output', target: string) => JsonSchema

/** Writing JSON Schema takes a tenth of a bundle, and a form that only validates never does it. */
export const jsonSchemaWriter = new TableSlot<Describe>()

/** Gives a new descriptor its `~standard`, and freezes it. */
export function asStandardSchema<D extends Descriptor>(descriptor: D): D {
  const validate = (data: unknown): StandardResult<unknown> => {
    const [decoding, builtIn] = [new Decoding(DEFAULT_LIMITS), builtInCodec()]
    const value = builtIn.requests.node(builtIn.prepare(descriptor), 'json')(data, decoding, 1)
    return decoding.count === 0
      ? { value }
      : { issues: decoding.issues.map(({ path, fault }) => ({ message: fault.message, path })) }
  }
  const describe = (side: 'input' | 'output', options: JsonSchemaOptions): JsonSchema =>
    jsonSchemaWriter.neededBy('~standard.jsonSchema')(builtInCodec(), descriptor, side, options?.target)
  const jsonSchema = {
    input: (options: JsonSchemaOptions) => describe('input', options),
    output: (options: JsonSchemaOptions) => describe('output', options),
  }
  const value = { version: 1, vendor: 'fastify-struct-tags', validate, jsonSchema }
  return Object.freeze(Object.defineProperty(descriptor, '~standard', { value }))
}
