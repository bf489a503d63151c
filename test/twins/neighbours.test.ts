// Each row has the real plugin.
import { PassThrough } from 'node:stream'
import { gzipSync } from 'node:zlib'
import compress from '@fastify/compress'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import replyFrom from '@fastify/reply-from'
import responseValidation from '@fastify/response-validation'
import Fastify from 'fastify'
import t from 'tap'
import structTags, { dto, ptr } from '../../src/index.js'
import { int, route, serve, text } from '../support/server.js'
import { FORM, bad, good, outcome, posts, row, sent, twins, typed } from './twins.js'

const JSON_TYPE = 'application/json'
const closed = { type: 'object', additionalProperties: false, properties: { code: { type: 'string' } } }

/** Registers a plugin under other names for its functions, as a minifier would leave it. */
function minified(app, plugin, options) {
  const add = app.addContentTypeParser
  app.addContentTypeParser = function (...given) {
    Object.defineProperty(given.at(-1), 'name', { value: 'e' })
    return add.apply(this, given)
  }
  return app.register(plugin, options)
}

twins([
  ...['before', 'after'].flatMap((order) =>
    [
      ['a plain default', (Member) => ({ 200: Member, default: closed }), {}],
      ['a plain 2xx', (Member) => ({ 200: Member, '2xx': closed }), {}],
      ['a check of the status', (Member) => ({ 200: Member }), { responseStatusCodeValidation: true }],
      [
        'a plain media type',
        (Member) => ({ 200: { content: { [JSON_TYPE]: { schema: Member }, 'text/x': { schema: closed } } } }),
        {},
      ],
    ].map(([beside, responseOf, options]) => [
      `@fastify/response-validation, ${order} the plugin, with ${beside}`,
      [sent, true],
      async ({ Member }) => {
        const app = Fastify()
        const plugins = [
          [responseValidation, options],
          [structTags, { docs: false }],
        ]
        for (const plugin of order === 'before' ? plugins : plugins.reverse()) await app.register(...plugin)
        app.get('/', { schema: { response: responseOf(Member) } }, async () => ({ ...row }))
        return [(await app.inject('/')).body, !JSON.stringify(app.swagger()).includes('anyOf')]
      },
    ]),
  ),
  [
    "@fastify/formbody's bodyLimit, and the route's above it",
    [sent, 413, sent],
    async ({ Member }) => {
      const options = {
        schema: { body: Member, consumes: [FORM] },
        setUp: (app) => app.register(formbody, { bodyLimit: 10 }),
      }
      const [short, long] = [typed(FORM, 'name=ana'), typed(FORM, 'name=%61%6e%61')]
      return [...(await posts(options, short, long)), ...(await posts({ ...options, bodyLimit: 99 }, long))]
    },
  ],
  [
    "a parser of the app's own in the place of @fastify/formbody's",
    [403, sent],
    ({ Member }) => {
      async function setUp(app) {
        await app.register(formbody)
        app.removeContentTypeParser(FORM)
        app.addContentTypeParser(FORM, { parseAs: 'buffer' }, function contentParser({ headers }, body, done) {
          done(
            headers.signature ? null : Object.assign(new Error(), { statusCode: 403 }),
            Object.fromEntries(new URLSearchParams(`${body}`)),
          )
        })
      }
      return posts(
        { schema: { body: Member, consumes: [FORM] }, setUp },
        typed(FORM, 'name=ana'),
        typed(FORM, 'name=ana', { signature: '1' }),
      )
    },
  ],
  [
    'a content-length that is wrong',
    Array(2).fill([400, 'FST_ERR_CTP_INVALID_CONTENT_LENGTH']),
    ({ Member }) => {
      const read = (response) => [response.statusCode, response.json().code]
      return posts(
        { schema: { body: Member }, read },
        ...['5', '90'].map((size) => typed(JSON_TYPE, sent, { 'content-length': size })),
      )
    },
  ],
  [
    '@fastify/compress, with a request that is compressed or broken',
    [sent, 400],
    ({ Member }) => {
      const zipped = (bytes) => typed(JSON_TYPE, bytes, { 'content-encoding': 'gzip' })
      return posts(
        { schema: { body: Member }, setUp: (app) => app.register(compress) },
        zipped(gzipSync(sent)),
        zipped(sent),
      )
    },
  ],
  ...['GET', 'SEARCH'].map((method) => [
    `addHttpMethod gives ${method} a body`,
    [sent, 400],
    async ({ Member }) => {
      const app = await serve((app) => {
        app.addHttpMethod(method, { hasBody: true, overrideExisting: true })
        app.route({
          method,
          url: '/',
          exposeHeadRoute: false,
          schema: { body: Member },
          handler: async ({ body }) => body,
        })
      })
      return Promise.all(
        [good, bad].map(async (request) => outcome(await app.inject({ method, url: '/', ...request }))),
      )
    },
  ]),
  [
    "a group's hook reads the path parameter of its prefix",
    ['east', '{"site":"east","key":"a"}'],
    async ({ Key }) => {
      let site
      async function group(scope) {
        scope.addHook('preHandler', async ({ params }) => void (site = params.site))
        scope.get('/:key', { schema: { params: Key } }, async ({ params }) => params)
      }
      const { body } = await (await serve((app) => app.register(group, { prefix: '/:site' }))).inject('/east/a')
      return [site, body]
    },
  ],
  [
    '@fastify/reply-from forwards the checked body',
    [sent, 400],
    async ({ Member }) => {
      const upstream = Fastify().post('/', async ({ body }) => body)
      const base = await upstream.listen({ port: 0, host: '127.0.0.1' })
      const app = await serve(async (app) => {
        await app.register(replyFrom, { base, destroyAgent: true })
        app.post('/', { schema: { body: Member } }, (_, reply) => reply.from('/'))
      })
      const outcomes = []
      for (const request of [good, bad]) {
        outcomes.push(outcome(await app.inject({ method: 'POST', url: '/', ...request })))
      }
      await Promise.all([app.close(), upstream.close()])
      return outcomes
    },
  ],
])

t.test('with an input, @fastify/reply-from forwards wire names', async (t) => {
  const upstream = Fastify().post('/', async ({ body }) => body)
  const base = await upstream.listen({ port: 0, host: '127.0.0.1' })
  const User = dto({ userName: text({ json: 'user_name' }) })
  const app = await serve(async (app) => {
    await app.register(replyFrom, { base, destroyAgent: true })
    const schemas = { '/body': { body: User }, '/input': { input: dto({ user: { type: User, body: 'structured' } }) } }
    for (const [url, schema] of Object.entries(schemas)) app.post(url, { schema }, (_, reply) => reply.from('/'))
  })
  const post = async (url) => (await app.inject({ method: 'POST', url, payload: { user_name: 'ana' } })).json()
  t.strictSame([await post('/input'), await post('/body')], [{ user_name: 'ana' }, { userName: 'ana' }])
  await Promise.all([app.close(), upstream.close()])
})

t.test('a parser is not known by its name', async (t) => {
  const form = new FormData()
  form.set('name', 'é')
  for (const options of [{}, { attachFieldsToBody: true }]) {
    const setUp = async (app) => minified(await minified(app, formbody), multipart, options)
    const schema = { body: dto({ name: text() }), consumes: [FORM, 'multipart/form-data'] }
    const requests = [typed(`${FORM}; charset=latin1`, 'name=%E9'), typed(FORM, 'name=%E9'), { payload: form }]
    t.strictSame(await posts({ schema, setUp }, ...requests), ['{"name":"é"}', 400, '{"name":"é"}'])
  }
})

t.test('a path parameter that no field reads is not refused, and passes for no field', async (t) => {
  const params = dto({
    _: { openapi: 'additionalProperties=false' },
    id: int({ schema: 'bin' }),
    site: int({ schema: '-' }),
  })
  t.strictSame((await (await route({ params }, { url: '/:org/:site/:id/:bin' }))({ url: '/a/b/c/4' })).seen, {
    org: 'a',
    id: 4,
  })
})

t.test('a method that has no body cannot have one in its input', async (t) => {
  const input = dto({ note: { type: 'string', body: 'structured' } })
  const declare = (app) =>
    app.addHttpMethod('PURGE').route({ method: 'PURGE', url: '/', schema: { input }, handler: async () => '' })
  await t.rejects(serve(declare), /PURGE \/ cannot have a body/)
})

t.test('an empty form is a form with no fields, unless the body is optional', async (t) => {
  const News = dto({ news: { type: 'bool', default: 'false' } })
  for (const setUp of [undefined, (app) => app.register(formbody)]) {
    const post = async (body) => (await posts({ schema: { body, consumes: [FORM] }, setUp }, typed(FORM, '')))[0]
    t.strictSame(
      [await post(News), await post(ptr(News)), await post(dto({ name: text({ validate: 'required' }) }))],
      ['{"news":false}', '', 400],
    )
  }
})

t.test('an unknown error while a body is read is a logged 500', async (t) => {
  const lines = []
  const serverOptions = { logger: { level: 'error', stream: { write: (line) => lines.push(JSON.parse(line)) } } }
  const preParsing = async () => {
    const stream = new PassThrough()
    setImmediate(() => stream.destroy(new Error('the key store is down')))
    return stream
  }
  const send = await route({ body: dto({}) }, { preParsing, serverOptions })
  t.equal((await send(good)).statusCode, 500)
  t.match(lines, [{ err: { message: 'the key store is down' } }])
})
