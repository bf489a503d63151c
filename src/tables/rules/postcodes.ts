import type { Rule } from '../../rules/rule.js'
import { loadLibraries } from '../packages.js'

type PostcodeTest = (postcode: string) => boolean

/** The countries where Go is stricter or looser than the postcode-validator package. */
const GO_FORMS: readonly (readonly [countries: string, form: RegExp])[] = [
  ['AT LU LV SI', /^\d{4}$/],
  ['ES FI HR LT', /^\d{5}$/],
  ['CO', /^\d{6}$/],
  ['VN', /^\d{1,6}$/],
  ['SE', /^\d{3} ?\d\d$/],
  ['US', /^\d{5}([ -]\d{4})?$/],
  ['AR', /^(?![IO])[A-Z]?\d{4}([A-Z]{3})?$/],
  ['CA', /^(?![WZ]|.{0,6}[DFIOQU])[A-Z]\d[A-Z] ?\d[A-Z]\d$/],
  ['GB', /^(([BEGLMNSW]|[A-Z]{2})\d[A-Z\d]? ?\d(?!.?[CIKMOV])[A-Z]{2}|GIR ?0AA|BFPO ?\d{1,4})$/],
]

/** Between them, these fit most countries. */
const GOOD = [
  '75001',
  '1010',
  '110001',
  'SW1A 1AA',
  'K1A 0B1',
  '1012 AB',
  '100-0001',
  '00-950',
  '01001-000',
  '1000-001',
  '101',
  '1000001',
]

/** The package also knows "UK" and "INTL", which are no ISO codes. */
function isAlpha2(country: string): boolean {
  return /^[A-Z]{2}$/.test(country) && country !== 'UK'
}

/** Returns a look-up that gives undefined for a country whose postcodes are unknown. */
function loadPostcodeTests(): (country: string) => PostcodeTest | undefined {
  const { postcodeValidator, postcodeValidatorExistsForCountry } = loadLibraries()
  return (country) => {
    if (!isAlpha2(country) || !postcodeValidatorExistsForCountry(country)) return undefined
    const form = GO_FORMS.find(([countries]) => countries.includes(country))?.[1]
    return (postcode) => (form ? form.test(postcode) : postcodeValidator(postcode, country))
  }
}

export const postcodeRules: readonly Rule[] = [
  {
    name: 'postcode_iso3166_alpha2',
    kinds: ['string'],
    example: 'postcode_iso3166_alpha2=US',
    bind(country) {
      if (!isAlpha2(country)) {
        throw new Error(`"${country}" is not an ISO 3166-1 code of two capitals, such as US or GB`)
      }
      // As in Go, nothing is a postcode of a country whose format is unknown.
      const test = loadPostcodeTests()(country) ?? ((): boolean => false)
      return { test, message: `must be a valid postcode for ${country}`, good: GOOD }
    },
  },
  {
    name: 'postcode_iso3166_alpha2_field',
    kinds: ['string'],
    example: 'postcode_iso3166_alpha2_field=country',
    crossField: 'one',
    bind(param, site) {
      const country = site.sibling(param)
      if (country.type.kind !== 'string') {
        throw new Error(`the field "${param}" must be a string, to hold a country code`)
      }
      const testFor = loadPostcodeTests()
      return {
        test: (postcode: string, parent, memo) =>
          testFor(String(country.read(parent, memo) ?? ''))?.(postcode) ?? false,
        message: `must be a valid postcode for the country in ${country.label}`,
        good: GOOD,
        reads: [country.root],
      }
    },
  },
]
