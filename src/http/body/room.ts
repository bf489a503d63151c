// The bytes that the `max` rules of a body's files allow.
import type { Codec } from '../../codec/codec.js'
import { dtoOf } from '../../model/type.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'
import type { Layout } from '../../tags/wire-name.js'

/** The upper bound that a node's rules put on its bytes or items. */
function mostOf(node: Node): number | undefined {
  const bounds = extrasOf(node).steps.filter(({ use }) => ['max', 'lte', 'lt', 'len'].includes(use.name))
  return bounds.length > 0 ? Math.min(...bounds.map(({ use }) => Number(use.param))) : undefined
}

/** A list with no `max` of its own counts as one item, and so does a DTO that holds itself. */
export function roomFor(node: Node, layout: Layout, codec: Codec, known = new Map<object, number>()): number {
  const { type, item } = extrasOf(node)
  if (item) {
    const each = roomFor(item, layout, codec, known)
    return each && each * (mostOf(node) ?? 1)
  }
  const dto = dtoOf(type)
  if (!dto) return type.kind === 'file' || type.kind === 'bytes' ? (mostOf(node) ?? 0) : 0
  if (!known.has(dto)) {
    known.set(dto, 0)
    const { members } = codec.schemas.object(dto, layout)
    known.set(
      dto,
      members.reduce((sum, member) => sum + roomFor(member.node, member.layout, codec, known), 0),
    )
  }
  return known.get(dto) as number
}
