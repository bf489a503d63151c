/* eslint-disable @typescript-eslint/no-require-imports -- an import would load every table into every app */

// Rules call these from `bind`, so an app pays only for the tables that its tags use.

export interface Country {
  readonly alpha2: string
  readonly alpha3: string
  readonly numeric: string
}

export interface Currency {
  readonly code: string
  readonly number: string
}

export type SubtagType = 'language' | 'extlang' | 'script' | 'region' | 'variant' | 'grandfathered'

export const packages = {
  countries: (): readonly Country[] => require('iso-3166/1.json'),
  subdivisions: (): readonly { code: string }[] => require('iso-3166/2.json'),
  formerCountries: (): readonly { from: Partial<Country> }[] => require('iso-3166/3.json'),
  currencies: (): readonly Currency[] => require('currency-codes/data.js'),
  timeZones: (): { zones: object } => require('tzdata'),
  postcodes: (): typeof import('postcode-validator') => require('postcode-validator'),
  sha3: (): typeof import('js-sha3') => require('js-sha3'),
  signatures: (): typeof import('magic-bytes.js') => require('magic-bytes.js'),
  /** Each is keyed by subtag, in lower case. */
  subtagIndexes: (): Record<SubtagType, object> => ({
    language: require('language-subtag-registry/data/json/language.json'),
    extlang: require('language-subtag-registry/data/json/extlang.json'),
    script: require('language-subtag-registry/data/json/script.json'),
    region: require('language-subtag-registry/data/json/region.json'),
    variant: require('language-subtag-registry/data/json/variant.json'),
    grandfathered: require('language-subtag-registry/data/json/grandfathered.json'),
  }),
}
