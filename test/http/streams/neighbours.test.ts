import { gunzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import cors from '@fastify/cors'
import t from 'tap'
import { dto, events, lines } from '../../../src/index.js'
import { chromiumPath, launch } from '../../example/swagger-ui.js'
import { text } from '../../support/server.js'
import {
  LINES,
  PROTOCOLS,
  ROWS,
  Row,
  from,
  gate,
  giving,
  listening,
  logging,
  nextText,
  silentAfter,
  turn,
} from './support.js'

const headers = { 'accept-encoding': 'gzip', origin: 'http://localhost' }

for (const protocol of PROTOCOLS) {
  t.test(`${protocol}: beside @fastify/cors and @fastify/compress`, async (t) => {
    const source = silentAfter(ROWS[0])
    const { open, get } = await listening(t, protocol, async (app) => {
      await app.register(cors)
      await app.register(compress, { customTypes: /./, threshold: 0 })
      const schema = { response: { 200: lines(Row) } }
      const own = dto({ agent: text({ schema: 'user-agent' }) })
      app.get('/events', { schema: { headers: own, response: { 200: events(Row) } } }, () => source)
      app.get('/lines', { schema }, () => from(ROWS))
      app.get('/cut', { schema }, () => from([...ROWS, 7]))
    })
    const whole = await open({ path: '/lines', headers }).response
    t.equal(String(gunzipSync(Buffer.concat(await whole.stream.toArray()))), LINES)
    await t.rejects(get({ path: '/cut', headers }))

    const { response, hangUp } = open({ path: '/events', headers })
    const live = await response
    t.same([live.headers['access-control-allow-origin'], live.headers['content-encoding']], ['*', undefined])
    t.equal(await nextText(live.stream), 'data: {"row_id":1}\n\n')
    hangUp()
    await source.closed
  })

  t.test(`${protocol}: onSend and onResponse run once`, async (t) => {
    const calls = []
    let responded
    const { app, get } = await listening(t, protocol, (app) => {
      app.addHook('onSend', async (_request, reply) => {
        calls.push('onSend')
        await turn()
        reply.header('x-seen', 'yes')
      })
      app.addHook('onResponse', async () => responded.open(calls.push('onResponse')))
      giving(lines(Row), async (_request, reply) => void reply.send(from(ROWS)))(app)
    })
    for (const [method, body] of [
      ['GET', LINES],
      ['HEAD', ''],
    ]) {
      responded = gate()
      const response = await get({ method })
      await responded
      t.same([response.headers['x-seen'], response.body, calls.splice(0)], ['yes', body, ['onSend', 'onResponse']])
    }
    t.same(app.logged, [])
  })
}

t.test("the app's error handler answers a failure before the first item, or in onSend", async (t) => {
  let source
  const app = await logging(t, (app) => {
    app.setErrorHandler(async ({ message }, _request, reply) => (await turn(), reply.code(503), { message }))
    app.addHook('onSend', (_request, _reply, payload, done) => done(payload.pipe && new Error('hook'), payload))
    giving(events(Row), () => source)(app)
  })
  source = from([Promise.reject(new Error('source'))])
  t.match(await app.inject('/'), { statusCode: 503, body: '{"message":"source"}' })
  source = silentAfter(ROWS[0])
  t.match(await app.inject('/'), { statusCode: 503, headers: { 'content-type': /json/ }, body: '{"message":"hook"}' })
  await source.closed
})

const skip = !chromiumPath && 'Chromium is not on PATH, and CHROMIUM_PATH is not set'

t.test('an EventSource reads events, sees a failure, and resumes after its last id', { skip }, async (t) => {
  const rest = silentAfter({ event: 'done', data: 'bye' })
  const resumedAfter = []
  const { url } = await listening(t, 'HTTP/1.1', (app) => {
    app.get('/page', (_request, reply) => reply.type('text/html').send('<title>Events</title>'))
    giving(events({ row: Row, done: 'string' }), ({ headers }) =>
      resumedAfter.push(headers['last-event-id']) > 1
        ? rest
        : [{ event: 'row', data: { rowId: 1, note: 'é\n\nevent: done', pin: 'p' }, id: '7', retry: 1 }, 'bad'],
    )(app)
  })
  const browser = await launch()
  t.teardown(() => browser.close())
  const page = await browser.newPage()
  await page.goto(`${url}/page`)
  const seen = await page.evaluate(`new Promise((resolve) => {
    const [source, seen] = [new EventSource('/'), []]
    for (const name of ['row', 'error', 'done'])
      source.addEventListener(name, ({ data }) => data && seen.push([name, JSON.parse(data)]))
    source.addEventListener('done', () => resolve(seen, source.close()))
  })`)
  t.same(seen, [
    ['row', { row_id: 1, note: 'é\n\nevent: done' }],
    ['error', { message: 'the stream has failed' }],
    ['done', 'bye'],
  ])
  t.same(resumedAfter, [undefined, '7'])
  await rest.closed
})
