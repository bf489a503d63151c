// What a `goStruct` gives the handler for a field that was not sent.
import { Dto } from '../../descriptor/descriptors.js'
import type { GoType } from '../../descriptor/go-type.js'
import type { SchemaBuilder } from '../../schema/schema-builder.js'
import type { ParsedField } from '../../tags/parsed-dto.js'
import { DEFAULT_LIMITS, Decoding } from '../decoding.js'
import { converterOf } from './handler-value.js'

export const takesZero = ({ context, isPartial }: ParsedField): boolean => context.goType.byGo === true && !isPartial

/** A new one each time, as a handler may change it. */
export function freshZero(type: GoType, schemas: SchemaBuilder): unknown {
  if (schemas.allowsNull(type, 'json')) return null
  if (type.scalar) {
    const { zero } = type.scalar
    return zero instanceof Date ? new Date(zero) : type.kind === 'bytes' ? Buffer.alloc(0) : zero
  }
  if (type.kind === 'slice') return Array.from({ length: type.length ?? 0 }, () => freshZero(type.item, schemas))
  const fields = fieldsInside(type, schemas)
  return Object.fromEntries(fields.map(({ name, context }) => [name, uncheckedZero(context.goType, schemas)]))
}

/** For a field that does not travel, and so meets no rule. Undefined where its type's `decode` refuses the zero. */
export function uncheckedZero(type: GoType, schemas: SchemaBuilder): unknown {
  const [zero, convert] = [freshZero(type, schemas), converterOf(type)]
  return convert ? convert(zero, new Decoding(DEFAULT_LIMITS), []) : zero
}

/** How many values a zero holds. A struct that is decoded counts its own fields. */
export function zeroCount(type: GoType, schemas: SchemaBuilder, withFields = true): number {
  if (type.kind === 'slice' && type.length && !type.pointer) return type.length * zeroCount(type.item, schemas)
  const fields = withFields ? fieldsInside(type, schemas) : []
  return fields.reduce((sum, { context }) => sum + zeroCount(context.goType, schemas), 1)
}

function fieldsInside(type: GoType, schemas: SchemaBuilder): ParsedField[] {
  if (type.kind !== 'struct' || !(type.struct instanceof Dto) || schemas.allowsNull(type, 'json')) return []
  return schemas.vocabulary.parse(type.struct).fields.filter(takesZero)
}

export function refuseEndlessZero(field: ParsedField, schemas: SchemaBuilder): void {
  if (!takesZero(field)) return
  const reached = new Set(fieldsInside(field.context.goType, schemas))
  for (const inner of reached) fieldsInside(inner.context.goType, schemas).forEach((each) => reached.add(each))
  if (reached.has(field)) {
    throw field.error('type', 'the struct contains itself, so its zero value has no end; make the field a pointer')
  }
}
