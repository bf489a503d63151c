import { isPrimitive, scalarOf, underlying, type DataType, type ListType, type MapType } from '../../model/type.js'
import { zeroOf, type Memo, type Parent } from '../../model/zero.js'
import { escapePattern } from '../../types/escape-pattern.js'
import { identity } from '../identity.js'
import { MEASURES, boolParam, inWireUnit, integerParam, numberParam, worded, wordsParam } from '../params.js'
import { family, type Check, type Keywords, type Rule, type Site } from '../rule.js'
import { sizeBound } from './bounds.js'

type Choice = string | number | bigint | boolean

function choiceParam(word: string, type: DataType): Choice {
  if (type.kind === 'bool') return boolParam(word)
  return type.kind === 'string' && !scalarOf(type)?.param ? word : numberParam(word, type)
}

/** The values that `oneof` lists, read as the field's type. */
function choicesParam(param: string, type: DataType): Choice[] {
  return [...new Set(wordsParam(param).map((word) => choiceParam(word, type)))]
}

function listed(choices: readonly Choice[], type?: DataType): string {
  return choices
    .map((choice) => (typeof choice === 'string' ? JSON.stringify(choice) : worded(choice, type)))
    .join(', ')
}

function among(choices: readonly Choice[], type: DataType, message: string, keywords: Keywords): Check<Choice> {
  const allowed = new Set(choices.map((choice) => identity(choice, type)))
  const hasKey = scalarOf(type)?.key !== undefined
  return {
    test: type.kind === 'int' || hasKey ? (value) => allowed.has(identity(value, type)) : (value) => allowed.has(value),
    message,
    good: choices.map((choice) => (typeof choice === 'bigint' ? String(choice) : inWireUnit(choice, type))),
    keywords: hasKey || choices.some((choice) => typeof choice === 'bigint') ? undefined : keywords,
  }
}

/** The check of `oneof`, and of an enum. */
export function oneOfChoices(choices: readonly Choice[], type: DataType): Check<Choice> {
  return among(choices, type, `must be one of ${listed(choices, type)}`, {
    enum: choices.map((choice) => inWireUnit(choice, type)),
  })
}

function bindEq(param: string, type: DataType): Check {
  const measure = type.kind === 'string' ? undefined : MEASURES[type.kind]
  if (measure) return sizeBound('eq', Number(integerParam(param)), measure)
  const choice = choiceParam(param, type)
  return among([choice], type, `must be ${listed([choice], type)}`, { const: inWireUnit(choice, type) })
}

/** Simple case folding, as Go's strings.EqualFold: ſ is s, but ß is not ss. */
function amongIgnoringCase(words: readonly string[], message: string): Check<string> {
  const pattern = new RegExp(`^(?:${words.map(escapePattern).join('|')})$`, 'iu')
  return { test: (value) => pattern.test(value), good: words, message: `${message}, in upper or lower case` }
}

function withOpposite<Yes extends string, No extends string>(rule: Rule<Yes>, name: No): Rule<Yes | No>[] {
  const bind: Rule['bind'] = (param, site) => {
    const { test, message, keywords } = rule.bind(param, site)
    return {
      test: (value, parent) => !test(value, parent),
      message: message.replace('must', 'must not'),
      keywords: keywords && { not: keywords },
    }
  }
  return [rule, { ...rule, name, example: rule.example?.replace(rule.name, name), bind }]
}

export const choiceRules = family([
  ...withOpposite(
    {
      name: 'eq',
      kinds: ['string', 'int', 'float', 'bool', 'slice', 'map', 'bytes'],
      example: 'eq=1',
      optionalParam: true,
      bind: (param, { type }) => bindEq(param, type),
    },
    'ne',
  ),
  ...withOpposite(
    {
      name: 'eq_ignore_case',
      kinds: ['string'],
      example: 'eq_ignore_case=yes',
      optionalParam: true,
      bind: (param) => amongIgnoringCase([param], `must be ${listed([param])}`),
    },
    'ne_ignore_case',
  ),
  ...withOpposite(
    {
      name: 'oneof',
      kinds: ['string', 'int', 'float'],
      example: "oneof=red 'dark blue'",
      words: true,
      reachesItems: true,
      bind: (param, { type }) => oneOfChoices(choicesParam(param, type), type),
    },
    'noneof',
  ),
  ...withOpposite(
    {
      name: 'oneofci',
      kinds: ['string'],
      example: 'oneofci=red blue',
      words: true,
      reachesItems: true,
      bind: (param) => amongIgnoringCase(wordsParam(param), `must be one of ${listed(wordsParam(param))}`),
    },
    'noneofci',
  ),
])

function allDiffer(items: readonly unknown[], keyOf: (item: unknown) => unknown): boolean {
  if (items.length < 2) return true
  const seen = new Set<unknown>()
  for (const item of items) {
    const key = keyOf(item)
    if (seen.has(key)) return false
    seen.add(key)
  }
  return true
}

function bindUnique(param: string, site: Site): Check<object> {
  const { item, kind } = underlying(site.type) as ListType | MapType
  const field = param === '' ? undefined : site.fieldOf(item, param.trim())
  const zero = field && zeroOf(field.type)
  const keyOf = field
    ? (each: unknown, memo?: Memo): unknown =>
        identity((each === null ? null : field.read(each as Parent, memo)) ?? zero, field.type, memo)
    : (each: unknown, memo?: Memo): unknown => identity(each, item, memo)
  // Other items are compared once decoded, where two that differ on the wire can be equal.
  const asOnTheWire =
    !field &&
    ((isPrimitive(item) && !scalarOf(item)?.key) || item.kind === 'any' || scalarOf(item)?.unquoted !== undefined)
  return {
    test: (value, _, memo) =>
      allDiffer(Array.isArray(value) ? value : Object.values(value), (each) => keyOf(each, memo)),
    message: field ? `must not have two items with the same ${field.label}` : 'must not have two equal items',
    keywords: kind === 'slice' && asOnTheWire ? { uniqueItems: true } : undefined,
    readsItems: true,
  }
}

export const uniqueRule: Rule<'unique'> = {
  name: 'unique',
  kinds: ['slice', 'map'],
  example: 'unique',
  optionalParam: true,
  crossField: 'ofItems',
  bind: bindUnique,
}
