import { Codec } from '../codec/codec.js'
import { DEFAULT_LIMITS, Run } from '../codec/run.js'
import type { Descriptor } from '../descriptor/descriptors.js'
import type { StandardResult } from '../descriptor/standard.js'
import { nearest } from '../descriptor/suggest.js'
import { BUILT_IN_TAGS } from '../tags/built-in.js'
import { TagReader } from '../tags/tag-reader.js'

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
    const run = new Run(DEFAULT_LIMITS)
    const value = builtInCodec().requests.node(builtInCodec().prepare(descriptor), 'json')(data, run, 1)
    return run.count === 0
      ? { value }
      : { issues: run.issues.map(({ path, fault }) => ({ message: fault.message, path })) }
  }
  return Object.freeze(
    Object.defineProperty(descriptor, '~standard', { value: { version: 1, vendor: 'fastify-struct-tags', validate } }),
  )
}
