import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { Readable } from 'node:stream'
import t from 'tap'
import { dto, lines, ptr } from '../../../src/index.js'
import { int } from '../../support/server.js'
import { PROTOCOLS, Row, gate, listening, logging, nextText, textOf } from './support.js'

const headers = { 'content-type': 'application/jsonl' }
const ONE = '{"row_id":1}\n'

async function all(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}

const taking =
  (handler = ({ body }) => all(body), more = {}) =>
  (app) =>
    app.post('/', { schema: { body: lines(Row) }, bodyLimit: 2 ** 25, ...more }, handler)

async function poster(t, declare = taking(), options = {}) {
  const app = await logging(t, declare, options)
  return (payload, type = 'application/jsonl') =>
    app.inject({
      method: 'POST',
      url: '/',
      payload,
      headers: { 'content-type': type, ...(payload.pipe && { 'transfer-encoding': 'chunked' }) },
    })
}

const faults = (response) => response.json().errors?.map(({ path, rule }) => `${path} ${rule}`)
const chunked = (chunks) => Readable.from(chunks)

t.test('lines, however they are spelled and split', async (t) => {
  const post = await poster(t)
  const sent = Buffer.from('\ufeff{"row_id":1,"note":"é😀"}\r\n\r\n \t\n{"row_id":2}')
  const rows = [{ rowId: 1, note: 'é😀' }, { rowId: 2 }]
  t.same((await post(sent)).json(), rows)
  t.same((await post(chunked([...sent].map((byte) => Buffer.of(byte))), 'application/x-ndjson')).json(), rows)
  for (const empty of ['', '\n', chunked([])]) t.same((await post(empty)).json(), [])
  for (const type of ['application/json', 'application/jsonl; charset=utf-16']) {
    t.equal((await post(ONE, type)).statusCode, 415)
  }
  const nulls = await poster(t, taking(undefined, { schema: { body: lines(ptr('int')) } }))
  t.same((await nulls('null\n0\n')).json(), [null, 0])
})

t.test('a bad line is refused under its index', async (t) => {
  const post = await poster(t)
  t.same(faults(await post(`${ONE}\n{}\n`)), ['/1/row_id required'])
  for (const line of [
    '{"row_id":',
    '7',
    'null',
    '{"__proto__":{}}',
    '{"row_id":1}{"row_id":2}',
    Buffer.of(0x22, 0xff, 0x22),
  ]) {
    t.match(faults(await post(Buffer.concat([Buffer.from(ONE), Buffer.from(line)]))), [/^\/1[ /]/], String(line))
  }
  const ofSize = (size) => '{"row_id":1}'.padEnd(size)
  t.equal((await post(`${ofSize(2 ** 20)}\r\n`)).statusCode, 200)
  t.same(faults(await post(`${ofSize(2 ** 20 + 1)}\n`)), ['/0 maxLineSize'])
  t.same(faults(await post(chunked([ONE, ofSize(2 ** 20), '  ']))), ['/1 maxLineSize'])
})

t.test("as an input's body, and in the app's own words", async (t) => {
  const input = dto({ size: int({ default: '5' }), rows: { type: lines(Row), body: 'structured' } })
  const asInput = taking(async ({ input: { size, rows } }) => ({ size, rows: await all(rows) }), { schema: { input } })
  t.same((await (await poster(t, asInput))(ONE)).json(), { size: 5, rows: [{ rowId: 1 }] })
  const message = ({ rule }, { field }) => `${field?.name} is ${rule}`
  for (const declare of [taking(), asInput]) {
    const post = await poster(t, declare, { refusal: { status: 422 }, problemDetails: true, message })
    const response = await post(`${ONE}{}`)
    t.match(response, { statusCode: 422, headers: { 'content-type': /problem\+json/ } })
    t.match(response.json().errors, [{ in: 'body', path: '/1/row_id', message: 'rowId is required' }])
  }
})

t.test('bodyLimit bounds the whole', async (t) => {
  const post = await poster(t, taking(undefined, { bodyLimit: 20 }))
  for (const payload of [ONE + ONE, chunked([ONE, ONE])]) t.equal((await post(payload)).statusCode, 413)
})

t.test('a second loop is an error', async (t) => {
  const post = await poster(
    t,
    taking(async ({ body }) => [await all(body), await all(body)]),
  )
  t.match((await post(ONE)).json(), { statusCode: 500, message: /only once/ })
})

t.test("what the app's own parser gives is checked", async (t) => {
  async function* parsed(input) {
    for await (const line of createInterface({ input })) yield JSON.parse(line)
  }
  const parsers = {
    'the payload': [(_request, payload, done) => done(null, payload)],
    'an array': [(_request, payload) => all(parsed(payload))],
    'an async iterable': [async (_request, payload) => parsed(payload)],
    'a stream of objects': [async (_request, payload) => Readable.from(parsed(payload))],
    text: [{ parseAs: 'string' }, async (_request, text) => text],
  }
  for (const [name, parser] of Object.entries(parsers)) {
    const post = await poster(t, (app) => taking()(app.addContentTypeParser('application/jsonl', ...parser)))
    t.same((await post(ONE)).json(), [{ rowId: 1 }], name)
    t.same(faults(await post(`${ONE}{}\n`)), ['/1/row_id required'], name)
  }
})

for (const protocol of PROTOCOLS) {
  t.test(`${protocol}: a client that hangs up is an error, and not the end`, async (t) => {
    const [read, outcome] = [gate(), gate()]
    const { open } = await listening(
      t,
      protocol,
      taking(async ({ body }) => {
        try {
          for await (const row of body) read.open(row)
          outcome.open('the end')
        } catch (error) {
          outcome.open(error.statusCode)
        }
        return {}
      }),
    )
    const { request } = open({ method: 'POST', headers })
    request.write(`${ONE}{"row_id":2}`)
    await read
    request.destroy(new Error('gone'))
    t.equal(await outcome, 400)
  })

  t.test(`${protocol}: what the handler leaves unread does not stall the connection`, async (t) => {
    let handler
    const { open } = await listening(
      t,
      protocol,
      taking((request) => handler(request)),
    )
    const large = `{"row_id":1,"note":"${'x'.repeat(1000)}"}\n`.repeat(8000)
    const handlers = {
      never: async () => ({}),
      stops: async ({ body }) => {
        for await (const row of body) return row
      },
      drops: ({ body }) => body[Symbol.asyncIterator]().next(),
      refuses: ({ body }) => all(body),
    }
    for (const [name, each] of Object.entries(handlers)) {
      handler = each
      const { request, whole } = open({ method: 'POST', headers })
      const over = once(request, 'close')
      request.end(`${ONE}{}\n${large}`)
      t.equal((await whole()).status, name === 'refuses' ? 400 : 200, name)
      await over
    }
  })

  t.test(`${protocol}: lines cannot be read after the response`, async (t) => {
    const outcome = gate()
    const { open } = await listening(
      t,
      protocol,
      taking(async ({ body }, reply) => {
        reply.code(202).send()
        await all(body).then(outcome.open, outcome.open)
      }),
    )
    open({ method: 'POST', headers }).request.write(ONE)
    t.match(await outcome, { message: /after its response has ended/ })
  })

  t.test(`${protocol}: the body as the response`, async (t) => {
    const schema = { body: lines(Row), response: { 200: lines(Row) } }
    const { open } = await listening(
      t,
      protocol,
      taking(({ body }) => body, { schema }),
    )
    for (const last of [ONE, '{}\n']) {
      const { request, response } = open({ method: 'POST', headers })
      request.write('{"row_id":1,"pin":"secret"}\n')
      const { stream } = await response
      t.equal(await nextText(stream), ONE)
      request.end(last)
      if (last === ONE) t.equal(await textOf(stream), ONE)
      else await t.rejects(textOf(stream))
    }
    const { request, whole } = open({ method: 'POST', headers })
    request.end('{}\n')
    t.equal((await whole()).status, 400)
  })
}
