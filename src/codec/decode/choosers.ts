// The decoders of `union` and `either`. Each picks one member from the value, and tries no other.
import { jsonKindOf } from '../../model/either.js'
import type { Parent } from '../../model/memo.js'
import { expectedBy, hasKey, pickedBy } from '../../schema/either-schema.js'
import type { Direction } from '../../schema/one-sided.js'
import {
  isReadAsInGo,
  type Choice,
  type EitherSchema,
  type ObjectSchema,
  type UnionSchema,
} from '../../schema/struct-schema.js'
import type { Node } from '../../tags/schema-extras.js'
import { isRecord, own } from '../../util/records.js'
import { NOT_AN_OBJECT, REQUIRED, typeFault, type Decode, type Fault } from '../decoding.js'
import { literal } from '../source.js'
import { keysInAnyCase } from './any-case.js'

export function unionDecoder(
  { descriptor: { key }, variants }: UnionSchema,
  decoderOf: (object: ObjectSchema) => Decode,
): Decode {
  const decoders = new Map<unknown, Decode>(variants.map(({ name, object }) => [name, decoderOf(object)]))
  const names = variants.map(({ name }) => name)
  const inAnyCase = variants.every(({ tag }) => isReadAsInGo(tag.node)) ? keysInAnyCase([key], [key]) : undefined
  const unknown: Fault = {
    rule: 'oneof',
    param: names.join(' '),
    message: `must be one of ${names.map(literal).join(', ')}`,
  }
  return (value, decoding, depth) => {
    if (!isRecord(value)) return decoding.failType(NOT_AN_OBJECT, value, [])
    const name = own(inAnyCase?.(value) ?? value, key) ?? undefined
    const decode = decoders.get(name)
    return decode ? decode(value, decoding, depth) : decoding.fail(name === undefined ? REQUIRED : unknown, [key])
  }
}

export function eitherDecoder(schema: EitherSchema, direction: Direction, decoderOf: (node: Node) => Decode): Decode {
  const decoders = new Map(schema.choices.map((choice) => [choice, decoderOf(choice.node)]))
  const expected = expectedBy(schema, direction)
  const none = typeFault(expected)
  // Only DTOs share a kind of JSON, and need their keys looked at.
  const byKind = new Map<string, Decode>()
  for (const [{ json, keys }, decode] of decoders) if (keys[direction].length === 0) byKind.set(json, decode)
  return (value, decoding, depth) => {
    const only = byKind.get(jsonKindOf(value))
    if (only) return only(value, decoding, depth)
    const picked = pickedBy(value, schema, direction)
    if (picked.length === 1) return decoders.get(picked[0] as Choice)?.(value, decoding, depth)
    const keys = picked.slice(0, 2).map(({ keys }) => keys[direction].find((key) => hasKey(value as Parent, key))?.wire)
    const fault = picked.length === 0 ? none : typeFault(`${expected}, and not have both ${keys.join(' and ')}`)
    return decoding.failType(fault, value, [])
  }
}
