import { isDeepStrictEqual } from 'node:util'
import type { JsonSchema } from '../../schema/json-schema.js'
import { isRecord, own, withoutUndefined } from '../../util/records.js'

/** `current` with the changes that lead from `plain` to `annotated`. What the app itself has changed since stays. */
export function carryOver(plain: unknown, annotated: unknown, current: unknown): unknown {
  if (isDeepStrictEqual(plain, current)) return annotated
  if (Array.isArray(plain) && Array.isArray(annotated) && Array.isArray(current)) {
    // Parameters are told apart by name, as the app may have added some.
    const placeOf = (item: JsonSchema, index: number): number =>
      item?.in ? plain.findIndex((each) => each?.name === item.name && each?.in === item.in) : index
    return current.map(
      (item, index) => carryOver(plain[placeOf(item, index)], annotated[placeOf(item, index)], item) ?? item,
    )
  }
  if (!isRecord(plain) || !isRecord(annotated) || !isRecord(current)) return current
  const keys = [...new Set([...Object.keys(current), ...Object.keys(annotated)])]
  return withoutUndefined(
    Object.fromEntries(keys.map((key) => [key, carryOver(own(plain, key), own(annotated, key), own(current, key))])),
  )
}
