import type { Keywords, Rule } from './rule.js'

/** A rule on strings that takes no parameter. */
export function textRule(name: string, message: string, test: (value: string) => boolean, keywords?: Keywords): Rule {
  const check = { test, message, keywords }
  return { name, kinds: ['string'], bind: () => check }
}

/**
 * A rule that one regular expression decides. The document shows it as `pattern`, so it must
 * mean the same with the `u` flag alone.
 */
export function patternRule(name: string, message: string, pattern: RegExp): Rule {
  return textRule(name, message, (value) => pattern.test(value), { pattern: pattern.source })
}
