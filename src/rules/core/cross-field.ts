import { scalarOf, type DataType, type Kind } from '../../model/type.js'
import { zeroOf, type Memo } from '../../model/zero.js'
import { host } from '../../util/host.js'
import { identity } from '../identity.js'
import { MEASURES } from '../params.js'
import { family, perParent, type Check, type Rule, type Sibling, type Site } from '../rule.js'

/** V8 searches well for a short part. For a long one, it can take the product of the two lengths. */
const SHORT = 250

/** `text.includes(part)` in linear time (Knuth, Morris and Pratt), for when a client chooses both. */
export function contains(text: string, part: string): boolean {
  if (part.length <= SHORT || part.length > text.length) return text.includes(part)
  // For each length that has matched, how much of it still does once the next character fails.
  const fallback = new Int32Array(part.length + 1)
  function advance(matched: number, char: number): number {
    while (matched > 0 && part.charCodeAt(matched) !== char) matched = fallback[matched] as number
    return part.charCodeAt(matched) === char ? matched + 1 : 0
  }
  for (let at = 1; at < part.length; at++) fallback[at + 1] = advance(fallback[at] as number, part.charCodeAt(at))

  let matched = 0
  for (let at = 0; at < text.length && matched < part.length; at++) matched = advance(matched, text.charCodeAt(at))
  return matched === part.length
}

type Ordered = number | bigint

const ORDERED_KINDS: readonly Kind[] = ['int', 'float', 'string', 'time', 'slice', 'map', 'bytes']

/** Tells apart the types of one kind whose values mean different things, such as a day and a price. */
function unitOf(type: DataType): string | undefined {
  const scalar = scalarOf(type)
  return scalar?.param && (scalar.order ?? 'duration')
}

function fieldRule<Name extends string>(
  name: Name,
  kinds: readonly Kind[],
  bind: (other: Sibling, site: Site) => Check,
): Rule<Name> {
  return {
    name,
    kinds,
    example: `${name}=other`,
    crossField: 'one',
    bind: (param, site) => {
      const other = site.sibling(param.trim())
      // Go would refuse every request; saying so at start-up is kinder.
      if (other.type.kind !== site.type.kind) {
        throw new Error(`cannot compare kind ${site.type.kind} with ${other.label}, of kind ${other.type.kind}`)
      }
      if (unitOf(other.type) !== unitOf(site.type) && !name.startsWith('field')) {
        throw new Error(
          `cannot compare with ${other.label}: a duration, a decimal or a civil type compares only with its like`,
        )
      }
      return { ...bind(other, site), reads: [other.root] }
    },
  }
}

/** What two fields compare by, when their types name the same order. */
function sharedKey(type: DataType, other: DataType): ((value: unknown) => unknown) | undefined {
  const scalar = scalarOf(type)
  return scalar?.order && scalar.order === scalarOf(other)?.order ? (scalar.orderKey ?? scalar.key) : undefined
}

function equality<Name extends string>(name: Name, wanted: boolean): Rule<Name> {
  return fieldRule(name, [...ORDERED_KINDS, 'bool', 'struct', 'any'], (other, site): Check<unknown> => {
    const { type } = site
    // Go compares arrays and maps by their size alone.
    const measure = site.byGo && type.kind !== 'string' ? MEASURES[type.kind] : undefined
    const ownKey = measure?.of ?? sharedKey(type, other.type)
    const keyOf = (value: unknown, memo?: Memo): unknown =>
      value === null ? null : ownKey ? ownKey(value as never) : identity(value, type, memo)
    const [zero, otherZero] = [zeroOf(type), zeroOf(other.type)]
    const otherKey = perParent(site, (parent, memo) => keyOf(other.read(parent, memo) ?? otherZero, memo))
    const equalsZero = perParent(site, (parent, memo) => {
      const otherValue = other.read(parent, memo) ?? null
      return otherValue === null || keyOf(zero) === keyOf(otherValue)
    })
    return {
      message: `must ${wanted ? '' : 'not '}${measure ? 'have the same size as' : 'equal'} ${other.label}`,
      test: (value, parent, memo) => (value !== null && keyOf(value, memo) === otherKey(parent, memo)) === wanted,
      whenAbsent: wanted ? equalsZero : undefined,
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

type Relation = keyof typeof RELATIONS
type Suffix = 'field' | 'csfield'

/** On strings Go's `gtfield` compares lengths in bytes, and its `gtcsfield` the bytes themselves. */
function ordering(relation: Relation, suffix: Suffix): Rule<`${Relation}${Suffix}`> {
  const { holds, ...words } = RELATIONS[relation]
  return fieldRule(`${relation}${suffix}`, ORDERED_KINDS, (other, site) => {
    function check<Key>(message: string, keyOf: (value: never) => Key, test: (a: Key, b: Key) => boolean): Check {
      const otherKey = perParent(site, (parent, memo) => {
        const otherValue = other.read(parent, memo)
        return otherValue === null || otherValue === undefined ? otherValue : keyOf(otherValue as never)
      })
      return {
        message: `must ${message} ${other.label}`,
        test: (value, parent, memo) => {
          const key = otherKey(parent, memo)
          // Go finds no order beside a nil pointer, and refuses.
          return key === undefined || (key === null ? !site.byGo : test(keyOf(value), key))
        },
      }
    }
    const { kind } = site.type
    const key = sharedKey(site.type, other.type)
    if (key) {
      // Text that names no time is left to its own rule.
      const test = (a: unknown, b: unknown): boolean => typeof a !== typeof b || holds(a as Ordered, b as Ordered)
      return check(`be ${scalarOf(site.type)?.order === 'decimal' ? words.value : words.order}`, key, test)
    }
    if (kind === 'string' && suffix === 'csfield') {
      return check(
        `sort ${words.order}`,
        (text: string) => new TextEncoder().encode(text),
        (a, b) => holds(compareBytes(a, b), 0),
      )
    }
    if (kind === 'string' && !site.byGo) {
      throw new Error(
        `two strings have an order only as times; give both the same datetime= rule, or use ${relation}csfield to compare them as a sort would`,
      )
    }
    const sizeOf = kind === 'string' ? (text: string): number => host.byteLength(text) : MEASURES[kind]?.of
    return sizeOf
      ? check<Ordered>(`be ${words.size}`, sizeOf, holds)
      : check(`be ${words.value}`, (value: Ordered) => value, holds)
  })
}

function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = a.findIndex((byte, index) => byte !== b[index])
  return at < 0 ? a.length - b.length : (a[at] as number) - (b[at] ?? -1)
}

function containment<Name extends string>(name: Name, wanted: boolean): Rule<Name> {
  return fieldRule(name, ['string'], (other): Check<string> => ({
    message: `must ${wanted ? '' : 'not '}contain the text of ${other.label}`,
    test: (value, parent, memo) => {
      const part = other.read(parent, memo) ?? zeroOf(other.type)
      return (typeof part === 'string' && contains(value, part)) === wanted
    },
  }))
}

export const crossFieldRules = family([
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
])
