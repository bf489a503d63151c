import { once } from 'node:events'
import { connect } from 'node:net'
import { PassThrough, Readable } from 'node:stream'
import t from 'tap'
import { events, lines, slice } from '../../../src/index.js'
import {
  FAILED,
  LINES,
  PROTOCOLS,
  ROWS,
  Row,
  endless,
  from,
  gate,
  giving,
  listening,
  nextText,
  silentAfter,
  textOf,
  turn,
} from './support.js'

for (const protocol of PROTOCOLS) {
  const start = (t, type, handler) => listening(t, protocol, giving(type, handler))

  t.test(`${protocol}: each item goes out without waiting for the next`, async (t) => {
    const read = gate()
    const { open } = await start(t, lines(Row), async function* () {
      yield ROWS[0]
      await read
      yield ROWS[1]
    })
    const { stream } = await open().response
    const first = await nextText(stream)
    read.open()
    t.equal(first + (await textOf(stream)), LINES)
  })

  for (const [name, type] of Object.entries({ lines: lines(Row), slice: slice(Row), events: events(Row) })) {
    t.test(`${protocol} ${name}: a slow client holds the source back, and closes it by leaving`, async (t) => {
      const source = endless()
      const { app, open } = await start(t, type, source.rows)
      const { response, hangUp } = open()
      const { stream } = await response
      await source.stalled()
      const { made } = source
      t.ok(made < 50_000, `${made} rows were made`)
      while (source.made === made) await nextText(stream)
      await source.stalled()
      hangUp()
      await source.closed
      t.same(app.logged, [])
    })

    t.test(`${protocol} ${name}: an error before the first item is an ordinary response`, async (t) => {
      const { get } = await start(t, type, async function* () {
        yield await Promise.reject(Object.assign(new Error('no such export'), { statusCode: 404 }))
      })
      const { status, headers, body } = await get()
      t.same([status, JSON.parse(body).message], [404, 'no such export'])
      t.match(headers['content-type'], /^application\/json;/)
    })

    t.test(`${protocol} ${name}: a later failure cannot pass for the end`, async (t) => {
      let handler
      const { app, open } = await start(t, type, () => handler())
      const locked = () => Promise.reject(new Error('locked'))
      for (const [isLate, second, logged] of [
        [false, locked, /locked/],
        [true, locked, /locked/],
        [false, () => ({ rowId: 'x' }), /rowId|row_id/],
      ]) {
        const [seen, closed] = [gate(), gate()]
        handler = async function* () {
          try {
            yield { rowId: 1 }
            if (isLate) await seen
            yield second()
          } finally {
            closed.open()
          }
        }
        const { response, whole } = open()
        response.then(seen.open, seen.open)
        if (name === 'events') t.equal((await whole()).body, `data: {"row_id":1}\n\n${FAILED}`)
        else await t.rejects(whole())
        await closed
        t.match(app.logged.shift(), logged)
        t.same(app.logged.splice(0), [])
      }
    })
  }

  t.test(`${protocol}: a client that leaves before the handler returns`, async (t) => {
    const [entered, source] = [gate(), new PassThrough({ objectMode: true })]
    const { open } = await start(t, events(Row), async (_request, reply) => {
      entered.open()
      await once(reply.raw, 'close')
      return source
    })
    const { hangUp } = open()
    await entered
    hangUp()
    await once(source, 'close')
  })

  t.test(`${protocol}: a client that leaves while the source is silent`, async (t) => {
    let source
    const { app, open } = await start(t, lines(Row), async () => source)
    for (const items of [[], ROWS]) {
      source = silentAfter(...items)
      const { response, hangUp } = open()
      await source.waiting
      if (items.length > 0) await response
      hangUp()
      await source.closed
    }
    const cancelled = gate()
    const web = new ReadableStream({ start: (queue) => queue.enqueue(ROWS[0]), cancel: cancelled.open })
    const node = new Readable({ objectMode: true, read() {}, destroy: (error, done) => done(error) })
    node.push(ROWS[0])
    for (const [given, closed] of [
      [web, cancelled],
      [node, once(node, 'close')],
    ]) {
      source = given
      const { response, hangUp } = open()
      await response
      hangUp()
      await closed
    }
    t.same(app.logged, [])
  })

  t.test(`${protocol}: text that goes on with objects is cut`, async (t) => {
    const { get } = await start(t, slice(Row), (_request, reply) =>
      reply.type('application/json').send(Readable.from(['[', ROWS[0]])),
    )
    await t.rejects(get())
  })

  t.test(`${protocol}: a handler that throws after its stream has begun`, async (t) => {
    const [seen, source] = [gate(), silentAfter(ROWS[0])]
    const { app, open } = await start(t, lines(Row), async (_request, reply) => {
      reply.send(source)
      await seen
      throw new Error('too late')
    })
    const { response, whole } = open()
    await response
    seen.open()
    await t.rejects(whole())
    await source.closed
    t.same(app.logged, ['too late'])
  })

  t.test(`${protocol}: HEAD closes the source unread`, async (t) => {
    const source = new Readable({ objectMode: true, read: () => t.fail('it was read') })
    const { get } = await start(t, events(Row), async () => source)
    t.match(await get({ method: 'HEAD' }), { status: 200, headers: { 'content-type': /event-stream/ }, body: /^$/ })
    t.ok(source.destroyed)
  })

  t.test(`${protocol}: app.close() ends event streams`, async (t) => {
    async function closing(t, type, handler, before, after = () => {}) {
      const { app, open } = await start(t, type, handler)
      const call = open()
      await before(call)
      const closed = app.close()
      await after(app)
      const { body } = await call.whole()
      await closed
      t.same(app.logged, [])
      return body
    }
    t.test('open', async (t) => {
      const source = silentAfter(ROWS[0])
      t.equal(
        await closing(
          t,
          events(Row),
          () => source,
          ({ response }) => response,
        ),
        'data: {"row_id":1}\n\n',
      )
      await source.closed
    })
    t.test('before the first event', async (t) => {
      const source = silentAfter()
      t.match(
        await closing(
          t,
          events(Row),
          () => source,
          () => source.waiting,
        ),
        /^(?::\n\n)?$/,
      )
      await source.closed
    })
    t.test('returned after closing began', async (t) => {
      const [entered, go, source] = [gate(), gate(), silentAfter()]
      const handler = async () => (entered.open(), await go, source)
      async function release({ server }) {
        while (server.listening) await turn()
        go.open()
      }
      t.equal(await closing(t, events(Row), handler, () => entered, release), '')
      await source.closed
    })
    t.test('chosen by a generator among other types', async (t) => {
      const content = { 'application/jsonl': { schema: lines(Row) }, 'text/event-stream': { schema: events(Row) } }
      async function* handler(_request, reply) {
        await turn()
        reply.type('text/event-stream')
        yield* silentAfter(ROWS[0])
      }
      t.equal(await closing(t, { content }, handler, ({ response }) => response), 'data: {"row_id":1}\n\n')
    })
    t.test('stalled', async (t) => {
      const source = endless()
      const { app, client, open } = await start(t, events(Row), source.rows)
      const { stream } = await open().response
      await source.stalled()
      const closed = app.close()
      await source.closed
      while (app.server.listening) await new Promise((resolve) => setTimeout(resolve, 20))
      if (protocol === 'HTTP/2') {
        stream.resume()
        client.close()
      }
      await closed
    })
  })
}

t.test('pipelined requests have their sources closed when the client leaves', async (t) => {
  const sources = Array.from({ length: 15 }, () => silentAfter(ROWS[0]))
  const queue = [...sources]
  const { app } = await listening(
    t,
    'HTTP/1.1',
    giving(events(Row), () => queue.shift()),
  )
  const socket = connect(app.server.address().port, '127.0.0.1')
  socket.write('GET / HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(sources.length))
  await Promise.all(sources.map(({ waiting }) => waiting))
  socket.destroy()
  await Promise.all(sources.map(({ closed }) => closed))
})

t.test('HTTP/1.0 has no chunks, so a cut resets the connection', async (t) => {
  const seen = gate()
  async function* handler() {
    yield* from(ROWS)
    await seen
    throw new Error('locked')
  }
  const { app } = await listening(t, 'HTTP/1.1', giving(lines(Row), handler))
  const socket = connect(app.server.address().port, '127.0.0.1')
  socket.write('GET / HTTP/1.0\r\n\r\n')
  for (let text = ''; !text.endsWith(LINES);) text += await nextText(socket)
  seen.open()
  await t.rejects(textOf(socket), { code: 'ECONNRESET' })
})
