import type { GoType } from '../../descriptor/go-type.js'
import type { Kind } from '../../descriptor/kind.js'
import { identity } from '../identity.js'
import type { Check, Rule, Sibling } from '../rule.js'
import { MEASURES } from '../size.js'
import { zeroOf } from '../zero.js'

type Ordered = number | bigint

const ORDERED_KINDS: readonly Kind[] = ['string', 'int', 'float', 'time', 'slice', 'map', 'bytes']

function fieldRule(name: string, kinds: readonly Kind[], bind: (other: Sibling, type: GoType) => Check): Rule {
  return {
    name,
    kinds,
    example: `${name}=other`,
    crossField: true,
    bind: (param, site) => {
      const other = site.sibling(param.trim())
      // Go would refuse every request; saying so at start-up is kinder.
      if (other.type.kind !== site.type.kind) {
        throw new Error(`cannot compare kind ${site.type.kind} with ${other.label}, of kind ${other.type.kind}`)
      }
      return { ...bind(other, site.type), reads: [other.root] }
    },
  }
}

function equality(name: string, wanted: boolean): Rule {
  return fieldRule(name, [...ORDERED_KINDS, 'bool', 'struct', 'any'], (other, type): Check<unknown> => {
    // Go compares arrays and maps by their size alone.
    const measure = type.kind === 'string' ? undefined : MEASURES[type.kind]
    const keyOf = (value: unknown): unknown => (measure ? measure.of(value as never) : identity(value, type))
    const equal = (a: unknown, b: unknown): boolean => a !== null && b !== null && keyOf(a) === keyOf(b)
    const [zero, otherZero] = [zeroOf(type), zeroOf(other.type)]
    return {
      message: `must ${wanted ? '' : 'not '}${measure ? 'have the same size as' : 'equal'} ${other.label}`,
      test: (value, parent) => equal(value, other.read(parent) ?? otherZero) === wanted,
      whenAbsent: wanted
        ? (parent) => (other.read(parent) ?? null) === null || equal(zero, other.read(parent))
        : undefined,
    }
  })
}

const RELATIONS = {
  gt: { holds: (a: Ordered, b: Ordered) => a > b, size: 'longer than', value: 'greater than', order: 'after' },
  gte: {
    holds: (a: Ordered, b: Ordered) => a >= b,
    size: 'at least as long as',
    value: 'at least',
    order: 'at or after',
  },
  lt: { holds: (a: Ordered, b: Ordered) => a < b, size: 'shorter than', value: 'less than', order: 'before' },
  lte: {
    holds: (a: Ordered, b: Ordered) => a <= b,
    size: 'at most as long as',
    value: 'at most',
    order: 'at or before',
  },
}

/** On strings Go's `gtfield` compares lengths in bytes, and its `gtcsfield` the bytes themselves. */
function ordering(relation: keyof typeof RELATIONS, suffix: 'field' | 'csfield'): Rule {
  const { holds, ...words } = RELATIONS[relation]
  return fieldRule(relation + suffix, ORDERED_KINDS, (other, { kind }) => {
    const check = (message: string, test: (a: never, b: never) => boolean): Check => ({
      message: `must ${message} ${other.label}`,
      test: (value, parent) => {
        const otherValue = other.read(parent) ?? null
        return otherValue === null || test(value, otherValue as never)
      },
    })
    if (kind === 'time') return check(`be ${words.order}`, (a: Date, b: Date) => holds(a.getTime(), b.getTime()))
    if (kind === 'string' && suffix === 'csfield') {
      return check(`sort ${words.order}`, (a: string, b: string) =>
        holds(Buffer.compare(Buffer.from(a), Buffer.from(b)), 0),
      )
    }
    const sizeOf = kind === 'string' ? (text: string): number => Buffer.byteLength(text) : MEASURES[kind]?.of
    return sizeOf ? check(`be ${words.size}`, (a, b) => holds(sizeOf(a), sizeOf(b))) : check(`be ${words.value}`, holds)
  })
}

function containment(name: string, wanted: boolean): Rule {
  return fieldRule(name, ['string'], (other): Check<string> => ({
    message: `must ${wanted ? '' : 'not '}contain the text of ${other.label}`,
    test: (value, parent) => {
      const part = other.read(parent) ?? zeroOf(other.type)
      return (typeof part === 'string' && value.includes(part)) === wanted
    },
  }))
}

export const crossFieldRules: readonly Rule[] = [
  ...(['field', 'csfield'] as const).flatMap((suffix) => [
    equality(`eq${suffix}`, true),
    equality(`ne${suffix}`, false),
    ordering('gt', suffix),
    ordering('gte', suffix),
    ordering('lt', suffix),
    ordering('lte', suffix),
  ]),
  containment('fieldcontains', true),
  containment('fieldexcludes', false),
]
