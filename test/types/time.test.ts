import t from 'tap'
import { dto, goStruct } from '../../src/index.js'
import { VERSIONS, component } from '../support/document.js'
import { getter, int, poster, respond, text } from '../support/server.js'
import { responder, typeCases } from '../support/type-cases.js'

const time = (time_format, tags = {}) => ({ type: 'time.Time', time_format, ...tags })
const at = (text) => new Date(text)
const DAY = at('2024-02-29T00:00:00Z')
const MOMENT = at('2024-02-29T15:04:05Z')
const SECONDS = MOMENT.getTime() / 1000

typeCases(time('2006-01-02'), {
  both: [['2024-02-29', DAY]],
  bad: ['2023-02-29', '2024-2-29', '2024-02-29T00:00:00Z', '', 20240229],
  texts: [['2024-02-29', DAY]],
  badTexts: ['29-02-2024'],
  writes: [
    [at('2024-02-29T23:30:00-02:00'), '2024-03-01'],
    ['2024-02-29', '2024-02-29'],
    ['2024-02-29T15:04:05Z', '2024-02-29'],
  ],
  unwritable: [at(NaN), at('+010000-01-01T00:00:00Z'), 'today', 0],
  schema: { type: 'string', format: 'date' },
})

typeCases(time('unix'), {
  both: [
    [SECONDS, MOMENT],
    [-1, at(-1000)],
  ],
  bad: [String(SECONDS), 1.5, 1e12],
  texts: [[String(SECONDS), MOMENT]],
  badTexts: ['1.5', '2024-02-29T15:04:05Z'],
  writes: [
    [at(1999), 1],
    [at(-1), -1],
  ],
})

typeCases(time('http'), {
  both: [['Thu, 29 Feb 2024 15:04:05 GMT', MOMENT]],
  reads: [
    ['Thursday, 29-Feb-24 15:04:05 GMT', MOMENT],
    ['Thu Feb 29 15:04:05 2024', MOMENT],
  ],
  bad: ['Thu, 29 Feb 2024 15:04:05 EST', '2024-02-29T15:04:05Z'],
  texts: [['Thu, 29 Feb 2024 15:04:05 GMT', MOMENT]],
  badTexts: ['yesterday'],
})

typeCases(time('unixmilli'), { both: [[1234, at(1234)]], bad: ['1234'], texts: [['-5', at(-5)]] })
typeCases(time('unixmicro'), { both: [[SECONDS * 1e6, MOMENT]], reads: [[1999, at(1)]] })
typeCases(time('unixnano'), { both: [[SECONDS * 1e9, MOMENT]], bad: [1e19], unwritable: [at('2300-01-01')] })
typeCases(time('unix', { json: ',string' }), { both: [[String(SECONDS), MOMENT]], bad: [SECONDS] })
typeCases(time('2006-01-02', { type: '*time.Time' }), {
  both: [[null, null]],
  schema: { type: ['string', 'null'], format: 'date' },
  schema30: { type: 'string', nullable: true, format: 'date' },
})
typeCases(time('2006-01-02', { type: 'map[string][]time.Time' }), { both: [[{ a: ['2024-02-29'] }, { a: [DAY] }]] })
typeCases(time('2006-01-02T15:04:05Z07:00'), {
  reads: [['2024-02-29T17:04:05+02:00', MOMENT]],
  bad: ['2024-02-29T15:04:05'],
  schema: { type: 'string', format: 'date-time' },
})
typeCases(time('02/01/06'), { reads: [['01/01/69', at('1969-01-01')]], unwritable: [at('2069-01-01')] })
typeCases(time('2006-01-02 15:04 MST'), { both: [['2024-02-29 00:00 UTC', DAY]], bad: ['2024-02-29 00:00 EST'] })

const LAYOUTS = [
  ['2006-01-02T15:04', '2024-02-29T15:04', '2024-02-29T15:04:00Z'],
  ['2006-01-02 15:04:05.000', '2024-02-29 15:04:05.120', '2024-02-29T15:04:05.120Z'],
  ['2006-01-02 15:04:05.999', '2024-02-29 15:04:05.12', '2024-02-29T15:04:05.120Z'],
  ['20060102150405', '20240229150405', '2024-02-29T15:04:05Z'],
  ['Jan _2, 2006 3:04PM', 'Mar  1, 2024 12:30AM', '2024-03-01T00:30:00Z'],
  ['Monday 2 January 2006', 'Friday 1 March 2024', '2024-03-01T00:00:00Z'],
  ['02 Jan 06 15:04 -0700', '29 Feb 24 15:04 +0000', '2024-02-29T15:04:00Z'],
  ['2006-002', '2024-366', '2024-12-31T00:00:00Z'],
  ['2006-01', '0033-04', '0033-04-01T00:00:00Z'],
  ['15:04', '23:59', '0000-01-01T23:59:00Z'],
]

t.test('a layout is read and written, in UTC', async (t) => {
  const column = (cell) => Object.fromEntries(LAYOUTS.map((row, index) => [`f${index}`, cell(row)]))
  const [fields, wire, held] = [column((row) => time(row[0])), column((row) => row[1]), column((row) => at(row[2]))]
  t.strictSame((await (await poster(fields))(wire)).seen, held)
  t.strictSame((await (await responder(fields))(held)).json(), wire)
})

for (const version of VERSIONS) {
  t.test(`the ${version} document says how a time travels`, async (t) => {
    const fields = { a: time('unix', { default: '5' }), b: time('unixmilli'), c: time('15:04'), d: time('http') }
    t.has((await component(fields, version)).properties, {
      a: { type: 'integer', format: 'int64', 'x-unit': 'seconds since 1970', default: 5 },
      b: { type: 'integer', 'x-unit': 'milliseconds since 1970' },
      c: { type: 'string', format: undefined, 'x-validate': ['time_format=15:04'] },
      d: { type: 'string', format: undefined, 'x-validate': ['time_format=http'] },
    })
  })
}

t.test('an HTTP date keeps its comma in headers, both ways', async (t) => {
  const sent = MOMENT.toUTCString()
  const get = await getter({ v: time('http', { schema: 'If-Modified-Since,location=header' }) })
  t.strictSame((await get('/', { 'if-modified-since': sent })).seen, { v: MOMENT })
  const fields = {
    v: time('http', { schema: 'Last-Modified,location=header' }),
    body: { type: dto({}), body: 'structured' },
  }
  t.equal((await respond(fields, { v: MOMENT, body: {} })).headers['last-modified'], sent)
})

for (const [field, reason] of [
  [time('YYYY-MM-DD'), /is no Go layout/],
  [time('%Y-%m-%d'), /is no Go layout/],
  [time('RFC3339'), /is no Go layout/],
  [time('unixx'), /is no Go layout/],
  [time('2006-01-01'), /one part of a time twice/],
  [time('2024-12-31'), /one part of a time twice/],
  [time('3:04'), /without PM/],
  [time('200612'), /cannot be read back/],
  [text({ time_format: '2006-01-02' }), /a string takes the rule datetime=/],
  [int({ time_format: 'unix' }), /needs a time.Time/],
]) {
  t.test(`time_format ${field.time_format} on ${field.type} stops start-up`, (t) =>
    t.rejects(poster({ v: field }), { name: 'TagError', field: 'v', tag: 'time_format', reason }),
  )
}

const dated = (rules = '') => text({ validate: `datetime=02/01/2006${rules}` })
const zoned = (rules = '') => text({ validate: `datetime=15:04Z07:00${rules}` })

for (const [from, to, passes, fails] of [
  [dated(), dated(',gtfield=from'), ['31/01/2024', '01/02/2024'], ['01/02/2024', '31/01/2024']],
  [dated(), dated(',gtfield=from'), ['31/12/2023', '01/01/2024'], ['01/01/2024', '01/01/2024']],
  [dated(), dated(',gtefield=from'), ['01/01/2024', '01/01/2024'], ['01/01/2024', '31/12/2023']],
  [dated(), dated(',ltfield=from'), ['01/02/2024', '31/01/2024'], ['31/01/2024', '01/02/2024']],
  [zoned(), zoned(',ltefield=from'), ['10:00Z', '12:00+02:00'], ['12:00+02:00', '10:01Z']],
  [time('unix'), time('2006-01-02', { validate: 'gtfield=from' }), [SECONDS, '2024-03-01'], [SECONDS, '2024-02-29']],
]) {
  t.test(`${to.validate} compares ${passes.join(' and ')} as times`, async (t) => {
    const post = await poster({ from, to })
    t.equal((await post({ from: passes[0], to: passes[1] })).statusCode, 200)
    t.strictSame((await post({ from: fails[0], to: fails[1] })).faults, [`/to ${/\w+field/.exec(to.validate)}`])
  })
}

t.test('in a dto, a date is not in the past until its day is over', async (t) => {
  const { now } = Date
  Date.now = () => Date.parse('2024-02-29T23:59:59Z')
  t.teardown(() => void (Date.now = now))
  for (const [field, good, bad] of [
    [time('2006-01-02', { validate: 'gte' }), '2024-02-29', '2024-02-28'],
    [time('Jan 2, 06', { type: '*time.Time', validate: 'min' }), 'Feb 29, 24', 'Feb 28, 24'],
    [time('2006-01', { validate: 'gte' }), '2024-02', '2024-01'],
    [time('2006', { validate: 'gte' }), '2024', '2023'],
    [time('2006-01-02', { type: '[]time.Time', validate: 'dive,gte' }), ['2024-02-29'], ['2024-02-28']],
    [time('2006-01-02', { validate: 'gt' }), '2024-03-01', '2024-02-29'],
    [time('2006-01-02 15', { validate: 'gte' }), '2024-03-01 00', '2024-02-29 23'],
  ]) {
    const post = await poster({ v: field })
    t.strictSame([(await post({ v: good })).statusCode, (await post({ v: bad })).statusCode], [200, 400], `${good}`)
  }
  const byGo = await poster(goStruct('Stay', { v: time('2006-01-02', { validate: 'gte' }) }))
  t.strictSame((await byGo({ v: '2024-02-29' })).faults, ['/v gte'])
})
