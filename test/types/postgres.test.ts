import { PGlite, types } from '@electric-sql/pglite'
import t from 'tap'
import { dto } from '../../src/index.js'
import { route } from '../support/server.js'

const Visit = dto({
  born: { type: 'civil.Date' },
  opens: { type: 'civil.Time' },
  starts: { type: 'civil.DateTime' },
  price: { type: 'decimal.Decimal', validate: 'multipleOf=0.01' },
})

t.test('a row comes back as it was sent, east and west of UTC', async (t) => {
  const [db, zoneBefore] = [new PGlite(), process.env.TZ]
  t.teardown(async () => {
    if (zoneBefore === undefined) delete process.env.TZ
    else process.env.TZ = zoneBefore
    await db.close()
  })
  await db.exec('create table visits (born date, opens time, starts timestamp, price numeric(22, 2))')
  const storing = (parsers) =>
    route(
      { body: Visit, response: { 200: Visit } },
      {
        async answer({ born, opens, starts, price }) {
          const insert = 'insert into visits values ($1, $2, $3, $4) returning *'
          return (await db.query(insert, [born, opens, starts, price], { parsers })).rows[0]
        },
      },
    )
  const asText = { [types.TIMESTAMP]: (text) => text }
  // PGlite gives a DATE as midnight in UTC, and node-postgres as local midnight.
  const senders = [await storing(asText), await storing({ ...asText, [types.DATE]: (day) => new Date(`${day}T00:00`) })]
  const withDates = await storing({})
  // Denver's clocks skip 02:30 on that day.
  const payload = { born: '1990-02-03', opens: '09:00', starts: '2031-03-09T02:30', price: '12345678901234567890.10' }

  for (const zone of ['Asia/Tokyo', 'America/Denver']) {
    process.env.TZ = zone
    await db.exec(`set time zone '${zone}'`)
    t.not(new Date(0).getTimezoneOffset(), 0, `runs in ${zone}`)
    for (const send of senders) {
      t.strictSame((await send({ payload })).json(), { ...payload, opens: '09:00:00', starts: '2031-03-09T02:30:00' })
    }
    t.equal((await withDates({ payload })).statusCode, 500, 'a TIMESTAMP that became a Date is refused')
  }
})
