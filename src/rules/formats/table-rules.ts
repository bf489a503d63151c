// The rules that need a large table. Here they have only their names, and tables/rules/ has the rest.
import { TableSlot } from '../../util/host.js'
import type { Rule } from '../rule.js'

export const rulesWithTables = new TableSlot<ReadonlyMap<string, Rule>>()

export function tableRules(names: string): Rule[] {
  return names.split(' ').map((name) => {
    const whole = (): Rule => rulesWithTables.neededBy(`the rule ${name}`).get(name) as Rule
    return new Proxy({ name } as Rule, { get: (_, key: keyof Rule) => (key === 'name' ? name : whole()[key]) })
  })
}

const countries = (suffix: string): string =>
  ['alpha2', 'alpha3', 'alpha_numeric'].map((form) => `iso3166_1_${form}${suffix}`).join(' ')

export const regionRules = tableRules(
  `${countries('')} country_code ${countries('_eu')} eu_country_code iso3166_2 iso4217 iso4217_numeric ` +
    'postcode_iso3166_alpha2 postcode_iso3166_alpha2_field bcp47_language_tag bcp47_strict_language_tag',
)
