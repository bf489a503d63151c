// Writers of JSON that compile on first use. Given `limits`, they also run the rules on what they wrote.
import type { Codec } from '../codec/codec.js'
import { Decoding, type Decode, type Limits } from '../codec/decoding.js'
import { encodersOf } from '../codec/encode/encoder.js'
import type { Encode } from '../codec/encode/mismatch.js'
import { shownPath } from '../codec/encode/shown-path.js'
import { toEntry } from '../codec/error-entry.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import type { Node } from '../tags/schema-extras.js'

export function nodeWriter(node: Node, codec: Codec, limits: Limits | undefined): Encode {
  let encode: Encode | undefined
  const write: Encode = (value, request) => (encode ??= encodersOf(codec).root(node))(value, request)
  return limits ? checking(write, () => codec.responses.node(node, 'json'), node, codec, limits) : write
}

export function objectWriter(object: ObjectSchema, codec: Codec, limits: Limits | undefined): Encode {
  let encode: Encode | undefined
  const write: Encode = (value, request) => (encode ??= encodersOf(codec).composite(object))(value, request)
  return limits ? checking(write, () => codec.responses.composite(object), object, codec, limits) : write
}

function checking(
  write: Encode,
  decoder: () => Decode,
  root: Node | ObjectSchema,
  codec: Codec,
  limits: Limits,
): Encode {
  return (value, request) => {
    const text = write(value, request)
    const [json, decoding] = [JSON.parse(text) as unknown, new Decoding(limits)]
    decoder()(json, decoding, 1)
    if (decoding.count === 0) return text
    const broken = decoding.issues.map(({ path, fault }) => {
      const entry = toEntry('body', shownPath(codec.schemas, root, json, path), fault)
      return `response${entry.path} ${entry.message}`
    })
    throw new TypeError(broken.join(', '))
  }
}
