import type { Keywords, Rule } from './rule.js'

/** A rule on strings that takes no parameter. `good` is a value that passes. */
export function textRule<Name extends string>(
  name: Name,
  message: string,
  good: string,
  test: (value: string) => boolean,
  keywords?: Keywords,
): Rule<Name> {
  const check = { test, message, keywords, good: [good] }
  return { name, kinds: ['string'], bind: () => check }
}

/**
 * A rule that one regular expression decides. The document shows it as `pattern`, so it must
 * mean the same with the `u` flag alone.
 */
export function patternRule<Name extends string>(
  name: Name,
  message: string,
  good: string,
  pattern: RegExp,
): Rule<Name> {
  return textRule(name, message, good, (value) => pattern.test(value), { pattern: pattern.source })
}
