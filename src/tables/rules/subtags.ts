import { once } from '../../util/remember.js'
import { packages, type SubtagType } from '../packages.js'
import { memberOf } from './lazy-rule.js'

/** Tests for a subtag in lower case. */
export interface Subtags extends Record<SubtagType, (subtag: string) => boolean> {
  /** Beside IANA's regions, Go knows numeric and withdrawn country codes. */
  readonly looseRegion: (subtag: string) => boolean
  /** Beside IANA's languages, Go knows the three-letter forms of two-letter codes, such as `eng`. */
  readonly looseLanguage: (subtag: string) => boolean
}

/** The registry lists its private-use subtags as ranges, such as `qaa..qtz`. */
function listedIn(index: object): (subtag: string) => boolean {
  const keys = Object.keys(index)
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
  const indexes = packages.subtagIndexes()
  const language = listedIn(indexes.language)
  const region = listedIn(indexes.region)
  const countries = [...packages.countries(), ...packages.formerCountries().map(({ from }) => from)]
  const isCountry = memberOf(['uk', ...countries.flatMap(({ alpha2, numeric }) => [alpha2?.toLowerCase(), numeric])])
  return {
    language,
    region,
    extlang: listedIn(indexes.extlang),
    script: listedIn(indexes.script),
    variant: listedIn(indexes.variant),
    grandfathered: listedIn(indexes.grandfathered),
    looseLanguage: (subtag) => language(subtag) || isLanguageAlias(subtag),
    looseRegion: (subtag) => region(subtag) || isCountry(subtag) || isPrivateRegionNumber(subtag),
  }
})
