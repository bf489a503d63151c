// The last step of decoding: each named type's `decode`. It runs after the rules, which judge the values as sent.
import { bare, isCollection, ownTypeOf, type DataType } from '../../model/type.js'
import { keepTravelled } from '../../model/zero.js'
import { refuseAsync } from '../../rules/define-rule.js'
import type { Member } from '../../schema/struct-schema.js'
import { extrasOf } from '../../tags/schema-extras.js'
import { setOwn } from '../../util/records.js'
import { DEFAULT_LIMITS, Decoding, typeIssue, type Path } from '../decoding.js'

type Convert = (value: unknown, decoding: Decoding, path: Path) => unknown

/** Undefined for a type that has nothing to convert. Arrays and maps are copied, so rules can still read what was sent. */
export function converterOf(given: DataType): Convert | undefined {
  const [type, named] = [bare(given), ownTypeOf(given)]
  // A DTO converts its own fields.
  const item = isCollection(type) ? converterOf(type.item) : undefined
  const decode = named?.conversion?.decode
  if (!item && !decode) return undefined
  const issue = typeIssue(`a valid ${named?.descriptor.name}`)

  return (sent, decoding, path) => {
    if (sent === undefined || sent === null || decoding.full) return sent
    const before = decoding.count
    const value = item ? convertInside(sent, item, decoding, path) : sent
    if (item) (decoding.memo.travelled ??= new Map()).set(value, sent)
    if (!decode || decoding.count > before) return value
    let result: unknown
    try {
      result = decode(value)
    } catch {
      // Its message may hold the value.
      return decoding.fail(issue, path)
    }
    return refuseAsync(result, `type ${named?.descriptor.name}`, 'decode')
  }
}

/** For a field that cannot be sent, such as `json: '-'`. It gives undefined where `decode` refuses the zero. */
export function zeroConverter(type: DataType): ((zero: unknown) => unknown) | undefined {
  const convert = converterOf(type)
  return convert && ((zero) => convert(zero, new Decoding(DEFAULT_LIMITS), []))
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
    keepTravelled(parent, decoding.memo)
    for (const { name, path, convert } of fields) {
      if (parent[name] !== undefined && !decoding.failedAt(start, path)) {
        parent[name] = convert(parent[name], decoding, path)
      }
    }
  }
}
