// Finds the keys in a response's JSON that a route would not have sent.
import { bare } from '../model/type.js'
import type { Parent } from '../model/zero.js'
import { pickedBy } from '../schema/either-schema.js'
import { partsOf } from '../schema/schema-builder.js'
import { goesIn } from '../schema/struct-schema.js'
import { extrasOf, type Node } from '../tags/schema-extras.js'
import { own } from '../util/records.js'
import type { Codec } from './codec.js'
import { UNKNOWN_KEY } from './decode/object-checks.js'
import type { Decoding, Path } from './decoding.js'
import { encodersOf } from './encode/encoder.js'
import { visibilityOf } from './encode/visibility.js'

const entriesOf = (json: unknown): [string | number, unknown][] => {
  if (Array.isArray(json)) return [...json.entries()]
  return typeof json === 'object' && json ? Object.entries(json).filter(([, value]) => value !== undefined) : []
}

/** `root` has passed the decoder, which gave `decoded`. */
export function refusePrivateKeys(codec: Codec, top: Node, root: unknown, decoded: unknown, decoding: Decoding): void {
  function compare(json: unknown, sent: unknown, path: Path): void {
    for (const [key, value] of entriesOf(json)) {
      if (Object.hasOwn(Object(sent), key)) compare(value, (sent as Parent)[key], [...path, key])
      else decoding.fail(UNKNOWN_KEY, [...path, key])
    }
  }

  function visit(node: Node, json: unknown, held: Parent | undefined, path: Path): void {
    if (typeof json !== 'object' || json === null) return
    const type = bare(extrasOf(node).type)
    // Only the encoder knows which parts of a TypeBox value go out.
    if (type.is === 'foreign') return compare(json, JSON.parse(encodersOf(codec, 'output').root(node)(held)), path)
    const schema = type.is === 'either' ? codec.schemas.composite(type.descriptor, 'json') : undefined
    if (schema?.is === 'either') {
      return pickedBy(json, schema, 'output').forEach(({ leaf }) => visit(leaf, json, held, path))
    }
    const { item, object, candidates } = partsOf(codec.schemas, { node, layout: 'json' }, json)
    if (!item && !object && !candidates) return
    const members = new Map(object?.members.map((member) => [member.key, member]))
    for (const [key, value] of entriesOf(json)) {
      const member = members.get(key as string)
      const isPublic = member && goesIn(member, 'output') && visibilityOf(member)?.(held ?? {}, undefined) !== false
      const inner = isPublic ? member.node : item
      const part = own(Object(held), member?.field.name ?? String(key)) as Parent | undefined
      if (inner) visit(inner, value, part, [...path, key])
      else decoding.fail(UNKNOWN_KEY, [...path, key])
    }
  }

  visit(top, root, decoded as Parent, [])
}
