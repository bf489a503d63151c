/* eslint-disable no-control-regex -- ASCII starts at NUL */
import { family, type Rule } from '../rule.js'
import { patternRule, textRule } from '../text-rule.js'

/** Searches for one stray character, because `^\p{L}+$` takes stack for each character it passes. */
function unicodeRule<Name extends string>(name: Name, message: string, good: string, allowed: string): Rule<Name> {
  const stray = new RegExp(`[^${allowed}]`, 'u')
  return textRule(name, message, good, (value) => value !== '' && !stray.test(value), { pattern: `^[${allowed}]+$` })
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
  patternRule('alpha', 'must contain only ASCII letters', 'abc', /^[A-Za-z]+$/),
  patternRule('alphaspace', 'must contain only ASCII letters and spaces', 'some words', /^[A-Za-z ]+$/),
  patternRule('alphanum', 'must contain only ASCII letters and digits', 'abc123', /^[A-Za-z0-9]+$/),
  patternRule('alphanumspace', 'must contain only ASCII letters, digits and spaces', 'room 12', /^[A-Za-z0-9 ]+$/),
  unicodeRule('alphaunicode', 'must contain only letters', 'café', '\\p{L}'),
  unicodeRule('alphanumunicode', 'must contain only letters and digits', 'café2', '\\p{L}\\p{N}'),
  patternRule('ascii', 'must contain only ASCII characters', 'text', /^[\x00-\x7F]*$/),
  patternRule('printascii', 'must contain only printable ASCII characters', 'text', /^[ -~]*$/),
  patternRule('multibyte', 'must contain a character outside ASCII', 'café', /^$|[^\x00-\x7F]/),
  textRule('lowercase', 'must be in lower case', 'text', (value) => value !== '' && value === value.toLowerCase()),
  textRule('uppercase', 'must be in upper case', 'TEXT', isUpperCase),
])
