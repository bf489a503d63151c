import t from 'tap'
import { createRegistry, dto, goStruct } from '../../../src/index.js'
import { component } from '../../support/document.js'
import { poster, respond } from '../../support/server.js'

const today = (days = 0) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10)
const LONG = '7'.repeat(1001)

const CASES = [
  ['civil.Date', 'min=1900-01-01,lte', ['1900-01-01', today()], ['1899-12-31', today(2)]],
  ['civil.Date', 'gt=1950-01-01,lt=1950-01-03', ['1950-01-02'], ['1950-01-01', '1950-01-03']],
  ['civil.Date', 'gt', [today(2)], [today()]],
  ['civil.Time', 'gt=22:00,max=22:30', ['22:00:00.1', '22:30', '22:30:00.0'], ['22:00:00', '22:30:01']],
  ['civil.Time', 'oneof=08:00 12:00', ['08:00:00', '12:00'], ['08:01']],
  ['civil.DateTime', 'min=2070-01-01', ['2070-01-01T00:00'], ['2069-12-31T23:59:59.9']],
  ['civil.DateTime', 'lt', [`${today(-1)}T00:00`], [`${today(2)}T00:00`]],
  ['time.Time', 'gt=2070-01-01', ['2070-01-01T00:00:00.001Z'], ['2070-01-01T00:00:00Z']],
  ['time.Time', 'max=1999-01-01T00:00:00+01:00', ['1998-12-31T23:00:00Z'], ['1998-12-31T23:00:01Z']],
  ['decimal.Decimal', 'multipleOf=0.01', ['1', '-0.10', '1.2300', `${LONG}.01`], ['1.005', `1.${'0'.repeat(999)}1`]],
  ['decimal.Decimal', 'multipleOf=0.25', ['0', '+1.5', '2.75'], ['0.1', '0.251']],
  ['decimal.Decimal', 'multipleOf=7', [LONG, '14.0'], [`1${LONG}`, '0.7']],
] as const

for (const [type, validate, good, bad] of CASES) {
  t.test(`${type} with ${validate}`, async (t) => {
    const post = await poster({ v: { type, validate } })
    for (const v of good) t.equal((await post({ v })).statusCode, 200, v)
    for (const v of bad) t.notMatch((await post({ v })).faults.join(), /type/, v)
    if (type === 'time.Time') return
    const { examples } = (await component({ v: { type, validate } })).properties.v
    t.equal((await post({ v: examples[0] })).statusCode, 200, 'takes the example')
  })
}

t.test('a bound in a time_format', async (t) => {
  const post = await poster({
    v: { type: 'time.Time', time_format: '02/01/2006', validate: 'min=2020-03-01,max=31/03/2020' },
  })
  t.equal((await post({ v: '31/03/2020' })).statusCode, 200)
  t.equal((await post({ v: '29/02/2020' })).json().errors[0].message, 'must not be before 01/03/2020')
})

t.test('two fields', async (t) => {
  const post = await poster({ a: { type: 'civil.Time' }, b: { type: 'civil.Time', validate: 'gtfield=a' } })
  t.equal((await post({ a: '09:00', b: '09:00:01' })).statusCode, 200)
  t.strictSame((await post({ a: '09:00', b: '09:00:00' })).faults, ['/b gtfield'])
})

t.test('what cannot be judged stops start-up', async (t) => {
  for (const [v, reason] of [
    [{ type: 'civil.Date', validate: 'min=10' }, /not a date, such as/],
    [{ type: 'civil.Date', validate: 'min=2023-02-29' }, /not a date/],
    [{ type: 'civil.Time', validate: 'gt' }, /neither past nor future/],
    [{ type: 'civil.DateTime', validate: 'gtfield=day' }, /only with its like/],
    [{ type: 'decimal.Decimal', validate: 'eqfield=day' }, /only with its like/],
    [{ type: 'time.Time', validate: 'min=2020-01-01T00:00' }, /not a date or time/],
    [{ type: 'time.Time', time_format: '15:04', validate: 'min=1900-01-01' }, /cannot hold/],
    [{ type: 'decimal.Decimal', validate: 'multipleOf=0.0' }, /not greater than 0/],
    [{ type: 'civil.Date', validate: 'multipleOf=1' }, /a number or a decimal/],
  ]) {
    await t.rejects(poster({ day: { type: 'civil.Date' }, v }), reason)
  }
  await t.rejects(poster(goStruct({ v: { type: 'time.Time', validate: 'min=2020-01-01' } })), /compared with now/)
})

t.test('the clock judges only a request', async (t) => {
  const past = { day: '2020-01-01' }
  for (const validate of ['gt', 'gt|eq=2000-01-01']) {
    const fields = { day: { type: 'civil.Date', validate } } as const
    const passes = (side) => !createRegistry().decode(dto(fields), past, { side }).errors
    t.strictSame(['input', 'output', 'both'].map(passes), [false, true, true])
    t.equal((await respond(fields, past, { validateResponses: true })).statusCode, 200)
    const post = await poster({ day: { ...fields.day, default: past.day } })
    t.equal((await post({ day: today(2) })).statusCode, 200, 'a default in the past does not stop start-up')
  }
})
