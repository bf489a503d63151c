// The rules that come from JSON Schema and not from Go.
import { scalarOf } from '../../model/type.js'
import { floatParam, inWireUnit, worded } from '../params.js'
import { family, type Check, type Rule } from '../rule.js'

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

function multipleRule<Name extends string>(name: Name): Rule<Name> {
  return {
    name,
    kinds: ['int', 'float'],
    example: `${name}=5`,
    bind: (param, { type }) => {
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
