import { AsyncLocalStorage } from 'node:async_hooks'
import { Readable } from 'node:stream'
import { createGunzip, gzipSync } from 'node:zlib'
import fastifyFormbody from '@fastify/formbody'
import t from 'tap'
import { dto, ptr } from '../../../src/index.js'
import { int, json, route, serve, text } from '../../support/server.js'

const FORM = 'application/x-www-form-urlencoded'
const Note = dto('Note', { note: text() })
const typed = (type, payload) => ({ headers: { 'content-type': type }, payload })

t.test('an empty body is one that was not sent, whatever its type', async (t) => {
  const needed = await route({ body: Note })
  const optional = await route({ input: dto({ note: { type: Note, body: 'structured,required=false' } }) })
  const empties = () => [
    {},
    typed('application/json', ''),
    typed('image/png', ''),
    typed('application/json', Readable.from([])),
    typed('text/plain', Readable.from([])),
  ]
  for (const request of empties()) {
    t.strictSame((await needed(request)).json().errors, [
      { in: 'body', path: '', rule: 'required', message: 'is required' },
    ])
  }
  for (const request of empties()) t.strictSame((await optional(request)).seen, {})
  t.equal((await (await route({ body: ptr(Note) }))(json('null'))).seen, null)
})

t.test('a wrong content type is a 415, and too much is a 413', async (t) => {
  const send = await route({ body: Note }, { bodyLimit: 20 })
  for (const request of [
    typed('text/plain', '{}'),
    typed(FORM, 'note=a'),
    typed('application/xml', '<a/>'),
    { payload: '{}' },
  ]) {
    t.equal((await send(request)).statusCode, 415)
  }
  const long = JSON.stringify({ note: 'x'.repeat(20) })
  for (const payload of [long, Readable.from([...long])]) {
    t.has((await send(typed('application/json', payload))).json(), { code: 'FST_ERR_CTP_BODY_TOO_LARGE' })
  }
})

t.test('a body in many small chunks arrives whole', async (t) => {
  const note = Array.from({ length: 700 }, (_, index) => `é${index}`).join()
  const bytes = [...Buffer.from(JSON.stringify({ note }))].map((byte) => Buffer.of(byte))
  t.strictSame((await (await route({ body: Note }))(typed('application/json', Readable.from(bytes)))).seen, { note })
})

t.test('broken JSON says where, and not what', async (t) => {
  const response = await (await route({ body: Note }))(json('{"note":"sesame",}'))
  t.match(response.json(), {
    code: 'FST_ERR_CTP_INVALID_JSON_BODY',
    errors: [{ in: 'body', message: /valid JSON.*position 17/ }],
  })
  t.notMatch(response.body, /sesame/)
})

t.test('text in any encoding is read rightly, or refused with the cause', async (t) => {
  const send = await route({ body: Note })
  const body = '{\r\n"note": "Zoë €"}'
  const [utf16, cp1252] = [Buffer.from(body, 'utf16le'), Buffer.from(body.replace('€', '\x80'), 'latin1')]
  const marked = Buffer.from(`\ufeff${body}`, 'utf16le')
  for (const [charset, payload] of [
    ['', `\ufeff${body}`],
    ['; Charset="UTF-8"', body],
    ['', marked],
    ['', Buffer.from(marked).swap16()],
    ['; charset=utf-16', utf16],
    ['; charset=windows-1252', cp1252],
  ]) {
    t.strictSame((await send(typed(`application/json${charset}`, payload))).seen, { note: 'Zoë €' }, charset)
  }

  for (const [charset, payload, statusCode, message] of [
    ['', cp1252, 400, /not valid UTF-8/],
    ['', utf16, 400, /UTF-16/],
    ['', Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), 400, /UTF-32/],
    ['; charset=iso-8859-1', body, 400, /looks like UTF-8/],
    ['; charset=klingon', body, 415, /charset/],
    ['', gzipSync(body), 415, /gzip/],
  ]) {
    t.match((await send(typed(`application/json${charset}`, payload))).json(), { statusCode, message })
  }
})

t.test('a URL-encoded form is text, in the names of a body', async (t) => {
  const body = dto({
    userName: text({ json: 'user', schema: 'login' }),
    keep: { type: 'bool', default: 'false' },
    ids: { type: '[]int', schema: 'ids,explode=false' },
    csrf: text({ json: '-', schema: 'csrf' }),
    place: { type: dto({ x: int() }) },
    size: { type: dto({ w: int() }), schema: 'size,style=deepObject' },
  })
  const send = await route({ body, consumes: [FORM] })
  t.strictSame((await send(typed(FORM, 'user=%E6%97%A5+本&ids=1,2&csrf=c&place={"x":1}&size[w]=2&other=%'))).seen, {
    userName: '日 本',
    keep: false,
    ids: [1, 2],
    csrf: 'c',
    place: { x: 1 },
    size: { w: 2 },
  })
  t.has((await send(typed(`${FORM}; charset=ISO-8859-1`, 'user=J%F6rg'))).seen, { userName: 'Jörg' })
  t.strictSame((await send(typed(FORM, 'user=J%F6rg&keep=1&keep=1&csrf=%&place={'))).faults, [
    '/user type',
    '/keep type',
    '/csrf type',
    '/place type',
  ])
  t.equal((await send(json({}))).statusCode, 415)
})

t.test('under content, each media type has its own schema', async (t) => {
  const content = {
    'application/merge-patch+json': { schema: Note },
    [FORM]: { schema: dto({ n: int() }) },
    'text/plain': { schema: { type: 'string', maxLength: 2 } },
  }
  const send = await route({ body: { content } })
  t.strictSame((await send(typed('application/merge-patch+json', '{"note":"a","n":1}'))).seen, { note: 'a' })
  t.strictSame((await send(typed(FORM, 'note=a&n=1'))).seen, { n: 1 })
  t.strictSame(
    [(await send(typed('text/plain', 'ab'))).seen, (await send(typed('text/plain', 'abc'))).statusCode],
    ['ab', 400],
  )
})

t.test("the app's own parsers and hooks keep working", async (t) => {
  const storage = new AsyncLocalStorage()
  const app = await serve(async (app) => {
    await app.register(fastifyFormbody)
    app.addHook('onRequest', (request, _reply, done) => storage.run(request.headers['content-type'], done))
    app.addHook('preParsing', async (request, _reply, payload) =>
      request.headers['content-encoding'] ? payload.pipe(createGunzip()) : payload,
    )
    app.addHook(
      'preValidation',
      async (request, reply) => void reply.header('seen-type', request.headers['content-type']),
    )
    app.addContentTypeParser('text/x-note', { parseAs: 'string' }, async (_request, note) => ({ note }))
    app.post('/', { schema: { body: Note } }, async (request) => [request.body.note, storage.getStore()])
    app.post('/plain', async (request) => request.body)
    app.register(async (scope) => {
      scope.addContentTypeParser('application/json', { parseAs: 'string' }, async (_request, note) => ({ note }))
      scope.post('/raw', { schema: { body: Note } }, async (request) => request.body)
    })
  })
  const post = (url, request) => app.inject({ method: 'POST', url, ...request })
  const zipped = await post('/', {
    headers: { 'content-type': 'application/json', 'content-encoding': 'gzip' },
    payload: gzipSync('{"note":"z"}'),
  })
  t.strictSame([zipped.json(), zipped.headers['seen-type']], [['z', 'application/json'], 'application/json'])
  t.strictSame((await post('/', typed('text/x-note', Readable.from(['h', 'i'])))).json(), ['hi', 'text/x-note'])
  t.strictSame((await post('/raw', json('[1]'))).json(), { note: '[1]' })
  t.equal((await post('/', typed(FORM, 'note=a'))).statusCode, 415)
  t.strictSame((await post('/plain', typed(FORM, 'note=a'))).json(), { note: 'a' })
})
