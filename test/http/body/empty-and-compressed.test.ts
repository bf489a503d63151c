import { Readable, pipeline } from 'node:stream'
import { json as readJson } from 'node:stream/consumers'
import zlib from 'node:zlib'
import t from 'tap'
import { dto, ptr } from '../../../src/index.js'
import { int, route, serve, text } from '../../support/server.js'

const [JSON_TYPE, FORM, XML] = ['application/json', 'application/x-www-form-urlencoded', 'application/xml']
const MULTIPART = 'multipart/form-data; boundary=b'
const Note = dto('Note', { text: text() })

const FRAMINGS = {
  'no length': () => ({}),
  'length 0': () => ({ headers: { 'content-length': '0' } }),
  chunked: (chunks = []) => ({
    headers: { 'transfer-encoding': 'chunked' },
    payload: Readable.from(chunks, { objectMode: false }),
  }),
}
const post = (app, url, type, { headers, payload }) =>
  app.inject({ method: 'POST', url, headers: { 'content-type': type, ...headers }, payload })
const failure = (statusCode) => Object.assign(new Error('refused'), { statusCode })

const withParsers = () =>
  serve((app) => {
    app.addContentTypeParser('own/text', { parseAs: 'string' }, async (_request, body) => JSON.parse(body))
    app.addContentTypeParser('own/stream', async (_request, payload) => readJson(payload))
    app.addContentTypeParser('own/unread', (_request, _payload, done) => done(failure(422)))
    app.addContentTypeParser('own/signed', (_request, _payload, done) => done(failure(401)))
    app.post('/', { schema: { querystring: dto({ n: int({ default: '1' }) }) } }, async ({ query }) => query)
    app.post('/optional', { schema: { body: ptr(Note), consumes: ['own/stream'] } }, async ({ body }) => ({ body }))
  })

t.test('a route without a body takes an empty one of any type', async (t) => {
  const app = await withParsers()
  const types = [JSON_TYPE, FORM, MULTIPART, XML, 'text/plain', 'undefined', 'a/b, c/d', '']
  for (const [framing, frame] of Object.entries(FRAMINGS)) {
    for (const type of [...types, 'own/text', 'own/stream', 'own/unread']) {
      t.equal((await post(app, '/', type, frame())).body, '{"n":1}', `${type}, ${framing}`)
    }
    t.equal((await post(app, '/', 'own/signed', frame())).statusCode, 401, `a signature, ${framing}`)
    t.equal((await post(app, '/optional', 'own/stream', frame())).body, '{}', `an optional body, ${framing}`)
  }
})

t.test('a body that is not empty is judged as on any route', async (t) => {
  const app = await withParsers()
  for (const [type, payload, status] of [
    [JSON_TYPE, '{}', 200],
    [JSON_TYPE, '{', 400],
    [XML, '<a/>', 415],
    ['undefined', '{}', 415],
    ['own/stream', '{}', 200],
    ['own/stream', '{', 500],
    ['own/unread', '{}', 422],
  ]) {
    t.equal((await post(app, '/', type, { payload })).statusCode, status, `${type}: ${payload}`)
    t.equal((await post(app, '/', type, FRAMINGS.chunked([payload]))).statusCode, status, `${type}, chunked`)
  }
})

const CODINGS = {
  gzip: [zlib.gzipSync, zlib.createGunzip],
  deflate: [zlib.deflateSync, zlib.createInflate],
  br: [zlib.brotliCompressSync, zlib.createBrotliDecompress],
}
const BODIES = {
  [JSON_TYPE]: '{"text":"hello"}',
  [FORM]: 'text=hello',
  [XML]: '<a><text>hello</text></a>',
  [MULTIPART]: '--b\r\nContent-Disposition: form-data; name="text"\r\n\r\nhello\r\n--b--',
}

t.test('compressed bodies', async (t) => {
  const schema = { body: Note, consumes: Object.keys(BODIES) }
  const preParsing = async ({ headers }, _reply, payload) =>
    pipeline(payload, CODINGS[headers['content-encoding']][1](), () => {})
  const [hooked, bare] = [await route(schema, { preParsing }), await route(schema)]
  for (const [coding, [compress]] of Object.entries(CODINGS)) {
    for (const [type, body] of Object.entries(BODIES)) {
      const whole = compress(body)
      for (const [name, send, payload, statusCode, message] of [
        ['decompressed', hooked, whole, 200],
        ['cut short', hooked, whole.subarray(0, -5), 400, /cannot be decompressed/],
        ['never compressed', hooked, body, 400, /cannot be decompressed/],
        ['nothing decompresses it', bare, whole, 415, `compressed with ${coding}`],
        ['only the header is left', bare, body, 415, `compressed with ${coding}`],
      ]) {
        const response = await send({ headers: { 'content-type': type, 'content-encoding': coding }, payload })
        const expected = message ? { body: message } : { seen: { text: 'hello' } }
        const got = { statusCode: response.statusCode, body: response.body, seen: response.seen }
        t.match(got, { statusCode, ...expected }, `${coding}, ${type}: ${name}`)
      }
    }
  }
})

t.test("the app's parser may make a required body out of an empty one", async (t) => {
  const body = dto({ name: text({ validate: 'required' }) })
  const app = await serve((app) => {
    app.addContentTypeParser('application/json', { parseAs: 'string' }, async (_request, _text) => ({ name: 'ana' }))
    app.post('/', { schema: { body } }, async (request) => request.body)
  })
  const headers = { 'content-type': 'application/json', 'content-length': '0' }
  t.equal((await app.inject({ method: 'POST', url: '/', headers, payload: '' })).body, '{"name":"ana"}')
})
