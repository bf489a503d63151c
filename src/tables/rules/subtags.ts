import { once } from '../../util/remember.js'
import type { subtags } from '../keys.js'
import { loadKeys } from '../packages.js'
import { memberOf } from './lazy-rule.js'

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
