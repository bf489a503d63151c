// Writers of JSON that compile on first use. Given `limits`, they also run the rules on what they wrote.
import type { Codec } from '../codec/codec.js'
import { Decoding, type Decode, type Limits } from '../codec/decoding.js'
import { encodersOf } from '../codec/encode/encoder.js'
import type { Encode } from '../codec/encode/mismatch.js'
import { toEntry } from '../codec/error-entry.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import type { Node } from '../tags/schema-extras.js'

function jsonWriter(compile: () => Encode, compileCheck: () => Decode, limits: Limits | undefined): Encode {
  let encode: Encode | undefined
  return (value) => {
    const text = (encode ??= compile())(value)
    if (!limits) return text
    const decoding = new Decoding(limits)
    compileCheck()(JSON.parse(text), decoding, 1)
    if (decoding.count === 0) return text
    const broken = decoding.issues.map(
      ({ path, fault }) => `response${toEntry('body', path, fault).path} ${fault.message}`,
    )
    throw new TypeError(broken.join(', '))
  }
}

export function nodeWriter(node: Node, codec: Codec, limits: Limits | undefined): Encode {
  return jsonWriter(
    () => encodersOf(codec).root(node),
    () => codec.responses.node(node, 'json'),
    limits,
  )
}

export function objectWriter(object: ObjectSchema, codec: Codec, limits: Limits | undefined): Encode {
  return jsonWriter(
    () => encodersOf(codec).composite(object),
    () => codec.responses.composite(object),
    limits,
  )
}
