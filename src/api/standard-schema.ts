import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Decoding } from '../codec/decoding.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import { nearest } from '../descriptor/suggest.js'
import { BUILT_IN_TAGS } from '../tags/built-in.js'
import { TagReader } from '../tags/tag-reader.js'
import type { Input } from './infer.js'

/** The `~standard` property of a Standard Schema, version 1. */
export interface StandardProps<D> {
  readonly version: 1
  readonly vendor: string
  readonly validate: (value: unknown) => StandardResult<Input<D>>
  readonly types?: { readonly input: unknown; readonly output: Input<D> } | undefined
}

export type StandardResult<T> =
  | { readonly value: T; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] }

declare module '../descriptor/descriptors.js' {
  interface Descriptor {
    readonly '~standard': StandardProps<this>
  }
}

let builtIn: Codec | undefined

/**
 * Custom tags are unknown here and are passed over, but a misspelt built-in one is still a mistake.
 * Short names, such as `bson`, are too alike to tell.
 */
function builtInCodec(): Codec {
  return (builtIn ??= new Codec(
    new TagReader(
      [],
      [],
      (tag) =>
        tag.length < 6 ||
        nearest(
          tag,
          BUILT_IN_TAGS.map(({ name }) => name),
        ) === undefined,
    ),
  ))
}

/** Gives a new descriptor its `~standard`, and freezes it. */
export function asStandardSchema<D extends Descriptor>(descriptor: D): D {
  const validate = (data: unknown): StandardResult<unknown> => {
    const decoding = new Decoding(DEFAULT_LIMITS)
    const value = builtInCodec().requests.node(builtInCodec().prepare(descriptor), 'json')(data, decoding, 1)
    return decoding.count === 0
      ? { value }
      : { issues: decoding.issues.map(({ path, fault }) => ({ message: fault.message, path })) }
  }
  return Object.freeze(
    Object.defineProperty(descriptor, '~standard', { value: { version: 1, vendor: 'fastify-struct-tags', validate } }),
  )
}
