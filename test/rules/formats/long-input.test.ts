import t from 'tap'
import { poster } from '../../support/server.js'

// A check that backtracked or recursed on these would hang or throw, so the verdicts are proof enough.
const fill = (unit) => unit.repeat(Math.floor(900_000 / unit.length))

/** A rule, a long value that it takes (if there is one), and long near misses. */
const cases = [
  ['alphaunicode', fill('é').slice(450_000), [`${fill('a')}!`]],
  ['numeric', fill('1'), [`${fill('1')}.`]],
  ['email', `${fill('a.')}a@b.test`, [`${fill('a.')}@b.test`, `a@${fill('b.')}-`, `"${fill(' ')}@b.test`, fill('a@')]],
  [
    'url',
    `http://a/${fill('%20')}`,
    [`http://a/${fill('%20')}%`, `http://${fill('a:')}a`, `http://[${fill(':')}`, fill('a')],
  ],
  ['urn_rfc2141', `urn:a:${fill('%20')}`, [`urn:a:${fill('%20')}%`]],
  ['hostname', `${fill('a.')}a`, [`${fill('a.')}-`, `${fill('a')}!`]],
  ['fqdn', `${fill('a.')}a`, [`${fill('a.')}1`]],
  ['cidr', undefined, [`${fill('1:')}/8`, `::/${fill('1')}`]],
  ['base64', fill('QUJD'), [`${fill('QUJD')}=`]],
  ['html', `${fill('<a')}>`, [fill('<a'), `<${fill('a')}`]],
  ['json', `[${fill('1,')}1]`, [fill('[')]],
  ['rgba', `rgba(1,2,3,${fill(' ')}1)`, [`rgba(1,2,3,0${fill(' ')}x)`, `rgba(${fill(',')})`]],
  ['semver', `1.0.0-${fill('1a.')}1`, [`1.0.0-${fill('1')}!`, `1.0.0-${fill('a.')}`]],
  ['cron', `@every ${fill('1s')}`, [`@every ${fill('1')}`, fill('11 ')]],
  [
    'mongodb_connection_string',
    `mongodb://${fill('a,')}a`,
    [`mongodb://a:${fill('a@')}`, `mongodb://a?${fill('a=1&')}!`],
  ],
  ['datetime=Jan 2 15:04:05', `May${fill(' ')}1 1:00:00`, [`May 1 1:00:00.${fill('1')}x`]],
  ['bcp47_language_tag', undefined, [`en${fill('-eng')}-`]],
  ['iso3166_1_alpha_numeric', `${fill('0')}392`, [fill('0'), fill('1')]],
  ['luhn_checksum', fill('0'), [`${fill('0')}1`]],
] as const

for (const [validate, good, bad] of cases) {
  t.test(validate, async (t) => {
    const post = await poster({ v: { type: 'string', validate } })
    if (good) t.equal((await post({ v: good })).statusCode, 200)
    for (const v of bad) t.equal((await post({ v })).json().errors?.[0].rule, validate.split('=')[0])
  })
}
