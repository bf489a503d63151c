import type { Rule } from '../../rules/rule.js'
import { once } from '../../util/remember.js'
import type { subtags } from '../keys.js'
import { loadKeys } from '../packages.js'
import { lazyRule, memberOf } from './lazy-rule.js'

/** Tests for a subtag in lower case. */
export interface Subtags extends Record<keyof typeof subtags, (subtag: string) => boolean> {
  /** Beside IANA's regions, Go knows numeric and withdrawn country codes. */
  readonly looseRegion: (subtag: string) => boolean
  /** Beside IANA's languages, Go knows the three-letter forms of two-letter codes, such as `eng`. */
  readonly looseLanguage: (subtag: string) => boolean
}

/** The registry lists its private-use subtags as ranges, such as `qaa..qtz`. */
function listedIn(keys: readonly string[]): (subtag: string) => boolean {
  const isListed = memberOf(keys)
  const ranges = keys.filter((key) => key.includes('..')).map((range) => range.split('..'))
  const isPrivate = (subtag: string): boolean =>
    ranges.some(([first = '', last = '']) => subtag.length === first.length && subtag >= first && subtag <= last)
  return (subtag) => isListed(subtag) || (isPrivate(subtag) && !/\d/.test(subtag))
}

/** CLDR numbers its private-use regions from 958 up. */
function isPrivateRegionNumber(subtag: string): boolean {
  return /^9\d\d$/.test(subtag) && Number(subtag) >= 958
}

function isLanguageAlias(subtag: string): boolean {
  return /^[a-z]{3}$/.test(subtag) && Intl.getCanonicalLocales(subtag)[0] !== subtag
}

export const loadSubtags = once((): Subtags => {
  const keys = loadKeys()
  const language = listedIn(keys.subtags.language)
  const region = listedIn(keys.subtags.region)
  const countries = [...keys.countries, ...keys.formerCountries]
  const isCountry = memberOf(['uk', ...countries.flatMap(({ alpha2, numeric }) => [alpha2?.toLowerCase(), numeric])])
  return {
    language,
    region,
    extlang: listedIn(keys.subtags.extlang),
    script: listedIn(keys.subtags.script),
    variant: listedIn(keys.subtags.variant),
    grandfathered: listedIn(keys.subtags.grandfathered),
    looseLanguage: (subtag) => language(subtag) || isLanguageAlias(subtag),
    looseRegion: (subtag) => region(subtag) || isCountry(subtag) || isPrivateRegionNumber(subtag),
  }
})

// Language tags as golang.org/x/text/language reads them. Each `take…` removes its subtags from the front of `rest`.

/** Far above any real tag. It bounds the work on a hostile one. */
const MAX_LENGTH = 255
const SUBTAG = /^[a-z\d]{1,8}$/i

/** The subtags in lower case, or undefined when one is malformed. */
export function splitTag(tag: string): string[] | undefined {
  if (tag.length > MAX_LENGTH) return undefined
  const subtags = tag.split('-')
  return subtags.every((subtag) => SUBTAG.test(subtag)) ? subtags.map((subtag) => subtag.toLowerCase()) : undefined
}

/** Removes the leading subtags that have this shape, `limit` at most. */
export function take(rest: string[], shape: RegExp, limit = Infinity): string[] {
  let count = 0
  while (count < limit && shape.test(rest[count] ?? '')) count++
  return rest.splice(0, count)
}

/** The language, extended languages, script, region and variants. Tells whether all are known. */
function takeLanguage(rest: string[], known: Subtags, isExtlang = known.looseLanguage): boolean {
  return (
    known.looseLanguage(rest.shift() ?? '') &&
    take(rest, /^[a-z]..$/).every(isExtlang) &&
    take(rest, /^[a-z]...$/, 1).every(known.script) &&
    take(rest, /^...?$/, 1).every(known.looseRegion) &&
    take(rest, /^.{4,}$/).every(known.variant)
  )
}

/** `-u-`: attributes, then keys with their values. A key may come twice only with the same value. */
function takeUnicodeOptions(rest: string[]): boolean {
  take(rest, /^.{3,}$/)
  const options = new Map<string | undefined, string>()
  while (rest[0]?.length === 2) {
    const key = rest.shift()
    const value = take(rest, /^.{3,}$/).join('-')
    if ((options.get(key) ?? value) !== value) return false
    options.set(key, value)
  }
  return true
}

/** `-t-`: perhaps the language that was transformed, then fields such as `m0-ungegn`. */
function takeTransform(rest: string[], known: Subtags): boolean {
  if (/^.[a-z].?$/.test(rest[0] ?? '') && !takeLanguage(rest, known, () => true)) return false
  while (take(rest, /^.\d$/, 1).length > 0) take(rest, /^.{3,}$/)
  return true
}

/** A one-character subtag and what belongs to it, which must be something. */
export function takeExtension(rest: string[], known: Subtags): boolean {
  const singleton = rest.shift()
  const before = rest.length
  if (singleton === 'u') return takeUnicodeOptions(rest) && rest.length < before
  if (singleton === 't') return takeTransform(rest, known) && rest.length < before
  return take(rest, singleton === 'x' ? /./ : /../).length > 0
}

/** Go's language.Parse, which also reads the POSIX spelling `en_GB`. */
export function isLanguageTag(text: string, known: Subtags): boolean {
  const rest = splitTag(text.replaceAll('_', '-'))
  if (!rest) return false
  const whole = rest.join('-')
  if (known.grandfathered(whole) || whole === 'root' || whole === 'en-us-posix') return true

  if (rest[0] !== 'x' && !takeLanguage(rest, known)) return false
  if ((rest[0]?.length ?? 1) > 1) return false
  // Go drops, unread, whatever a `-t-` extension leaves over.
  while (rest[0]?.length === 1) {
    if (!takeExtension(rest, known)) return false
  }
  return true
}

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
