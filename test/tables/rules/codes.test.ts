import { ruleCases } from '../../support/rule-cases.js'

ruleCases('iso3166_1_alpha2', { good: ['JP', 'XK'], bad: ['', 'jp', 'UK', 'JPN'] })
ruleCases('iso3166_1_alpha3', { good: ['JPN', 'UNK'], bad: ['', 'jpn', 'JP', 'JAP'] })
ruleCases('iso3166_1_alpha_numeric', {
  good: ['392', '036', '+36', '1392'],
  bad: ['', '393', '-392', '392.0', `${'9'.repeat(16)}392`],
})
ruleCases('iso3166_1_alpha_numeric', { type: 'int', good: [392, 1392], bad: [0, 393, -392] })
ruleCases('country_code', { good: ['JP', 'JPN', '392'], bad: ['', 'Japan', '393'] })
ruleCases('country_code', { type: 'uint16', good: [392], bad: [393] })
ruleCases('iso3166_1_alpha2_eu', { good: ['PT'], bad: ['', 'GB', 'CH'] })
ruleCases('iso3166_1_alpha3_eu', { good: ['PRT'], bad: ['', 'GBR', 'PT'] })
ruleCases('iso3166_1_alpha_numeric_eu', { type: 'int', good: [620, 200, 203], bad: [756] })
ruleCases('eu_country_code', { good: ['PT', 'PRT', '620'], bad: ['', 'CH', 'CHE', '756'] })
ruleCases('iso3166_2', { good: ['JP-13', 'DE-BY', 'GB-ENG'], bad: ['', 'JP', 'JP-99', 'de-by'] })
ruleCases('iso4217', { good: ['JPY', 'XAU', 'XCG'], bad: ['', 'jpy', 'DEM', 'ANG', 'BTC'] })
ruleCases('iso4217_numeric', { type: 'int', good: [36, 826], bad: [0, 276, 1826] })
