import type { Kind } from '../../model/kind.js'
import { isStream, scalarOf } from '../../model/type.js'
import { inWireUnit, integerParam, numberParam, worded } from '../params.js'
import { family, type Check, type Rule, type Site } from '../rule.js'
import { MEASURES, codePoints, counted, type Measure } from '../size.js'

type Relation = 'gte' | 'lte' | 'gt' | 'lt' | 'eq'
type Numeric = number | bigint

const SIZED_KINDS: readonly Kind[] = ['string', 'int', 'float', 'slice', 'map', 'bytes', 'file']

function numberBound(relation: Relation, limit: Numeric, words: string, shown: number): Check<Numeric> {
  switch (relation) {
    case 'gte':
      return { test: (value) => value >= limit, message: `must be at least ${words}`, keywords: { minimum: shown } }
    case 'lte':
      return { test: (value) => value <= limit, message: `must be at most ${words}`, keywords: { maximum: shown } }
    case 'gt':
      return {
        test: (value) => value > limit,
        message: `must be greater than ${words}`,
        keywords: { exclusiveMinimum: shown },
      }
    case 'lt':
      return {
        test: (value) => value < limit,
        message: `must be less than ${words}`,
        keywords: { exclusiveMaximum: shown },
      }
    case 'eq':
      return {
        test: (value) => value >= limit && value <= limit,
        message: `must be ${words}`,
        keywords: { minimum: shown, maximum: shown },
      }
  }
}

export function sizeBound(relation: Relation, limit: number, { of, unit, keywords }: Measure): Check {
  const isLower = relation === 'gte' || relation === 'gt'
  const isUpper = relation === 'lte' || relation === 'lt'
  const edge = relation === 'gt' ? limit + 1 : relation === 'lt' ? limit - 1 : limit
  const min = isUpper ? 0 : Math.max(edge, 0)
  const max = isLower ? Infinity : edge
  const within = (value: never): boolean => {
    const size = of(value)
    return size >= min && size <= max
  }
  const stated: Record<string, number> = {}
  if (keywords && !isUpper) stated[keywords.min] = min
  if (keywords && !isLower) stated[keywords.max] = max
  return {
    // A code point is one or two UTF-16 units, so most strings need no counting.
    test:
      of === codePoints
        ? (text: string) => (text.length >= 2 * min && text.length <= max) || within(text as never)
        : within,
    message: `must have ${isLower ? 'at least' : isUpper ? 'at most' : 'exactly'} ${counted(edge, unit)}`,
    keywords: keywords && max >= 0 ? stated : undefined,
    file: of === MEASURES.file?.of ? { mostBytes: max } : undefined,
  }
}

/** Go compares a time with now, whatever the parameter. */
function timeBound(relation: Relation, { type, byGo }: Site): Check<Date> {
  switch (relation) {
    case 'gt':
      return { test: (time) => time.getTime() > Date.now(), message: 'must be in the future' }
    case 'lt':
      return { test: (time) => time.getTime() < Date.now(), message: 'must be in the past' }
    case 'gte': {
      // A date is read as its midnight, so Go takes today for the past.
      const startOf = byGo ? undefined : scalarOf(type)?.startOf
      const earliest = (now: number): number => startOf?.(new Date(now)).getTime() ?? now
      return { test: (time) => time.getTime() >= earliest(Date.now()), message: 'must not be in the past' }
    }
    default:
      return { test: (time) => time.getTime() <= Date.now(), message: 'must not be in the future' }
  }
}

function bindBound(relation: Relation, param: string, site: Site): Check {
  const { type } = site
  if (type.kind === 'time') {
    if (param !== '') throw new Error('a time is compared with now, so the rule takes no parameter')
    return timeBound(relation, site)
  }
  if (isStream(type)) throw new Error("a stream's size is unknown; set the route's bodyLimit")
  const measure = scalarOf(type)?.param ? undefined : MEASURES[type.kind]
  if (measure) return sizeBound(relation, Number(integerParam(param)), measure)

  const limit = numberParam(param, type)
  const keyOf = scalarOf(type)?.key as ((value: unknown) => Numeric) | undefined
  const check = numberBound(relation, keyOf?.(limit) ?? limit, worded(limit, type), Number(inWireUnit(limit, type)))
  // A number that travels as text has no keyword.
  return keyOf
    ? {
        test: (value, parent) => check.test(keyOf(value), parent),
        message: check.message,
        good: [0, 1, -1].map((by) => String(Number(limit) + by)),
      }
    : check
}

function bound<Name extends string>(name: Name, relation: Relation): Rule<Name> {
  return {
    name,
    kinds: relation === 'eq' ? SIZED_KINDS : [...SIZED_KINDS, 'time'],
    example: `${name}=3`,
    optionalParam: true,
    bind: (param, site) => bindBound(relation, param, site),
  }
}

export const boundRules = family([
  bound('min', 'gte'),
  bound('max', 'lte'),
  bound('len', 'eq'),
  bound('gt', 'gt'),
  bound('gte', 'gte'),
  bound('lt', 'lt'),
  bound('lte', 'lte'),
])
