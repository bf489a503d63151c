import * as Type from '@sinclair/typebox'
import { labelOf } from '../descriptor/descriptors.js'
import { PLAIN, bare, typeboxOf, type DataType } from '../model/type.js'
import { EXTRAS, type Node } from '../tags/schema-extras.js'
import { SOURCE } from './references.js'

export function withExtras(schema: Type.TSchema, type: DataType, reading = PLAIN, item?: Node): Node {
  return { ...schema, [EXTRAS]: { type, reading, item, enforced: typeboxOf(type) ? {} : { ...schema }, steps: [] } }
}

/** The schema of a type, before any tag has edited it. `itemOf` gives that of an array's or map's items. */
export function schemaOfType(given: DataType, reading = PLAIN, itemOf: (item: DataType) => Node = schemaOfType): Node {
  const type = bare(given)
  switch (type.is) {
    case 'foreign':
      return withExtras({ ...type.schema, [SOURCE]: type.schema }, given, reading)
    case 'scalar':
      return withExtras(Type.CloneType(type.scalar.schema), given, reading)
    case 'struct':
    case 'union':
    case 'either':
      return withExtras(Type.Ref(labelOf(type.descriptor)), given, reading)
    case 'list': {
      const [item, size] = [itemOf(type.item), type.length]
      const schema = Type.Array(item, size === undefined ? {} : { minItems: size, maxItems: size })
      return withExtras(schema, given, reading, item)
    }
    case 'map': {
      const item = itemOf(type.item)
      const keys = type.key.kind === 'int' && { propertyNames: Type.CloneType(type.key.schema) }
      return withExtras(Type.Object({}, { additionalProperties: item, ...keys }), given, reading, item)
    }
  }
}
