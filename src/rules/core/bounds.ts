import { isStream, scalarOf, type DataType, type Kind } from '../../model/type.js'
import { decimalMultipleTest } from '../../types/numbers.js'
import {
  MEASURES,
  codePoints,
  counted,
  floatParam,
  inWireUnit,
  integerParam,
  numberParam,
  worded,
  type Measure,
} from '../params.js'
import { family, type Check, type Rule, type Site } from '../rule.js'
import { timeBound, type Relation } from './time-bounds.js'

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
    mostSize: max,
  }
}

function bindBound(relation: Relation, param: string, site: Site): Check {
  const { type } = site
  if (type.kind === 'time' || scalarOf(type)?.shownAt) return timeBound(relation, param, site)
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

// The rules that come from JSON Schema and not from Go.

/** A number as the decimal that it prints as: `digits` × 10^`exponent`. */
function decimal(value: number | bigint): { digits: bigint; exponent: number } {
  const text = String(value)
  const [dot, e] = [text.indexOf('.'), text.indexOf('e')]
  const [end, exponent] = e < 0 ? [text.length, 0] : [e, Number(text.slice(e + 1))]
  if (dot < 0) return { digits: BigInt(text.slice(0, end)), exponent }
  return { digits: BigInt(text.slice(0, dot) + text.slice(dot + 1, end)), exponent: exponent - (end - dot - 1) }
}

/** No number here has 64 digits, or 64 factors of 2 or 5, so a longer shift gives the same verdict. */
const SHIFTS = Array.from({ length: 65 }, (_, places) => 10n ** BigInt(places))

/** Exact for decimals, where division is not: 19.99 is a multiple of 0.01. */
export function multipleTest(step: number): (value: number | bigint) => boolean {
  const unit = decimal(step)
  const scale = Number(`1e${Math.max(0, -unit.exponent)}`)
  const scaledStep = Math.round(step * scale)
  const isQuick = scale <= 1e15 && Number.isSafeInteger(scaledStep)
  return (value) => {
    if (isQuick && typeof value === 'number') {
      const scaled = Math.round(value * scale)
      if (Math.abs(scaled) < 1e15) return scaled / scale === value && scaled % scaledStep === 0
    }
    const { digits, exponent } = decimal(value)
    const shift = SHIFTS[Math.min(Math.abs(exponent - unit.exponent), 64)] as bigint
    return (exponent >= unit.exponent ? (digits * shift) % unit.digits : digits % (unit.digits * shift)) === 0n
  }
}

/** A decimal travels as text, which the keyword `multipleOf` does not judge. */
function decimalMultiple(param: string, type: DataType): Check<string> {
  const scalar = scalarOf(type)
  if (scalar?.order !== 'decimal') throw new Error('the field must be a number or a decimal.Decimal')
  const step = scalar.param?.(param) as string
  return { test: decimalMultipleTest(step), message: `must be a multiple of ${step}`, good: [step] }
}

function multipleRule<Name extends string>(name: Name): Rule<Name> {
  return {
    name,
    kinds: ['int', 'float', 'string'],
    example: `${name}=5`,
    bind: (param, { type }) => {
      if (type.kind === 'string') return decimalMultiple(param, type)
      const step = Number(scalarOf(type)?.param?.(param) ?? floatParam(param))
      if (step <= 0) throw new Error(`"${param}" is not greater than 0`)
      return {
        test: multipleTest(step),
        message: `must be a multiple of ${worded(step, type)}`,
        keywords: { multipleOf: inWireUnit(step, type) },
      }
    },
  }
}

export const jsonSchemaRules = family([
  {
    name: 'pattern',
    kinds: ['string'],
    example: 'pattern=^[A-Z]{3}$',
    bind: (pattern): Check<string> => {
      const compiled = new RegExp(pattern, 'u')
      return {
        test: (value) => compiled.test(value),
        message: `must match the pattern ${pattern}`,
        keywords: { pattern },
      }
    },
  },
  multipleRule('multipleOf'),
  multipleRule('multiple_of'),
])
