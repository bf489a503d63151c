import t from 'tap'
import { ruleCases } from '../../support/rule-cases.js'
import { poster } from '../../support/server.js'

ruleCases('postcode_iso3166_alpha2=US', { good: ['60614', '60614-2210', '60614 2210'], bad: ['', '6061', '606142210'] })
ruleCases('postcode_iso3166_alpha2=GB', {
  good: ['SW1A 2AA', 'M11AE', 'GIR 0AA'],
  bad: ['', 'sw1a 2aa', 'SW1A 2AC', 'Q1 1AE'],
})
ruleCases('postcode_iso3166_alpha2=CA', {
  good: ['M5V 3L9', 'M5V3L9'],
  bad: ['m5v 3l9', 'W5V 3L9', 'M5V 3O9', 'M5V  3L9'],
})
ruleCases('postcode_iso3166_alpha2=SE', { good: ['114 55'], bad: ['SE-114 55'] })
ruleCases('postcode_iso3166_alpha2=JP', { good: ['100-0001'], bad: ['1000001', '100-0001\n'] })
ruleCases('postcode_iso3166_alpha2=AQ', { bad: ['', '12345'] })

t.test('a parameter that is no country code stops start-up', async (t) => {
  for (const country of ['us', 'USA', 'UK']) {
    await t.rejects(
      poster({ zip: { type: 'string', validate: `postcode_iso3166_alpha2=${country}` } }),
      /ISO 3166-1 code/,
    )
  }
})

const zip = { type: 'string', validate: 'postcode_iso3166_alpha2_field=country' }

t.test('postcode_iso3166_alpha2_field takes the country from another field', async (t) => {
  const post = await poster({ country: { type: 'string' }, zip })
  t.equal((await post({ country: 'PL', zip: '00-950' })).statusCode, 200)
  for (const country of ['DE', 'pl', 'INTL', '', undefined]) {
    t.match((await post({ country, zip: '00-950' })).json().errors, [
      { path: '/zip', rule: 'postcode_iso3166_alpha2_field' },
    ])
  }
})

t.test('the country field must be a string', async (t) => {
  await t.rejects(poster({ country: { type: 'int' }, zip }), /must be a string/)
})
