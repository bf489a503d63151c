import { Type, type TSchema } from '@sinclair/typebox'
import { labelOf } from '../descriptor/descriptors.js'
import { safeRange, type GoType, type IntType } from '../descriptor/go-type.js'
import { EXTRAS, type Node } from '../tags/schema-extras.js'
import { SOURCE } from './references.js'
import { checkTypeBox } from './typebox-field.js'

export function withExtras(schema: TSchema, type: GoType, item?: Node): Node {
  return { ...schema, [EXTRAS]: { type, item, enforced: type.typebox ? {} : schema, steps: [] } }
}

/** The schema of a bare type, before any tag has edited it. */
export function schemaOfType(type: GoType): Node {
  if (type.typebox) {
    checkTypeBox(type.typebox)
    return withExtras({ ...type.typebox, [SOURCE]: type.typebox }, type)
  }
  const item = 'item' in type ? schemaOfType(type.item) : undefined
  return withExtras(bareSchema(type, item as TSchema), type, item)
}

function bareSchema(type: GoType, item: TSchema): TSchema {
  switch (type.kind) {
    case 'string':
      return Type.String()
    case 'bool':
      return Type.Boolean()
    case 'any':
      return Type.Unknown()
    case 'int':
      return integerSchema(type)
    case 'float':
      return Type.Number({ format: type.name === 'float32' ? 'float' : 'double' })
    case 'time':
      return Type.String({ format: 'date-time' })
    case 'bytes':
      return Type.String({ format: 'byte', contentEncoding: 'base64' })
    case 'file':
      return Type.String({ format: 'binary' })
    case 'slice':
      return Type.Array(item, type.length === undefined ? {} : { minItems: type.length, maxItems: type.length })
    case 'map':
      return Type.Object({}, { additionalProperties: item })
    case 'struct':
      return Type.Ref(labelOf(type.struct))
  }
}

function integerSchema(type: IntType): TSchema {
  const { min, max } = safeRange(type)
  return Type.Integer({ format: max < 2 ** 31 ? 'int32' : 'int64', minimum: min, maximum: max })
}
