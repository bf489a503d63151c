import Fastify from 'fastify'
import t from 'tap'
import structTags, { createRegistry, dto, goStruct, lines, slice } from '../../src/index.js'
import { route } from '../support/server.js'

const fields = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, make(at)]))
const Times = goStruct({ note: { type: 'string' }, ...fields(20, () => ({ type: 'time.Time' })) })
const registry = createRegistry()
const note = 'a'.repeat(500)

t.test('what is filled in follows the size of the body, in each format', async (t) => {
  const Body = dto({ rows: { type: slice(Times) } })
  const formats = {
    'application/json': (row) => JSON.stringify({ rows: Array(6000).fill(row) }),
    'application/x-www-form-urlencoded': (row) => `rows=${JSON.stringify(row)}&`.repeat(6000),
    'application/xml': (row) => `<r>${`<rows><note>${row.note}</note></rows>`.repeat(6000)}</r>`,
  }
  const send = await route({ body: Body, consumes: Object.keys(formats) }, { bodyLimit: 2 ** 22, reply: () => ({}) })
  for (const [type, write] of Object.entries(formats)) {
    const post = (row) => send({ headers: { 'content-type': type }, payload: write(row) })
    t.match((await post({ note: '' })).json().errors, [{ rule: 'maxZeros' }], type)
    t.equal((await post({ note })).statusCode, 200, type)
  }
  t.match(registry.decode(Body, { rows: Array(6000).fill({}) }).errors, [{ rule: 'maxZeros' }])
  t.equal(registry.decode(Body, { rows: Array(6000).fill({ note }) }).errors, undefined)
})

t.test('an honest sparse body passes', async (t) => {
  const types = ['int', 'string', 'bool', 'time.Time', '[]string']
  const Row = goStruct(fields(40, (at) => ({ type: types[at % 5] })))
  t.equal(registry.decode(slice(Row), Array(5000).fill({ f0: 1, f1: 'a', f2: true })).errors, undefined)
})

t.test('lines share one allowance, and let other work run', async (t) => {
  const app = Fastify({ bodyLimit: 2 ** 23 })
  await app.register(structTags, { docs: false })
  app.post('/', { schema: { body: lines(Times) } }, async ({ body }) => {
    let [rows, rowsBeforeOtherWork] = [0, Infinity]
    for await (const row of body) if (row && ++rows === 1) setImmediate(() => (rowsBeforeOtherWork = rows))
    return { rows, hasWaited: rowsBeforeOtherWork < 1000 }
  })
  const post = async (row, count) => {
    const payload = `${JSON.stringify(row)}\n`.repeat(count)
    return (
      await app.inject({ method: 'POST', url: '/', headers: { 'content-type': 'application/jsonl' }, payload })
    ).json()
  }
  t.strictSame(await post({}, 3000), { rows: 3000, hasWaited: true })
  t.match((await post({}, 300_000)).errors, [{ rule: 'maxZeros' }])
  t.has(await post({ note }, 6000), { rows: 6000 })
})

t.test('a wide struct is decoded as a narrow one is', async (t) => {
  for (const width of [33, 200, 600]) {
    const last = `f${width - 1}`
    const Optional = dto(fields(width, (at) => ({ type: 'int', ...(at === 0 && { validate: `ltfield=${last}` }) })))
    for (const sent of [{ f1: 1 }, fields(width, (at) => at)]) {
      t.strictSame(Object.entries(registry.decode(Optional, sent).value), Object.entries(sent))
    }
    t.match(registry.decode(Optional, { f0: 2, [last]: 1 }).errors, [{ path: '/f0', rule: 'ltfield' }])
    const Lists = goStruct(fields(width, () => ({ type: '[]int' })))
    const { value } = registry.decode(Lists, { f1: [1] })
    t.strictSame(
      value,
      fields(width, (at) => (at === 1 ? [1] : [])),
    )
    t.notOk(Object.isFrozen(value[last]))
  }
})
