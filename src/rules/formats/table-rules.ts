// The rules that need a large table. Here they have only their names, and tables/rules/ has the rest.
import { TableSlot } from '../../util/host.js'
import type { Rule } from '../rule.js'

export const rulesWithTables = new TableSlot<ReadonlyMap<string, Rule>>()

export function tableRules<Name extends string>(...names: Name[]): Rule<Name>[] {
  return names.map((name) => {
    const whole = (): Rule => rulesWithTables.neededBy(`the rule ${name}`).get(name) as Rule
    return new Proxy({ name } as Rule<Name>, { get: (_, key: keyof Rule) => (key === 'name' ? name : whole()[key]) })
  })
}

const COUNTRY_CODES = ['iso3166_1_alpha2', 'iso3166_1_alpha3', 'iso3166_1_alpha_numeric'] as const

export const regionRules = [
  ...tableRules(...COUNTRY_CODES, 'country_code'),
  ...tableRules(...COUNTRY_CODES.map((name) => `${name}_eu` as const), 'eu_country_code'),
  ...tableRules('iso3166_2', 'iso4217', 'iso4217_numeric'),
  ...tableRules('postcode_iso3166_alpha2', 'postcode_iso3166_alpha2_field'),
  ...tableRules('bcp47_language_tag', 'bcp47_strict_language_tag'),
]
