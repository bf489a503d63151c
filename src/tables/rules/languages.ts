import type { Rule } from '../../rules/rule.js'
import { isLanguageTag, splitTag, take, takeExtension } from './language-tag.js'
import { lazyRule } from './lazy-rule.js'
import { loadSubtags } from './subtags.js'

function loadLooseTest(): (value: string) => boolean {
  const known = loadSubtags()
  return (value) => isLanguageTag(value, known)
}

/**
 * RFC 5646 as Go has it: a registered subtag may follow any language, there is one extension at
 * most, and a tag that is all private use has one subtag.
 */
function loadStrictTest(): (value: string) => boolean {
  const known = loadSubtags()
  return (value) => {
    const rest = splitTag(value)
    if (!rest) return false
    if (known.grandfathered(rest.join('-')) || (rest[0] === 'x' && rest.length === 2)) return true
    return (
      known.language(rest.shift() ?? '') &&
      take(rest, /^[a-z]{3}$/, 3).every(known.extlang) &&
      take(rest, /^[a-z]{4}$/, 1).every(known.script) &&
      take(rest, /^...?$/, 1).every((region) =>
        region.length === 2 ? known.looseRegion(region) : known.region(region),
      ) &&
      take(rest, /^.{4,}$/).every(known.variant) &&
      (!/^[^x]$/.test(rest[0] ?? '') || takeExtension(rest, known)) &&
      (rest.length === 0 || (rest[0] === 'x' && rest.length > 1))
    )
  }
}

export const languageRules: readonly Rule[] = [
  lazyRule('bcp47_language_tag', 'must be a language tag, such as en-GB', 'en-GB', loadLooseTest),
  lazyRule(
    'bcp47_strict_language_tag',
    'must be a BCP 47 language tag of registered subtags, such as en-GB',
    'en-GB',
    loadStrictTest,
  ),
]
