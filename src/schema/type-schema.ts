import * as Type from '@sinclair/typebox'
import { labelOf } from '../descriptor/descriptors.js'
import type { GoType } from '../descriptor/go-type.js'
import { EXTRAS, type Node } from '../tags/schema-extras.js'
import { SOURCE } from './references.js'
import { checkTypeBox } from './typebox-field.js'

export function withExtras(schema: Type.TSchema, type: GoType, item?: Node): Node {
  return { ...schema, [EXTRAS]: { type, item, enforced: type.typebox ? {} : { ...schema }, steps: [] } }
}

/** The schema of a bare type, before any tag has edited it. `itemOf` gives that of an array's or map's items. */
export function schemaOfType(type: GoType, itemOf: (item: GoType) => Node = schemaOfType): Node {
  if (type.typebox) {
    checkTypeBox(type.typebox)
    return withExtras({ ...type.typebox, [SOURCE]: type.typebox }, type)
  }
  if (type.scalar) return withExtras(Type.CloneType(type.scalar.schema), type)
  if (type.kind === 'struct') return withExtras(Type.Ref(labelOf(type.struct)), type)

  const item = itemOf(type.item)
  const schema =
    type.kind === 'map'
      ? Type.Object(
          {},
          { additionalProperties: item, ...(type.key && { propertyNames: Type.CloneType(type.key.schema) }) },
        )
      : Type.Array(item, type.length === undefined ? {} : { minItems: type.length, maxItems: type.length })
  return withExtras(schema, type, item)
}
