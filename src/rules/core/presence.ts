import { ALL_KINDS, isPointer, scalarOf, type DataType } from '../../model/type.js'
import { isNilable, isZero, zeroOf, type Memo, type Parent } from '../../model/zero.js'
import { identity } from '../identity.js'
import { MEASURES, boolParam, integerParam, numberParam, wordsParam, type Measure } from '../params.js'
import { family, perParent, type Check, type Rule, type Sibling, type Site } from '../rule.js'
import { sizeBound } from './bounds.js'

/** Something about other fields that makes this one required or excluded. */
interface Condition {
  readonly holds: (parent: Parent, memo?: Memo) => boolean
  readonly text: string
  readonly reads: readonly string[]
}

type ReadCondition = (param: string, site: Site) => Condition

function isPlainString(type: DataType): boolean {
  return type.kind === 'string' && !isPointer(type)
}

/** Which values that were sent count as missing. To Go a decimal is a struct, which a sent 0 has filled. */
function missingIn({ type, byGo }: Pick<Site, 'type' | 'byGo'>): (value: unknown, memo?: Memo) => boolean {
  if (byGo && scalarOf(type)?.order !== 'decimal') return (value, memo) => isZero(value, type, memo)
  return isPlainString(type) ? (value) => value === '' : () => false
}

/** Which values are not present to the rules of this family: to Go every zero, and else what `required` refuses. */
function absentIn(type: DataType, byGo: boolean | undefined): (value: unknown, memo?: Memo) => boolean {
  if (byGo) return (value, memo) => isZero(value, type, memo)
  const isMissing = missingIn({ type })
  return (value) => value === undefined || value === null || isMissing(value)
}

/** Compares a field with a word as Go does: absent is the zero value, and an array or map is its size. */
function matcher({ type, read }: Sibling, word: string): Condition['holds'] {
  if (word === 'nil' && isNilable(type)) {
    return (parent, memo) => read(parent, memo) === word || isZero(read(parent, memo), type)
  }
  const zero = zeroOf(type)
  const measure = type.kind === 'string' ? undefined : MEASURES[type.kind]
  let matches: (value: never) => boolean
  if (measure) {
    const size = integerParam(word)
    matches = (value) => measure.of(value) === size
  } else if (type.kind === 'int' || type.kind === 'float') {
    const wanted = numberParam(word, type)
    matches = (value: number | bigint) => value >= wanted && value <= wanted
  } else if (type.kind === 'bool') {
    const wanted = boolParam(word)
    matches = (value) => value === wanted
  } else if (type.kind === 'string' && scalarOf(type)?.key) {
    const wanted = identity(scalarOf(type)?.param?.(word) ?? word, type)
    matches = (value) => identity(value, type) === wanted
  } else if (type.kind === 'string' || type.kind === 'any') {
    matches = (value: unknown) => typeof value !== 'object' && String(value) === word
  } else {
    throw new Error(`a field of kind ${type.kind} cannot be compared with "${word}"`)
  }
  return (parent, memo) => {
    const value = read(parent, memo) ?? zero
    return value !== null && matches(value as never)
  }
}

/** `Field value Field value…`: every pair matches, or (`unless`) none does. */
function pairs(mode: 'if' | 'unless'): ReadCondition {
  return (param, site) => {
    const words = wordsParam(param)
    if (words.length % 2 !== 0) throw new Error('expected pairs of a field and a value')
    const tests = words
      .filter((_, index) => index % 2 === 0)
      .map((name, index) => {
        const [sibling, word] = [site.sibling(name), words[index * 2 + 1] ?? '']
        return { root: sibling.root, matches: matcher(sibling, word), text: `${sibling.label} is ${word || 'empty'}` }
      })
    const texts = tests.map(({ text }) => text)
    const reads = tests.map(({ root }) => root)
    return mode === 'if'
      ? {
          reads,
          text: `when ${texts.join(' and ')}`,
          holds: (parent, memo) => tests.every(({ matches }) => matches(parent, memo)),
        }
      : {
          reads,
          text: `unless ${texts.join(' or ')}`,
          holds: (parent, memo) => !tests.some(({ matches }) => matches(parent, memo)),
        }
  }
}

/** `Field Field…`: some or every one of them is present, or missing. */
function fields(quantifier: 'some' | 'every', state: 'present' | 'missing'): ReadCondition {
  return (param, site) => {
    const siblings = wordsParam(param).map((name) => site.sibling(name))
    const names = siblings.map(({ label }) => label).join(quantifier === 'some' ? ' or ' : ' and ')
    const tests = siblings.map(({ read, type, byGo }) => ({ read, isAbsent: absentIn(type, site.byGo || byGo) }))
    return {
      reads: siblings.map(({ root }) => root),
      text: `when ${names} ${quantifier === 'every' && siblings.length > 1 ? 'are' : 'is'} ${state}`,
      holds: (parent, memo) =>
        tests[quantifier](({ read, isAbsent }) => isAbsent(read(parent, memo), memo) === (state === 'missing')),
    }
  }
}

function requiredWhen({ holds, text, reads }: Condition, site: Site): Check<unknown> {
  const isMissing = missingIn(site)
  return {
    reads,
    message: `is required ${text}`,
    test: (value, parent, memo) => !(isMissing(value, memo) && holds(parent, memo)),
    whenAbsent: (parent, memo) => !holds(parent, memo),
  }
}

function excludedWhen({ holds, text, reads }: Condition, { type, byGo, defaultsToZero }: Site): Check<unknown> {
  // With `default: 'false'`, no client could otherwise leave the field out.
  const isAbsent = absentIn(type, byGo || defaultsToZero)
  return {
    reads,
    message: `must be left out ${text}`,
    test: (value, parent, memo) => isAbsent(value, memo) || !holds(parent, memo),
  }
}

function conditional<Name extends string>(
  name: Name,
  param: string,
  effect: typeof requiredWhen,
  condition: ReadCondition,
): Rule<Name> {
  return {
    name,
    kinds: ALL_KINDS,
    example: `${name}=${param}`,
    words: true,
    crossField: /_(?:if|unless)$/.test(name) ? 'pairs' : 'list',
    bind: (written, site) => {
      const { holds, ...rest } = condition(written, site)
      return effect({ ...rest, holds: perParent(site, holds) }, site)
    },
  }
}

const CONDITIONS = [
  ['if', 'kind card', pairs('if')],
  ['unless', 'kind cash', pairs('unless')],
  ['with', 'street city', fields('some', 'present')],
  ['with_all', 'street city', fields('every', 'present')],
  ['without', 'street city', fields('some', 'missing')],
  ['without_all', 'street city', fields('every', 'missing')],
] as const

/** What `required` says of a value that was sent. */
function statedFor({ type, byGo }: Site): Partial<Check> {
  const [{ kind }, scalar] = [type, scalarOf(type)]
  // No keyword says that an array of fixed length must not be all zeros.
  if (byGo && kind === 'slice' && !isNilable(type)) return {}
  if (!byGo || !scalar || scalar.zero === '' || isNilable(type) || scalar.order === 'decimal') {
    return { keywords: isPlainString(type) ? { minLength: 1 } : {} }
  }
  if (kind === 'bool') return { message: 'must be true', keywords: { const: true }, good: [true] }
  if (kind !== 'int' && kind !== 'float') return {}
  const keywords = scalar.schema.minimum === 0 ? { minimum: 1 } : { not: { const: 0 } }
  return { message: 'is required, and must not be 0', keywords, good: [1] }
}

const requiredRule: Rule<'required'> = {
  name: 'required',
  kinds: ALL_KINDS,
  bind(_, site): Check {
    const isMissing = missingIn(site)
    return {
      message: 'is required',
      ...statedFor(site),
      test: (value, _, memo) => !isMissing(value, memo),
      whenAbsent: () => false,
    }
  },
}

/** Go's non-standard NotBlank. Unlike `required`, it lets an absent field be. */
const notBlankRule: Rule<'notblank'> = {
  name: 'notblank',
  kinds: ['string', 'slice', 'map'],
  bind: (_, { type: { kind } }) =>
    kind === 'string'
      ? { test: (text: string) => text.trim() !== '', message: 'must not be blank', keywords: { pattern: '\\S' } }
      : sizeBound('gt', 0, MEASURES[kind] as Measure),
}

export const presenceRules = family([
  requiredRule,
  notBlankRule,
  ...CONDITIONS.map(([suffix, example, condition]) =>
    conditional(`required_${suffix}`, example, requiredWhen, condition),
  ),
  conditional('skip_unless', 'kind card', requiredWhen, pairs('if')),
  ...CONDITIONS.map(([suffix, example, condition]) =>
    conditional(`excluded_${suffix}`, example, excludedWhen, condition),
  ),
  {
    name: 'isdefault',
    kinds: ALL_KINDS,
    bind: (_, { type }) => ({
      message: 'must be left out',
      test: (value, _, memo) => isZero(value, type, memo),
      readsItems: true,
    }),
  },
])
