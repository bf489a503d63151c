import { AsyncLocalStorage } from 'node:async_hooks'
import { Readable } from 'node:stream'
import { createGunzip, gzipSync } from 'node:zlib'
import fastifyFormbody from '@fastify/formbody'
import t from 'tap'
import { dto, ptr, slice } from '../../../src/index.js'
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
    ['; profile="a;charset=x"', body],
    ['; charset=us-ascii', body],
    ['; charset=windows-1252', `\ufeff${body}`],
    ['', marked],
    ['', Buffer.from(marked).swap16()],
    ['; charset=utf-16', utf16],
    ['; charset=windows-1252', cp1252],
  ]) {
    t.strictSame((await send(typed(`application/json${charset}`, payload))).seen, { note: 'Zoë €' }, charset)
  }

  for (const [charset, payload, statusCode, message] of [
    ['', cp1252, 400, /not valid UTF-8/],
    ['', utf16, 400, /not valid UTF-8/],
    ['', Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), 400, /valid JSON/],
    ['; charset=klingon', body, 415, /charset/],
    ['', gzipSync(body), 400, /not valid UTF-8/],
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
  t.has((await send(typed(`${FORM}; charset=gbk`, 'user=%D0%BB%D0%BB'))).seen, { userName: '谢谢' })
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

t.test('an input that has no body refuses one, other than {}', async (t) => {
  const send = await route({ input: dto({ title: text() }) })
  for (const request of [...['{"title":"a"}', '[]', '0', 'false', 'null', '""'].map(json), typed('text/plain', 'a')]) {
    t.strictSame((await send(request)).json().errors, [
      { in: 'body', path: '', rule: 'type', message: 'must not be sent, as this route takes none' },
    ])
  }
  for (const request of [{}, json({}), json(''), typed('text/plain', ''), typed('text/plain', Readable.from([]))]) {
    t.strictSame((await send(request)).seen, {})
  }
})

t.test('a route without a bodyLimit has room for the max of its files', async (t) => {
  const serverOptions = { bodyLimit: 1000 }
  const form = (fields) => ({ type: dto(fields), body: 'multipart' })
  const file = (type, validate) => ({ type, validate })
  const long = 'a'.repeat(50_000)
  for (const [data, limit, bodyLimit] of [
    [
      form({ a: file('file', 'max=5000'), b: file('*file', 'omitempty,lte=300'), c: text({ validate: 'max=9' }) }),
      6300,
    ],
    [form({ a: file('[]file', 'max=3,dive,max=5000') }), 16_000],
    [form({ a: file('[]file', 'dive,max=5000'), b: file('[]file', 'max=3') }), 6000],
    [form({ a: file('[]byte', 'max=5000') }), 6000],
    [form({ a: file('[]file', 'lt=3,dive,max=5_000'), b: file('file', 'max=010') }), 11_008],
    [form({ rows: file(slice(dto({ a: file('file', 'max=5000') })), 'max=2') }), 11_000],
    [form({ a: file('file', 'max=5000') }), 2000, 2000],
    [{ ...file('[]byte', 'max=5000'), body: 'file' }, 6000],
  ]) {
    const send = await route({ input: dto({ data }) }, { serverOptions, bodyLimit })
    t.match((await send(typed('multipart/form-data; boundary=b', long))).json().message, `limit is ${limit} bytes`)
  }
  const send = await route({ input: dto({ data: form({ scan: file('file', 'max=5000000'), note: text() }) }) })
  const payload = new FormData()
  payload.set('scan', new Blob([Buffer.alloc(2e6)]), 'a')
  t.equal((await send({ payload })).seen.data.scan.size, 2e6)
  payload.set('note', 'a'.repeat(2e6))
  t.equal((await send({ payload })).statusCode, 413, 'text cannot take that room')
})

t.test('a media type that no parser reads stops start-up', async (t) => {
  await t.rejects(route({ body: Note, consumes: ['application/json', 'text/csv'] }), {
    name: 'TagError',
    message: /POST \/: consumes lists text\/csv, which no parser reads; call app.addContentTypeParser/,
  })
  const type = 'text/csv; header=absent'
  const app = await serve((app) => {
    app.post('/', { schema: { body: Note, consumes: [type] } }, async ({ body }) => body)
    app.addContentTypeParser(type, { parseAs: 'string' }, async (_request, note) => ({ note }))
  })
  t.strictSame((await app.inject({ method: 'POST', url: '/', ...typed(type, 'a') })).json(), { note: 'a' })
})

t.test(
  'a form parser is called only for a request, and one that replaces formbody in a scope is believed',
  async (t) => {
    const urls = []
    const app = await serve(async (app) => {
      await app.register(fastifyFormbody)
      app.register(async (scope) => {
        scope.removeContentTypeParser(FORM)
        scope.addContentTypeParser(FORM, { parseAs: 'buffer' }, (request, bytes, done) => {
          urls.push(request?.url)
          done(null, { note: `${bytes}` })
        })
        scope.post('/', { schema: { body: Note, consumes: [FORM] } }, async ({ body }) => body)
      })
    })
    t.strictSame((await app.inject({ method: 'POST', url: '/', ...typed(FORM, 'note=a') })).json(), { note: 'note=a' })
    t.strictSame(urls, ['/'])
  },
)
