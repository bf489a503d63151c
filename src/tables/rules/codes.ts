import type { Rule } from '../../rules/rule.js'
import type { Country, Currency } from '../keys.js'
import { loadKeys } from '../packages.js'
import { lazyRule, memberOf } from './lazy-rule.js'

type Code = string | number | bigint

/** ISO has assigned no codes to Kosovo. These are the ones Go takes. */
const KOSOVO: Country = { alpha2: 'XK', alpha3: 'UNK', numeric: '153' }
/** Go lists Czechia among the members by the number of Czechoslovakia. */
const CZECHIA_IN_GO: Country = { alpha2: 'CZ', alpha3: 'CZE', numeric: '200' }
const EU_MEMBERS = 'AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK'.split(' ')

/** The amendments to ISO 4217 that Go has and the currency-codes package lacks. */
const NEW_CURRENCIES: readonly Currency[] = [{ code: 'XCG', number: '532' }]
const WITHDRAWN_CURRENCIES = ['ANG', 'CUC']

function allCountries(): Country[] {
  return [...loadKeys().countries, KOSOVO]
}

function euCountries(): Country[] {
  return [...loadKeys().countries.filter(({ alpha2 }) => EU_MEMBERS.includes(alpha2)), CZECHIA_IN_GO]
}

function currencies(): Currency[] {
  return [...loadKeys().currencies.filter(({ code }) => !WITHDRAWN_CURRENCIES.includes(code)), ...NEW_CURRENCIES]
}

/** Go reads a string as an int64, and then looks only at the last three digits. */
function countryNumber(code: Code): number {
  if (typeof code !== 'string') return Number(BigInt(code) % 1000n)
  const digits = /^\+?0*([1-9]\d{0,18})$/.exec(code)?.[1]
  return digits !== undefined && BigInt(digits) < 2n ** 63n ? countryNumber(BigInt(digits)) : NaN
}

function byLetters(countries: Country[], key: 'alpha2' | 'alpha3'): (code: Code) => boolean {
  return memberOf<Code>(countries.map((country) => country[key]))
}

function byNumber(countries: Country[]): (code: Code) => boolean {
  const isListed = memberOf(countries.map(({ numeric }) => Number(numeric)))
  return (code) => isListed(countryNumber(code))
}

function byAnyCode(countries: Country[]): (code: Code) => boolean {
  const tests = [byLetters(countries, 'alpha2'), byLetters(countries, 'alpha3'), byNumber(countries)]
  return (code) => tests.some((test) => test(code))
}

function countryRules(alias: string, suffix: string, noun: string, countries: () => Country[]): Rule[] {
  const message = (form: string): string => `must be the ISO 3166-1 ${form} of ${noun}`
  return [
    lazyRule(`iso3166_1_alpha2${suffix}`, message('two-letter code'), 'FR', () => byLetters(countries(), 'alpha2')),
    lazyRule(`iso3166_1_alpha3${suffix}`, message('three-letter code'), 'FRA', () => byLetters(countries(), 'alpha3')),
    lazyRule(`iso3166_1_alpha_numeric${suffix}`, message('numeric code'), 250, () => byNumber(countries()), [
      'string',
      'int',
    ]),
    lazyRule(alias, message('code'), 250, () => byAnyCode(countries()), ['string', 'int']),
  ]
}

function loadCurrencyNumbers(): (code: number | bigint) => boolean {
  const isListed = memberOf(currencies().map(({ number }) => Number(number)))
  return (code) => isListed(Number(code))
}

export const codeRules: readonly Rule[] = [
  ...countryRules('country_code', '', 'a country', allCountries),
  ...countryRules('eu_country_code', '_eu', 'an EU member state', euCountries),
  lazyRule('iso3166_2', 'must be an ISO 3166-2 subdivision code', 'US-CA', () => memberOf(loadKeys().subdivisions)),
  lazyRule('iso4217', 'must be an ISO 4217 currency code', 'EUR', () => memberOf(currencies().map(({ code }) => code))),
  lazyRule('iso4217_numeric', 'must be an ISO 4217 numeric currency code', 978, loadCurrencyNumbers, ['int']),
  // Intl would take any case, and names such as PST that are not IANA's.
  lazyRule('timezone', 'must be an IANA time zone, such as Europe/Paris', 'Europe/Paris', () =>
    memberOf(loadKeys().timeZones),
  ),
]
