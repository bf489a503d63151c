/* eslint-disable @typescript-eslint/no-require-imports, no-restricted-globals -- an import would load every table into every app */
// The large packages. For a browser, this file alone stays CommonJS, which bundlers follow.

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

type Hash = (bytes: Uint8Array) => Uint8Array

/** Rules call these from `bind`, so an app loads only the tables that its tags use. */
export const packages = {
  countries: (): readonly Country[] => require('iso-3166/1.json'),
  subdivisions: (): readonly { code: string }[] => require('iso-3166/2.json'),
  formerCountries: (): readonly { from: Partial<Country> }[] => require('iso-3166/3.json'),
  currencies: (): readonly Currency[] => require('currency-codes/data.js'),
  timeZones: (): { zones: object } => require('tzdata'),
  postcodes: (): typeof import('postcode-validator') => require('postcode-validator'),
  sha256: (): Hash => require('@noble/hashes/sha2.js').sha256,
  keccak256: (): Hash => require('@noble/hashes/sha3.js').keccak_256,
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

export const loadAjv = (): typeof import('ajv/dist/2020.js') => require('ajv/dist/2020.js')
export const loadAjvFormats = (): ((ajv: unknown) => void) => require('ajv-formats')
export const loadFormatNames = (): object => require('ajv-formats/dist/formats.js').fullFormats
