import { ruleCases } from '../../support/rule-cases.js'

ruleCases('bcp47_language_tag', {
  good: [
    ...['pt', 'pt-BR', 'PT_br', 'por', 'pt-076', 'en-UK', 'zh-yue-Hant-HK', 'ca-valencia', 'qab', 'i-navajo', 'x-mine'],
    ...['th-u-nu-thai-ca-buddhist', 'ja-t-it', 'ja-t-m0-ungegn', 'pt-a-bc-x-d'],
  ],
  bad: [
    '',
    'p',
    'zz',
    'Portuguese',
    'pt-',
    'pt--BR',
    'pt-JJ',
    'pt-Abcd',
    'pt-BR-PT',
    'pt-unknown',
    'pt-u',
    'th-u-nu-thai-nu-latn',
  ],
})
ruleCases('bcp47_strict_language_tag', {
  good: ['pt', 'PT-br', 'es-419', 'zh-yue-Hant-HK', 'de-AT-1996', 'th-u-nu-thai-x-a', 'i-navajo', 'x-mine'],
  bad: ['', 'pt_BR', 'por', 'pt-076', 'pt-BRA', 'pt-BR-PT', 'pt-unknown', 'pt-x', 'pt-a-bc-b-de', 'x-mine-too'],
})
