import type { Keywords, Rule } from './rule.js'

/** A rule on strings that takes no parameter. `good` is a value that passes. */
export function textRule(
  name: string,
  message: string,
  good: string,
  test: (value: string) => boolean,
  keywords?: Keywords,
): Rule {
  const check = { test, message, keywords, good: [good] }
  return { name, kinds: ['string'], bind: () => check }
}

/**
 * A rule that one regular expression decides. The document shows it as `pattern`, so it must
 * mean the same with the `u` flag alone.
 */
export function patternRule(name: string, message: string, good: string, pattern: RegExp): Rule {
  return textRule(name, message, good, (value) => pattern.test(value), { pattern: pattern.source })
}
