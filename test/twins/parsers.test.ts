import { once } from 'node:events'
import { connect } from 'node:http2'
import { Readable } from 'node:stream'
import { createGunzip, gzipSync } from 'node:zlib'
import formbody from '@fastify/formbody'
import { serve } from '../support/server.js'
import { warningsOf } from '../support/warnings.js'
import { FORM, failure, posts, sent, twins, typed } from './twins.js'

const JSON_TYPE = 'application/json'
const SIGNED = { signature: 'yes' }

/** The three ways to write a parser. Each takes the whole body for the name, if the request is signed. */
const verdict = ({ headers }, body) => (headers.signature ? { name: String(body) } : Promise.reject(failure(401)))
const STYLES = {
  'as a string': [{ parseAs: 'string' }, async (request, body) => verdict(request, body)],
  'as a buffer': [
    { parseAs: 'buffer' },
    (request, body, done) => void Promise.resolve(verdict(request, body)).then((value) => done(null, value), done),
  ],
  'as a stream': [{}, async (request, payload) => verdict(request, (await payload.toArray()).join(''))],
}

twins([
  ...[
    [JSON_TYPE, JSON_TYPE],
    [FORM, FORM],
    ['multipart/form-data', 'multipart/form-data'],
    ['text/plain', 'text/plain'],
    [/^application\/.*json/, 'application/v1+json'],
    [/^application\/x-/, FORM],
    ['*', JSON_TYPE],
    ['*', FORM],
  ].flatMap(([pattern, type]) =>
    Object.entries(STYLES).flatMap(([style, parser]) =>
      [[type], undefined].map((consumes) => [
        `a parser for ${pattern} reads ${type} ${style}, ${consumes ? '' : 'not '}listed`,
        [401, 401, sent, 400],
        ({ Member }) => {
          function setUp(app) {
            app.removeAllContentTypeParsers()
            app.addContentTypeParser(pattern, ...parser)
          }
          const requests = [typed(type, 'ana'), typed(type, ''), typed(type, 'ana', SIGNED), typed(type, 'a', SIGNED)]
          return posts({ schema: { body: Member, consumes }, setUp }, ...requests)
        },
      ]),
    ),
  ),
  [
    'a parser that is added after the route',
    401,
    async ({ Member }) => {
      const app = await serve((app) => {
        app.post('/', { schema: { body: Member } }, async () => 'ok')
        app.addContentTypeParser(JSON_TYPE, ...STYLES['as a string'])
      })
      return (await app.inject({ method: 'POST', url: '/', ...typed(JSON_TYPE, sent) })).statusCode
    },
  ],
  [
    'a scope replaces the parser of @fastify/formbody',
    [200, 401],
    async ({ Member }) => {
      const declare = (scope) => scope.post('/', { schema: { body: Member, consumes: [FORM] } }, async () => 'ok')
      const app = await serve(async (app) => {
        await app.register(formbody)
        declare(app)
        async function signed(scope) {
          scope.removeContentTypeParser(FORM)
          declare(scope.addContentTypeParser(FORM, ...STYLES['as a string']))
        }
        app.register(signed, { prefix: '/signed' })
      })
      const post = async (url) => (await app.inject({ method: 'POST', url, ...typed(FORM, 'name=ana') })).statusCode
      return [await post('/'), await post('/signed')]
    },
  ],
  [
    "a parser's own bodyLimit, and the route's over it",
    [[413], [sent]],
    ({ Member }) => {
      const setUp = (app) =>
        void app.addContentTypeParser(JSON_TYPE, { parseAs: 'string', bodyLimit: 5 }, async (_, text) =>
          JSON.parse(text),
        )
      const post = (bodyLimit) => posts({ schema: { body: Member }, setUp, bodyLimit }, typed(JSON_TYPE, sent))
      return Promise.all([post(undefined), post(50)])
    },
  ],
  ...[
    ['error', 400],
    ['remove', sent],
  ].map(([onProtoPoisoning, expected]) => [
    `onProtoPoisoning: ${onProtoPoisoning}`,
    [expected],
    ({ Member }) =>
      posts(
        { schema: { body: Member }, server: { onProtoPoisoning } },
        typed(JSON_TYPE, '{"name":"ana","__proto__":{}}'),
      ),
  ]),
  [
    'a preParsing hook decompresses, and the limit holds for what comes out',
    [sent, 413, 400],
    ({ Member }) => {
      async function preParsing(request, _reply, payload) {
        const receivedEncodedLength = Number(request.headers['content-length'])
        return Object.assign(payload.pipe(createGunzip()), { receivedEncodedLength })
      }
      const bodies = [gzipSync(sent), gzipSync(sent + ' '.repeat(999)), 'not gzip']
      return posts(
        { schema: { body: Member }, preParsing, bodyLimit: 99 },
        ...bodies.map((body) => typed(JSON_TYPE, body)),
      )
    },
  ],
  [
    'chunks, a charset, and types that nothing parses',
    [sent, sent, 415, 415],
    ({ Member }) =>
      posts(
        { schema: { body: Member } },
        typed(JSON_TYPE, Readable.from([...sent])),
        typed('application/json; charset=UTF-8', sent),
        typed('image/png', sent),
        { payload: sent },
      ),
  ],
  [
    'HTTP/2 without a length',
    [200, 400, 400, 413],
    async ({ Member }) => {
      const declare = (app) => app.post('/', { schema: { body: Member }, bodyLimit: 99 }, async () => 'ok')
      const app = await serve(declare, {}, { http2: true })
      const session = connect(await app.listen({ port: 0, host: '127.0.0.1' }))
      const statuses = []
      // Fastify sends `connection: close` with a 413. Node drops it from HTTP/2, and warns once in a process.
      await warningsOf(async () => {
        for (const body of [sent, '{}', '', ' '.repeat(100)]) {
          const stream = session.request({ ':method': 'POST', 'content-type': JSON_TYPE }).end(body).resume()
          statuses.push((await once(stream, 'response'))[0][':status'])
        }
      }, 'UnsupportedWarning')
      session.destroy()
      await app.close()
      return statuses
    },
  ],
])
