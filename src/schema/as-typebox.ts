import * as Type from '@sinclair/typebox'
import type { Composite } from '../descriptor/descriptors.js'
import type { Node } from '../tags/schema-extras.js'
import { remember } from '../util/remember.js'
import type { JsonSchema } from './json-schema.js'
import type { Policy } from './policy.js'
import { IN_JSON, createView, type View, type ViewOptions } from './view.js'

/** Writes schemas with DTOs in place, and recursion as TypeBox writes it. Too many DTOs make a TypeBox module. */
export function typeboxWriter(
  policy: Policy,
  options: Pick<ViewOptions, 'direction' | 'isDocument'>,
): (node: Node) => JsonSchema {
  // The `$id` of each open DTO that contains itself, and of each for which there was no more room.
  const [recursive, apart] = [new Map<Composite, string>(), new Map<Composite, string>()]
  let ids = 0
  const view: View = createView(policy, {
    ...options,
    isApart: () => apart.size > 0,
    refer(descriptor, { layout }, isOpen) {
      const $ref = remember(isOpen ? recursive : apart, descriptor, () => `${descriptor.name ?? 'Inline'}_${ids++}`)
      const reference = { [Type.Kind]: isOpen ? 'This' : 'Ref', $ref }
      // The target lacks the DTO's null, which the view adds to anything but a bare reference.
      return policy.schemas.isNullable(descriptor, layout) ? { [Type.Kind]: 'Union', anyOf: [reference] } : reference
    },
    onInline(schema, descriptor) {
      if (recursive.has(descriptor)) schema.$id = recursive.get(descriptor)
      recursive.delete(descriptor)
    },
    union: ({ descriptor, variants }) =>
      Type.Union(
        variants.map(({ name, object }) =>
          Type.Intersect([
            view.nested(object.descriptor, IN_JSON) as Type.TSchema,
            Type.Object({ [descriptor.key]: Type.Literal(name) }),
          ]),
        ),
      ),
  })
  return (node) => {
    const schema = view.node(node, IN_JSON)
    if (apart.size === 0) return schema
    const $ref = schema.$id ?? `Root_${ids++}`
    const $defs: JsonSchema = { [$ref]: { ...schema, $id: $ref } }
    for (const [descriptor, $id] of apart) $defs[$id] = { ...view.composite(descriptor, IN_JSON), $id }
    return { [Type.Kind]: 'Import', $defs, $ref }
  }
}
