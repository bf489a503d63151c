// The rules that come from JSON Schema and not from Go.
import { floatParam } from '../params.js'
import type { Check, Rule } from '../rule.js'

/** A number as the decimal that it prints as: `digits` × 10^`exponent`. */
function decimal(value: number | bigint): { digits: bigint; exponent: number } {
  const [mantissa = '', exponent = '0'] = String(value).split('e')
  const [whole = '', fraction = ''] = mantissa.split('.')
  return { digits: BigInt(whole + fraction), exponent: Number(exponent) - fraction.length }
}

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
    // Neither number has 64 digits, or 64 factors of 2 or 5, so a longer shift changes nothing.
    const shift = 10n ** BigInt(Math.min(Math.abs(exponent - unit.exponent), 64))
    return (exponent >= unit.exponent ? (digits * shift) % unit.digits : digits % (unit.digits * shift)) === 0n
  }
}

function multipleRule(name: string): Rule {
  return {
    name,
    kinds: ['int', 'float'],
    example: `${name}=5`,
    bind: (param) => {
      const step = floatParam(param)
      if (step <= 0) throw new Error(`"${param}" is not greater than 0`)
      return { test: multipleTest(step), message: `must be a multiple of ${step}`, keywords: { multipleOf: step } }
    },
  }
}

export const jsonSchemaRules: readonly Rule[] = [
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
]
