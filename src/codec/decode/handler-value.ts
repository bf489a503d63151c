// The last step of decoding: each named type's `decode`. It waits for the rules, which speak of what travels.
import type { GoType } from '../../descriptor/go-type.js'
import { setOwn } from '../../descriptor/records.js'
import { refuseAsync } from '../../rules/define-rule.js'
import type { Member } from '../../schema/struct-schema.js'
import { extrasOf } from '../../tags/schema-extras.js'
import type { Decoding, Path } from '../decoding.js'
import { typeFault } from './value-writer.js'

type Convert = (value: unknown, decoding: Decoding, path: Path) => unknown

/** Undefined for a type that has nothing to convert. Arrays and maps are copied, so what travelled stays as it was. */
export function converterOf(type: GoType): Convert | undefined {
  const item = 'item' in type ? converterOf(type.item) : undefined
  const decode = type.conversion?.decode
  if (!item && !decode) return undefined
  const fault = typeFault(`a valid ${type.named?.name}`)

  return (given, decoding, path) => {
    if (given === undefined || given === null || decoding.full) return given
    const before = decoding.count
    const value = item ? convertInside(given, item, decoding, path) : given
    if (!decode || decoding.count > before) return value
    let result: unknown
    try {
      result = decode(value)
    } catch {
      // Its message may hold the value.
      return decoding.fail(fault, path)
    }
    return refuseAsync(result, `type ${type.named?.name}`, 'decode')
  }
}

function convertInside(collection: object, convert: Convert, decoding: Decoding, path: Path): object {
  if (Array.isArray(collection)) return collection.map((item, index) => convert(item, decoding, [...path, index]))
  const map: Record<string, unknown> = {}
  for (const [key, item] of Object.entries(collection)) setOwn(map, key, convert(item, decoding, [...path, key]))
  return map
}

type ConvertFields = (parent: Record<string, unknown>, decoding: Decoding, start: number) => void

/** Converts in place each field that has not been refused. */
export function fieldsConverter(members: readonly Member[]): ConvertFields | undefined {
  const fields = members.flatMap(({ field: { name }, key, node }) => {
    const convert = converterOf(extrasOf(node).type)
    return convert ? [{ name, path: [key], convert }] : []
  })
  if (fields.length === 0) return undefined
  return (parent, decoding, start) => {
    ;(decoding.memo.travelled ??= new Map()).set(parent, { ...parent })
    for (const { name, path, convert } of fields) {
      if (parent[name] !== undefined && !decoding.failedAt(start, path)) {
        parent[name] = convert(parent[name], decoding, path)
      }
    }
  }
}
