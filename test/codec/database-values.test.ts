import { setFlagsFromString } from 'node:v8'
import { PGlite } from '@electric-sql/pglite'
import { Decimal128, Long, ObjectId, UUID } from 'bson'
import { Decimal } from 'decimal.js'
import t from 'tap'
import { dto, map, slice } from '../../src/index.js'
import { int, respond, text } from '../support/server.js'
import { responder } from '../support/type-cases.js'

const HEX = '65f1c0de4b7a5e1c3f2d4c6b'
const ID = '0b7a5e1c-3f2d-4c6b-9a8e-1d2c3b4a5f60'
const WHEN = new Date('2024-02-29T15:04:05Z')
const User = dto('User', { id: int(), password: text({ openapi: 'writeOnly' }) })
const model = (json, own = {}) => ({ ...own, toJSON: () => json })

/** One app answers all the rows of a table, each in a field of its own. */
async function answers(rows, options) {
  const answer = await responder(Object.fromEntries(rows.map(([, field], index) => [`f${index}`, field])), options)
  return (index, value) => answer({ [`f${index}`]: value })
}

/** A title, a field, what the handler returns for it, and what is sent. */
const LOSSLESS = [
  ['a Decimal as a string', text(), new Decimal('19.9'), '19.9'],
  ['a Decimal as a float', { type: 'float64' }, new Decimal('19.90'), 19.9],
  ['a Decimal as an integer', int(), new Decimal(42), 42],
  ['a Decimal with an exponent', { type: 'decimal.Decimal' }, new Decimal('1.5e-9'), '0.0000000015'],
  ['a Decimal of 64 bits', { type: 'int64', json: ',string' }, new Decimal('9007199254740993'), '9007199254740993'],
  ['an ObjectId', text(), new ObjectId(HEX), HEX],
  ['a UUID', { type: 'uuid.UUID' }, new UUID(ID), ID],
  ['a Date as a string', text(), WHEN, '2024-02-29T15:04:05.000Z'],
  ['a Date under datetime=', text({ validate: 'datetime=02/01/2006' }), WHEN, '29/02/2024'],
  ['Dates under dive,datetime=', { type: '[]string', validate: 'dive,datetime=15:04' }, [WHEN], ['15:04']],
  ['text as a time', { type: 'time.Time' }, '2024-02-29T17:04:05.123456+02:00', '2024-02-29T15:04:05.123456Z'],
  ['0 as a bool', { type: 'bool' }, 0, false],
  ['a Set', { type: '[]string' }, new Set([new ObjectId(HEX)]), [HEX]],
  ['a Map', { type: 'map[string]int' }, new Map([[new ObjectId(HEX), 1n]]), { [HEX]: 1 }],
  ['a Map and a Set in any', { type: 'any' }, { a: new Map([['b', new Set([1n])]]) }, { a: { b: [1] } }],
  ['toJSON as a map', { type: 'map[string]int' }, model({ a: 1 }), { a: 1 }],
  ['toJSON as a DTO', { type: User }, model({ id: 1, password: 'p', other: 2 }), { id: 1 }],
  ["toJSON before a DTO's own fields", { type: User }, model({ id: 1 }, { id: 2 }), { id: 1 }],
  ['a zero of another form under omitempty', int({ json: ',omitempty' }), '0', undefined],
  ['an empty Set under omitempty', { type: '[]int', json: ',omitempty' }, new Set(), undefined],
]

for (const validateResponses of [false, true]) {
  t.test(
    `what converts without loss is sent, ${validateResponses ? 'with' : 'without'} validateResponses`,
    async (t) => {
      const answer = await answers(LOSSLESS, { validateResponses })
      for (const [index, [title, , value, wire]] of LOSSLESS.entries()) {
        t.strictSame((await answer(index, value)).json(), wire === undefined ? {} : { [`f${index}`]: wire }, title)
      }
    },
  )
}

/** The same, with what the 500 says after the field's name. Each value holds 77. */
const LOSSY = [
  ['a fraction', int(), new Decimal('77.5'), ' is a string'],
  ['too many digits', { type: 'float64' }, new Decimal('0.7700000000000000000001'), ' is a string'],
  ['a bigint past 2^53', { type: 'int64' }, 7777777777777777777n, ' is a bigint'],
  ['digits out of range', { type: 'int8' }, '777', ' is a string'],
  ['a rounded number', { type: 'int64', json: ',string' }, 7.7e18, ' is a number'],
  ['a number as a bool', { type: 'bool' }, 77, ' is a number'],
  ['a number as a string', text(), 77, ' is a number'],
  ['a time without a zone', { type: 'time.Time' }, '1977-01-01T00:00:00', ' is a string'],
  ['an invalid Date', text(), new Date('77x'), ' is an instance of Date'],
  ['a Buffer as a string', text(), Buffer.from('77'), ' is a Buffer'],
  ['an ObjectId as an integer', int(), new ObjectId('7'.repeat(24)), ' is a string'],
  ['a Decimal as a DTO', { type: User }, new Decimal(77), ' is a string'],
  ['a Decimal128, whose toJSON is an object', text(), new Decimal128('77'), ' is an object'],
  ['a Long, which has no toJSON', int(), new Long(77), ' is an instance of Long'],
  ['a Set as a map', { type: 'map[string]int' }, new Set([77]), ' is an instance of Set'],
  ['a Map as an array', { type: '[]int' }, new Map([[77, 77]]), ' is an instance of Map'],
  ['deep inside', { type: map(slice(User)) }, { 'a b': [{}, { id: '77x' }] }, '[*][1].id is a string'],
  ['null', { type: '[]int' }, [77, null], '[1] is null; make the field a pointer to allow null'],
]

t.test('anything else is a 500 with the path and the kind, and never the value', async (t) => {
  const answer = await answers(LOSSY)
  for (const [index, [title, , value, said]] of LOSSY.entries()) {
    const response = await answer(index, value)
    t.strictSame([response.statusCode, response.json().message?.split(', but ')[1]], [500, `f${index}${said}`], title)
    t.notMatch(response.body, /77\d|\b77/, title)
  }
})

/** An SQL expression, a field, and what is sent. */
const COLUMNS = [
  ['count(*)', int(), 1],
  ['9223372036854775807::bigint', { type: 'int64', json: ',string' }, '9223372036854775807'],
  ['5::bigint', { type: 'int64', json: ',string' }, '5'],
  ['sum(5::bigint)', int(), 5],
  ['19.9::numeric(9,4)', { type: 'float64' }, 19.9],
  ['19.9::numeric(9,2)', { type: 'decimal.Decimal' }, '19.90'],
  ['true::int', { type: 'bool' }, true],
  ["'2024-02-29 17:04:05+02'::timestamptz", { type: 'time.Time' }, '2024-02-29T15:04:05.000Z'],
  ["to_json('2024-02-29 15:04:05.123456Z'::timestamptz)", { type: 'time.Time' }, '2024-02-29T15:04:05.123456Z'],
  ["'2024-02-29 17:04:05.123456+02'::timestamptz::text", { type: 'time.Time' }, '2024-02-29T15:04:05.123456Z'],
  ["'2024-02-29'::date", text({ validate: 'datetime=2006-01-02' }), '2024-02-29'],
  ["'2024-02-29'::date", { type: 'time.Time', time_format: '2006-01-02' }, '2024-02-29'],
  [`'${ID}'::uuid`, { type: 'uuid.UUID' }, ID],
  ["'192.0.2.1'::inet", { type: 'net.IP' }, '192.0.2.1'],
  ["'hi'::bytea", { type: '[]byte' }, 'aGk='],
  ['array[1.50, null]', { type: '[]*float64' }, [1.5, null]],
  [`'{"id":1,"password":"p"}'::jsonb`, { type: User }, { id: 1 }],
]

t.test("PostgreSQL's rows are sent as they come", async (t) => {
  // Optimising PostgreSQL's WebAssembly would take far longer than these few queries do.
  setFlagsFromString('--liftoff-only')
  const db = new PGlite()
  t.teardown(() => db.close())
  const byColumn = (cell) => Object.fromEntries(COLUMNS.map((column, index) => [`c${index}`, column[cell]]))
  const { rows } = await db.query(`select ${COLUMNS.map(([sql], index) => `${sql} as c${index}`)}`)
  t.strictSame((await respond(slice(dto(byColumn(1))), rows)).json(), [byColumn(2)])

  const answer = await responder(slice(dto({ v: { type: 'float64' } })))
  for (const [sql, kind] of [
    ['1 / 3::numeric', 'a string'],
    ['9007199254740993::bigint', 'a bigint'],
    ["'NaN'::float8", 'a number'],
    ['null::float8', 'null'],
  ]) {
    t.match((await answer((await db.query(`select ${sql} as v`)).rows)).json(), {
      statusCode: 500,
      message: `[0].v is ${kind}`,
    })
  }
})
