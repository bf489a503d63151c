/* eslint-disable no-control-regex -- ASCII starts at NUL */
import type { Kind } from '../../model/type.js'
import { escapePattern } from '../../types/escape-pattern.js'
import { family, patternRule, textRule, type Check, type Rule } from '../rule.js'

/** Searches for one stray character, because `^\p{L}+$` takes stack for each character it passes. */
function unicodeRule<Name extends string>(name: Name, message: string, allowed: string): Rule<Name> {
  const stray = new RegExp(`[^${allowed}]`, 'u')
  return textRule(name, message, (value) => value !== '' && !stray.test(value), { pattern: `^[${allowed}]+$` })
}

/** The only letters that Go maps to one capital where JavaScript gives two. */
const GREEK_WITH_IOTA_BELOW = /[ᾀ-ᾇᾐ-ᾗᾠ-ᾧᾳῃῳ]/

/** Go maps one character to one, so a letter such as ß, whose capital is SS, counts as upper case. */
function isUpperCase(value: string): boolean {
  if (value === value.toUpperCase()) return value !== ''
  for (const char of value) {
    const upper = char.toUpperCase()
    if (upper !== char && upper.length === char.length) return false
  }
  return !GREEK_WITH_IOTA_BELOW.test(value)
}

export const characterRules = family([
  patternRule('alpha', 'must contain only ASCII letters', /^[A-Za-z]+$/),
  patternRule('alphaspace', 'must contain only ASCII letters and spaces', /^[A-Za-z ]+$/),
  patternRule('alphanum', 'must contain only ASCII letters and digits', /^[A-Za-z0-9]+$/),
  patternRule('alphanumspace', 'must contain only ASCII letters, digits and spaces', /^[A-Za-z0-9 ]+$/),
  unicodeRule('alphaunicode', 'must contain only letters', '\\p{L}'),
  unicodeRule('alphanumunicode', 'must contain only letters and digits', '\\p{L}\\p{N}'),
  patternRule('ascii', 'must contain only ASCII characters', /^[\x00-\x7F]*$/),
  patternRule('printascii', 'must contain only printable ASCII characters', /^[ -~]*$/),
  patternRule('multibyte', 'must contain a character outside ASCII', /^$|[^\x00-\x7F]/),
  textRule('lowercase', 'must be in lower case', (value) => value !== '' && value === value.toLowerCase()),
  textRule('uppercase', 'must be in upper case', isUpperCase),
])

/** One way to look for the parameter in a value. */
interface Search {
  /** Follows "must" or "must not". */
  readonly phrase: string
  readonly pattern: string
  readonly finds: (value: string) => boolean
}

function anywhere(text: string): Search {
  return { phrase: `contain "${text}"`, pattern: escapePattern(text), finds: (value) => value.includes(text) }
}

function atStart(text: string): Search {
  return {
    phrase: `start with "${text}"`,
    pattern: `^${escapePattern(text)}`,
    finds: (value) => value.startsWith(text),
  }
}

function atEnd(text: string): Search {
  return { phrase: `end with "${text}"`, pattern: `${escapePattern(text)}$`, finds: (value) => value.endsWith(text) }
}

function anyCharacter(characters: string): Search {
  const pattern = `[${escapePattern(characters).replaceAll('-', '\\-')}]`
  const regex = new RegExp(pattern, 'u')
  return { phrase: `contain any of the characters "${characters}"`, pattern, finds: (value) => regex.test(value) }
}

/** As in Go, whatever follows the parameter's first character is ignored. */
function firstCharacter([character = '']: string): Search {
  return anywhere(character)
}

function demanding<Name extends string>(name: Name, sample: string, search: (param: string) => Search): Rule<Name> {
  return {
    name,
    kinds: ['string'],
    example: `${name}=${sample}`,
    bind(param) {
      const { phrase, pattern, finds } = search(param)
      return { test: finds, message: `must ${phrase}`, keywords: { pattern }, good: [`${param}text`, `text${param}`] }
    },
  }
}

function forbidding<Name extends string>(name: Name, sample: string, search: (param: string) => Search): Rule<Name> {
  return {
    ...demanding(name, sample, search),
    bind(param) {
      const { phrase, pattern, finds } = search(param)
      // Without `type`, the `not` would refuse null too.
      const keywords = { not: { type: 'string', pattern } }
      return { test: (value: string) => !finds(value), message: `must not ${phrase}`, keywords }
    },
  }
}

export const substringRules = family([
  demanding('contains', '@', anywhere),
  demanding('containsany', '!?#', anyCharacter),
  demanding('containsrune', '€', firstCharacter),
  demanding('startswith', 'sk_', atStart),
  demanding('endswith', '.pdf', atEnd),
  forbidding('excludes', '..', anywhere),
  forbidding('excludesall', '<>', anyCharacter),
  forbidding('excludesrune', '€', firstCharacter),
  forbidding('startsnotwith', '_', atStart),
  forbidding('endsnotwith', '/', atEnd),
])

const NUMBER_KINDS: readonly Kind[] = ['int', 'float']

/** For a field whose type already says all that the rule does. */
const SETTLED_BY_TYPE: Check = { test: () => true, message: 'must be of the declared type', keywords: {} }

/** Extends a rule on strings to `kinds`, which get `check` instead. */
function alsoOn<Name extends string>(kinds: readonly Kind[], check: Check, onText: Rule<Name>): Rule<Name> {
  return {
    name: onText.name,
    kinds: ['string', ...kinds],
    bind: (param, site) => (site.type.kind === 'string' ? onText.bind(param, site) : check),
  }
}

function coordinateRule<Name extends string>(name: Name, limit: number, pattern: RegExp): Rule<Name> {
  const message = `must be a ${name} from -${limit} to ${limit}`
  const test = (value: number | bigint): boolean => value >= -limit && value <= limit
  return alsoOn(
    NUMBER_KINDS,
    { test, message, keywords: { minimum: -limit, maximum: limit } },
    patternRule(name, message, pattern),
  )
}

export const numberRules = family([
  alsoOn(NUMBER_KINDS, SETTLED_BY_TYPE, patternRule('number', 'must contain only digits', /^[0-9]+$/)),
  alsoOn(NUMBER_KINDS, SETTLED_BY_TYPE, patternRule('numeric', 'must be a decimal number', /^[+-]?\d+(\.\d+)?$/)),
  patternRule('hexadecimal', 'must be a hexadecimal number', /^(0x|0X)?[\dA-Fa-f]+$/),
  alsoOn(
    ['bool'],
    SETTLED_BY_TYPE,
    patternRule('boolean', 'must be true or false', /^([01TFtf]|[Tt]rue|TRUE|[Ff]alse|FALSE)$/),
  ),
  coordinateRule('latitude', 90, /^[+-]?(90(\.0+)?|(\d|[1-8]\d)(\.\d+)?)$/),
  coordinateRule('longitude', 180, /^[+-]?(180(\.0+)?|(\d|[1-9]\d|1[0-7]\d)(\.\d+)?)$/),
])
