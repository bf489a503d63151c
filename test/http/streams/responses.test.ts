import { Readable } from 'node:stream'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { defineError, dto, either, events, goStruct, lines, ptr, slice, union } from '../../../src/index.js'
import { int, text } from '../../support/server.js'
import { warningsOf } from '../../support/warnings.js'
import { FAILED, LINES, ROWS, Row, from, gate, giving, logging, turn } from './support.js'

const ARRAY = '[{"row_id":1},{"row_id":2,"note":"a\\nb"}]'
const EVENTS = 'data: {"row_id":1}\n\ndata: {"row_id":2,"note":"a\\nb"}\n\n'
const Reason = dto('Reason', { why: text({ json: 'reason' }) })

const answer = async (t, type, handler, more, options) =>
  (await logging(t, giving(type, handler, more), options)).inject('/')
const typeOf = ({ headers }) => headers['content-type']
const webStream = (items) => Readable.toWeb(Readable.from(items))

t.test('every source, in every framing', async (t) => {
  const later = async function* () {
    await turn()
    yield* ROWS
  }
  const handlers = {
    array: async () => ROWS,
    'Node stream': async () => Readable.from(ROWS),
    'web stream': async () => webStream(ROWS),
    'async generator handler': later,
    'send and return': async (_request, reply) => reply.send(later()),
    'send, async': async (_request, reply) => void reply.send(later()),
    'send, sync': (_request, reply) => void reply.send(later()),
    *'sync generator handler'() {
      yield* ROWS
    },
  }
  for (const [type, mediaType, body, empty] of [
    [lines(Row), 'application/jsonl', LINES, ''],
    [events(Row), 'text/event-stream', EVENTS, ''],
    [slice(Row), 'application/json', ARRAY, '[]'],
  ]) {
    for (const [name, handler] of Object.entries(handlers)) {
      if (body === ARRAY && name.startsWith('sync')) continue
      const app = await logging(t, giving(type, handler))
      const response = await app.inject('/')
      t.same([typeOf(response), response.body, app.logged], [`${mediaType}; charset=utf-8`, body, []], name)
    }
    t.equal((await answer(t, type, () => from([]))).body, empty)
  }
})

t.test('under slice, labelled bytes and text go out as they are', async (t) => {
  const texts = ['[{"any"', ':1}]']
  const bytes = texts.map((each) => Buffer.from(each))
  for (const source of [Readable.from(texts), Readable.from(bytes, { objectMode: false }), webStream(bytes)]) {
    t.equal(
      (await answer(t, slice(Row), (_request, reply) => reply.type('application/json').send(source))).body,
      '[{"any":1}]',
    )
  }
  for (const source of [from(['a', 'b']), Readable.from(['a', 'b'])]) {
    t.equal((await answer(t, slice('string'), () => source)).body, '["a","b"]')
  }
  t.equal((await answer(t, slice(Row), () => Readable.from(texts))).statusCode, 500)
  const labelled = (_request, reply) => reply.type('application/x-ndjson').send(from(['a']))
  t.equal((await answer(t, lines('string'), labelled)).body, '"a"\n')
})

t.test('what is no stream of items is a 500', async (t) => {
  const locked = webStream(ROWS)
  locked.getReader()
  const bytes = () => Readable.from([Buffer.from('{"why":"x"}\n')], { objectMode: false })
  for (const type of [lines(Reason), events(Reason)]) {
    for (const value of [{ why: 'x' }, null, 7, locked, bytes(), [7], [undefined]]) {
      t.equal((await answer(t, type, () => value)).statusCode, 500, String(value))
    }
  }
})

t.test('a generator chooses its answer before its first item', async (t) => {
  const Gone = defineError(410, Reason)
  const run = (act, response = {}) =>
    answer(
      t,
      undefined,
      async function* (_request, reply) {
        await turn()
        const result = act(reply)
        if (result) return result
        yield* ROWS
      },
      { response: { 200: lines(Row), 201: events(Row), 404: Reason, ...response }, errors: [Gone] },
    )
  const created = (reply) => void reply.code(201).header('x-total', '2')
  t.match(await run(created), { statusCode: 201, headers: { 'x-total': '2' }, body: EVENTS })
  t.match(await run(created, { 200: Reason }), { statusCode: 201, body: EVENTS })
  t.match(await run(() => {}, { 200: Reason }), { statusCode: 500, body: /status 200 describes none/ })
  t.match(await run((reply) => reply.code(404).send({ why: 'x' })), { statusCode: 404, body: '{"reason":"x"}' })
  t.match(await run((reply) => void reply.code(404).send({ why: 'x' })), { statusCode: 404, body: '{"reason":"x"}' })
  t.match(await run((reply) => reply.redirect('/other')), { statusCode: 302, body: /^$/ })
  t.match(await run((reply) => reply.code(204).send()), { statusCode: 204 })
  t.match(await run(() => Promise.reject(new Gone({ why: 'x' }))), { statusCode: 410, body: '{"reason":"x"}' })
  t.match(await run(() => Promise.reject('text')), { statusCode: 500 })
})

t.test("a stream gets the route's one success status", async (t) => {
  for (const [type, body] of [
    [lines(Row), LINES],
    [slice(Row), ARRAY],
  ]) {
    t.has(await answer(t, undefined, () => Readable.from(ROWS), { response: { 201: type } }), { statusCode: 201, body })
  }
  const done = async function* (_request, reply) {
    reply.code(204)
    yield* []
  }
  t.same(await warningsOf(() => answer(t, events(Row), done)), [], 'a 204 is how an EventSource is told to stop')
})

t.test('a stream beside headers', async (t) => {
  for (const [type, body] of [
    [lines(Row), LINES],
    [slice(Row), ARRAY],
    [events(Row), EVENTS],
  ]) {
    const Export = dto('Export', {
      total: int({ schema: 'X-Total,location=header' }),
      rows: { type, body: 'structured' },
    })
    for (const rows of [ROWS, from(ROWS)]) {
      t.match(await answer(t, Export, () => ({ total: 2, rows })), { headers: { 'x-total': '2' }, body })
    }
    const rows = Readable.from(ROWS)
    t.equal((await answer(t, Export, () => ({ total: 'many', rows }))).statusCode, 500)
    t.ok(rows.destroyed)
    t.equal((await answer(t, Export, () => ({ total: 2 }))).statusCode, 500)
  }
})

t.test('a late error under 500 keeps its status and body in an event stream', async (t) => {
  const Gone = defineError(404, Reason)
  async function lastEvent(error) {
    const handler = async function* () {
      yield ROWS[0]
      throw error
    }
    const { body } = await answer(t, events(Row), handler, { errors: [Gone] })
    return JSON.parse(/event: error\ndata: (.*)\n\n$/.exec(body)[1])
  }
  t.strictSame(await lastEvent(new Gone({ why: 'sold', pin: 'p' })), { status: 404, body: { reason: 'sold' } })
  t.strictSame(await lastEvent(Object.assign(new Error('slow\ndown'), { statusCode: 429 })), {
    status: 429,
    body: { statusCode: 429, error: 'Too Many Requests', message: 'slow\ndown' },
  })
  for (const error of [new Error('secret'), new Gone({ why: 5 })]) {
    t.strictSame(await lastEvent(error), { message: 'the stream has failed' })
  }
})

t.test('media types', async (t) => {
  const NDJSON = 'application/x-ndjson; charset=utf-8'
  for (const type of ['application/x-ndjson', NDJSON]) {
    t.equal(typeOf(await answer(t, lines(Row), () => ROWS, { produces: [type] })), NDJSON)
  }
  const missing = (_request, reply) => reply.code(404).send({ why: 'x' })
  const beside = { produces: ['application/x-ndjson'], response: { 200: lines(Row), 404: Reason } }
  t.match(typeOf(await answer(t, undefined, missing, beside)), /^application\/json;/)

  const as = (type, rows) => (_request, reply) => reply.type(type).send(rows)
  t.match(typeOf(await answer(t, events(Row), as('application/json', ROWS))), /^text\/event-stream/)
  const content = {
    'application/json': { schema: slice(Row) },
    'application/jsonl': { schema: lines(Row) },
    'text/event-stream': { schema: events(Row) },
  }
  for (const [type, body] of [
    ['application/json', ARRAY],
    ['application/jsonl', LINES],
    ['text/event-stream', EVENTS],
  ]) {
    for (const rows of [ROWS, from(ROWS)]) t.equal((await answer(t, { content }, as(type, rows))).body, body)
  }
  t.equal((await answer(t, { content }, () => from(ROWS))).body, ARRAY)
  const onlyOneStreams = { content: { ...content, 'application/json': { schema: Reason } } }
  t.equal((await answer(t, onlyOneStreams, () => Readable.from(ROWS))).body, LINES)
  t.equal((await answer(t, onlyOneStreams, () => ({ why: 'x' }))).body, '{"reason":"x"}')
})

t.test('validateResponses runs the rules on each item', async (t) => {
  const long = { rowId: 3, note: 'x'.repeat(2001) }
  const options = { validateResponses: true }
  t.equal((await answer(t, lines(Row), () => [long], {}, options)).statusCode, 500)
  t.equal((await answer(t, events(Row), () => [...ROWS, long], {}, options)).body, EVENTS + FAILED)
  await t.rejects(answer(t, lines(Row), () => [...ROWS, long], {}, options))
})

t.test('items of any type', async (t) => {
  const Cat = dto('Cat', { kind: text(), lives: int(), pin: text({ openapi: 'writeOnly' }) })
  for (const [type, item, json] of [
    [union('Pet', 'kind', { cat: Cat }), { kind: 'cat', lives: 9, pin: 'p' }, { kind: 'cat', lives: 9 }],
    [either(['string', Row]), ROWS[0], { row_id: 1 }],
    [goStruct('Zeros', { n: int({ json: 'n' }) }), {}, { n: 0 }],
    [ptr(Row), null, null],
    [slice(Row), [ROWS[0]], [{ row_id: 1 }]],
    ['string', 'a\r\n\nb', 'a\r\n\nb'],
    ['any', { a: '\n' }, { a: '\n' }],
    ['json.RawMessage', { a: '\n' }, { a: '\n' }],
    [Type.Object({ a: Type.String() }), { a: '\n', b: 1 }, { a: '\n' }],
  ]) {
    const read = async (stream, value, pattern) =>
      JSON.parse(pattern.exec((await answer(t, stream, () => [value])).body)[1])
    t.same(await read(lines(type), item, /^(.*)\n$/), json)
    t.same(await read(events(type), item, /^data: (.*)\n\n$/), json)
    t.same(await read(events({ one: type }), { event: 'one', data: item }, /^event: one\ndata: (.*)\n\n$/), json)
  }
  t.match((await answer(t, lines('any'), () => [undefined])).body, /^null\n$|"statusCode":500/)
})

t.test('named events', async (t) => {
  const Feed = events({ row: Row, done: 'int' })
  const good = { event: 'row', data: ROWS[0], id: 'a b', retry: 50 }
  const sent = 'event: row\nid: a b\nretry: 50\ndata: {"row_id":1}\n\n'
  t.equal(
    (await answer(t, Feed, () => [good, { event: 'done', data: 1, id: 0 }])).body,
    `${sent}event: done\nid: 0\ndata: 1\n\n`,
  )
  const ids = ['1\ndata: 2', '1\rdata: 2', '\0', {}].map((id) => ({ id }))
  const retries = ['1\ndata: 2', -1, 0.5].map((retry) => ({ retry }))
  const names = ['row\ndata: 2', 'constructor', undefined].map((event) => ({ event }))
  for (const change of [...ids, ...retries, ...names, { data: undefined }, { event: 'done' }]) {
    t.equal((await answer(t, Feed, () => [good, { ...good, ...change }])).body, sent + FAILED, JSON.stringify(change))
  }
})

t.test('a source that fails to close is logged', async (t) => {
  const closed = gate()
  const source = { next: async () => ({ value: 7 }), return: () => (closed.open(), Promise.reject(new Error('stuck'))) }
  const app = await logging(
    t,
    giving(lines(Row), () => ({ [Symbol.asyncIterator]: () => source })),
  )
  await Promise.all([app.inject('/'), closed])
  t.ok(app.logged.includes('stuck'))
})
