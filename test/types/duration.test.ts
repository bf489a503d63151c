import t from 'tap'
import { dto } from '../../src/index.js'
import { VERSIONS, component, documentOf, inVersion } from '../support/document.js'
import { ruleCases } from '../support/rule-cases.js'
import { poster, respond, route, text } from '../support/server.js'
import { typeCases } from '../support/type-cases.js'

const type = 'time.Duration'
const LONGEST = 2 ** 63 - 1024
const YEAR = 365 * 86_400_000

typeCases(
  { type },
  {
    both: [
      [0, 0],
      [1, 0.000001],
      [-1.5e9, -1500],
      [5400e9, 5_400_000],
      [200 * YEAR * 1e6, 200 * YEAR],
    ],
    bad: ['1h', '1000', 1.5, 2 ** 63, true],
    texts: [
      ['1h30m', 5_400_000],
      ['0', 0],
      ['-1.5s', -1500],
      ['.5ms', 0.5],
      ['1s250us', 1000.25],
    ],
    badTexts: ['90', '1d', '1H', '1h 30m', '1h-30m', 'h', '-', '2562048h'],
    writes: [['1500', 1.5e9]],
    unwritable: [NaN, Infinity, 300 * YEAR, '1h', true],
    schema: { type: 'integer', format: 'int64', minimum: -LONGEST, maximum: LONGEST, 'x-unit': 'nanoseconds' },
  },
)
typeCases({ type, json: ',string' }, { both: [['1000000', 1]], bad: [1e6, '1ms'], texts: [['2s', 2000]] })
typeCases(
  { type: `[]${type}` },
  {
    both: [
      [
        [1e6, 2e9],
        [1, 2000],
      ],
    ],
  },
)
typeCases({ type: `*${type}` }, { both: [[null, null]], texts: [['1m', 60_000]] })

ruleCases('min=1s,max=1h', { type, good: [1e9, 3600e9], bad: [1e9 - 1, 3600e9 + 1] })
ruleCases('gt=1000', { type, good: [1001], bad: [1000] })
ruleCases('eq=1m30s', { type, good: [90e9], bad: [90e3] })

t.test('a bound is worded as a duration, and documented in nanoseconds', async (t) => {
  const fields = { v: { type, validate: 'min=1m30s', default: '2m' } }
  t.match((await (await poster(fields))({ v: 1 })).json().errors[0].message, /1 minute 30 seconds/)
  for (const version of VERSIONS) {
    t.has((await component(fields, version)).properties.v, { minimum: 90e9, default: 120e9 })
  }
  await t.rejects(poster({ v: { type, validate: 'min=soon' } }), { tag: 'validate', reason: /not a duration/ })
})

t.test('a parameter is documented as text', async (t) => {
  for (const version of VERSIONS) {
    const querystring = dto({ v: { type, default: '90m' } })
    const { app } = await route({ querystring }, { method: 'GET', options: inVersion(version) })
    const [{ schema }] = (await documentOf(app)).paths['/'].get.parameters
    t.has(schema, { type: 'string', default: '1h30m' })
    t.strictSame(
      ['1h30m', '90'].map((text) => new RegExp(schema.pattern, 'u').test(text)),
      [true, false],
    )
  }
})

for (const [v, header] of [
  [0, '0s'],
  [0.25, '250us'],
  [-1500, '-1.5s'],
  [600_000, '10m'],
  [36_005_000, '10h5s'],
]) {
  t.test(`a response header spells ${v} ms as ${header}`, async (t) => {
    const fields = {
      v: { type, schema: 'X-Took,location=header' },
      body: { type: dto({ a: text() }), body: 'structured' },
    }
    t.equal((await respond(fields, { v, body: {} })).headers['x-took'], header)
  })
}
