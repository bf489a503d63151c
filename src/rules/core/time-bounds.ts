// Bounds on time.Time and the civil types: against a parameter, or without one against the clock.
import { scalarOf } from '../../model/type.js'
import type { Scalar } from '../../types/scalar.js'
import { timeParam } from '../../types/time.js'
import type { Check, Site } from '../rule.js'

export type Relation = 'gte' | 'lte' | 'gt' | 'lt' | 'eq'

/** Milliseconds for a time.Time, and its text for a civil type. */
type Key = number | string

const RELATIONS: Record<Relation, { holds: (a: Key, b: Key) => boolean; fixed: string; now: string }> = {
  gt: { holds: (a, b) => a > b, fixed: 'be after', now: 'be in the future' },
  gte: { holds: (a, b) => a >= b, fixed: 'not be before', now: 'not be in the past' },
  lt: { holds: (a, b) => a < b, fixed: 'be before', now: 'be in the past' },
  lte: { holds: (a, b) => a <= b, fixed: 'not be after', now: 'not be in the future' },
  eq: { holds: (a, b) => a === b, fixed: 'be', now: 'be now' },
}

const keyOf = (value: Date | string): Key => (typeof value === 'string' ? value : value.getTime())

function clockOf(relation: Relation, { shownAt, startOf, order }: Scalar, byGo?: boolean): () => Key {
  if (order === 'civil.Time') throw new Error('a time of day is neither past nor future; give a bound, such as 09:00')
  if (shownAt) return () => shownAt(new Date(Date.now())) as string
  // A date is read as its midnight, so Go takes today for the past.
  return startOf && relation === 'gte' && !byGo ? () => startOf(new Date(Date.now())).getTime() : () => Date.now()
}

export function timeBound(relation: Relation, param: string, { type, byGo }: Site): Check<Date | string> {
  const scalar = scalarOf(type) as Scalar
  const { holds, ...words } = RELATIONS[relation]
  if (param === '' && relation !== 'eq') {
    const now = clockOf(relation, scalar, byGo)
    return { test: (value) => holds(keyOf(value), now()), message: `must ${words.now}`, readsClock: true }
  }
  if (byGo && type.kind === 'time') {
    throw new Error('in Go a time is compared with now whatever the parameter, so in a goStruct the rule takes none')
  }
  const limit = scalar.param ? (scalar.param(param) as string) : timeParam(param.trim(), scalar)
  const [key, wire] = [keyOf(limit), scalar.write(limit)]
  return { test: (value) => holds(keyOf(value), key), message: `must ${words.fixed} ${wire}`, good: [wire] }
}
