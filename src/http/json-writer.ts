// Writers of JSON that compile on first use. Given `limits`, they also run the rules on what they wrote.
import type { Codec } from '../codec/codec.js'
import { Decoding, type Decode, type Limits } from '../codec/decoding.js'
import { encodersOf } from '../codec/encode/encoder.js'
import type { Encode } from '../codec/encode/mismatch.js'
import { shownPath } from '../codec/encode/shown-path.js'
import { toEntry } from '../codec/error-entry.js'
import type { ObjectSchema } from '../schema/struct-schema.js'
import type { Node } from '../tags/schema-extras.js'

function jsonWriter(
  root: Node | ObjectSchema,
  codec: Codec,
  compile: () => Encode,
  compileCheck: () => Decode,
  limits: Limits | undefined,
): Encode {
  let encode: Encode | undefined
  return (value, request) => {
    const text = (encode ??= compile())(value, request)
    if (!limits) return text
    const [json, decoding] = [JSON.parse(text) as unknown, new Decoding(limits)]
    compileCheck()(json, decoding, 1)
    if (decoding.count === 0) return text
    const broken = decoding.issues.map(({ path, fault }) => {
      const entry = toEntry('body', shownPath(codec.schemas, root, json, path), fault)
      return `response${entry.path} ${entry.message}`
    })
    throw new TypeError(broken.join(', '))
  }
}

export function nodeWriter(node: Node, codec: Codec, limits: Limits | undefined): Encode {
  return jsonWriter(
    node,
    codec,
    () => encodersOf(codec).root(node),
    () => codec.responses.node(node, 'json'),
    limits,
  )
}

export function objectWriter(object: ObjectSchema, codec: Codec, limits: Limits | undefined): Encode {
  return jsonWriter(
    object,
    codec,
    () => encodersOf(codec).composite(object),
    () => codec.responses.composite(object),
    limits,
  )
}
