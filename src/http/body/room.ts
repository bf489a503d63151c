// The bytes that the `max` rules of a body's files allow.
import type { Codec } from '../../codec/codec.js'
import { dtoOf } from '../../model/type.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'
import type { BodyFormat } from './body-format.js'

export const roomFor = (format: BodyFormat | undefined, codec: Codec): number =>
  format?.layout === 'form' && format.readAs !== 'form' ? roomIn(format.node, 'form', codec, new Map()) : 0

/** The upper bound that a node's rules put on its bytes, items or keys. */
function mostOf(node: Node): number | undefined {
  const most = Math.min(...extrasOf(node).steps.map(({ mostSize = Infinity }) => mostSize))
  return most === Infinity ? undefined : Math.max(most, 0)
}

/** A list with no `max` of its own counts as one item, and so does a DTO that holds itself. */
function roomIn(node: Node, layout: Layout, codec: Codec, known: Map<object, number>): number {
  const { type, item } = extrasOf(node)
  if (item) {
    const each = roomIn(item, layout, codec, known)
    return each && each * (mostOf(node) ?? 1)
  }
  const dto = dtoOf(type)
  if (!dto) return type.kind === 'file' || type.kind === 'bytes' ? (mostOf(node) ?? 0) : 0
  if (!known.has(dto)) {
    known.set(dto, 0)
    const { members } = codec.schemas.object(dto, layout)
    const room = members.reduce((sum, member) => sum + roomIn(member.node, member.layout, codec, known), 0)
    known.set(dto, room)
  }
  return known.get(dto) as number
}
