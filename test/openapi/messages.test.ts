import t from 'tap'
import { dto } from '../../src/index.js'
import { route } from '../support/server.js'

t.test('a message about a time shows an example that passes, and no Go layout', async (t) => {
  for (const [field, expected] of [
    [{ type: 'string', validate: 'datetime=01/06' }, 'a date such as 01/30'],
    [{ type: 'string', validate: 'datetime=15:04' }, 'a time such as 09:30'],
    [{ type: 'time.Time', time_format: '02.01.2006' }, 'a date such as 31.01.2030'],
    [{ type: 'time.Time', time_format: '2006-01-02 15:04' }, 'a time such as 2030-01-31 09:30'],
    [{ type: 'time.Time' }, 'an RFC 3339 date and time, such as 2030-01-31T09:30:00Z'],
  ]) {
    const { app } = await route({ body: dto({ at: field }) })
    const send = (at) => app.inject({ method: 'POST', url: '/', payload: { at } })
    t.equal((await send('x')).json().errors[0].message, `must be ${expected}`)
    t.equal((await send(expected.split('such as ')[1])).statusCode, 200)
  }
})

t.test('a message gives a duration in words', async (t) => {
  const { app } = await route({ body: dto({ wait: { type: 'time.Duration', validate: 'min=90m0.5s' } }) })
  const { errors } = (await app.inject({ method: 'POST', url: '/', payload: { wait: 1 } })).json()
  t.equal(errors[0].message, 'must be at least 1 hour 30 minutes 0.5 seconds')
})
