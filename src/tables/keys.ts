/* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- the packages are JSON without types */
// The build runs this file and ships only its exports, as JSON. So an app does not install these packages.

export interface Country {
  readonly alpha2: string
  readonly alpha3: string
  readonly numeric: string
}

export interface Currency {
  readonly code: string
  readonly number: string
}

const codesOf = ({ alpha2, alpha3, numeric }: Country): Country => ({ alpha2, alpha3, numeric })

export const countries: Country[] = require('iso-3166/1.json').map(codesOf)
export const formerCountries: Partial<Country>[] = require('iso-3166/3.json').map(({ from }: { from: Country }) =>
  codesOf(from),
)
export const subdivisions: string[] = require('iso-3166/2.json').map(({ code }: { code: string }) => code)
export const currencies: Currency[] = require('currency-codes/data.js').map(({ code, number }: Currency) => ({
  code,
  number,
}))
export const timeZones = Object.keys(require('tzdata').zones)

/** In lower case. */
export const subtags = {
  language: Object.keys(require('language-subtag-registry/data/json/language.json')),
  extlang: Object.keys(require('language-subtag-registry/data/json/extlang.json')),
  script: Object.keys(require('language-subtag-registry/data/json/script.json')),
  region: Object.keys(require('language-subtag-registry/data/json/region.json')),
  variant: Object.keys(require('language-subtag-registry/data/json/variant.json')),
  grandfathered: Object.keys(require('language-subtag-registry/data/json/grandfathered.json')),
}
