// Where a plain schema has no answer, or a worse one.
import { once } from 'node:events'
import { connect } from 'node:http2'
import formbody from '@fastify/formbody'
import multipart from '@fastify/multipart'
import swagger from '@fastify/swagger'
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import t from 'tap'
import structTags, { dto, slice } from '../../src/index.js'
import { int, route, serve, text } from '../support/server.js'
import { warned } from '../support/warnings.js'
import { FORM, bad, failure, good, posts, row, sent, typed } from './twins.js'

const Member = dto('Member', { name: text({ validate: 'required,min=3' }), pin: text({ openapi: 'writeOnly' }) })
const thrower = (error) => async () => Promise.reject(error)
const file = (type) => dto({ data: { type, body: 'file' } })

t.test('a route of a plugin that failed never runs bare', async (t) => {
  const app = await serve((app) => {
    app.register(async (scope) => {
      scope.post('/in', { schema: { input: Member } }, async () => row)
      scope.post('/out', { schema: { response: { 200: Member } } }, async () => row)
      throw new Error('no cache')
    })
    app.after((_error) => {})
  })
  for (const url of ['/in', '/out']) {
    // The oldest Fastify trips over such a route itself.
    const said = await app.inject({ method: 'POST', url }).then(
      ({ body }) => body,
      ({ stack }) => stack,
    )
    t.match(
      said,
      url === '/in'
        ? /"statusCode":500.*never put in place|preParsingHookRunner/
        : /^{"name":"ana"}$|preParsingHookRunner/,
    )
  }
})

t.test("an input outside the plugin's scope fails", async (t) => {
  const app = Fastify()
  app.register(
    async (scope) => (
      await scope.register(structTags),
      scope.get('/in', { schema: { input: Member } }, async () => 'ok')
    ),
  )
  app.register(async (scope) => scope.get('/out', { schema: { input: Member } }, async () => 'ok'))
  t.equal((await app.inject('/in?name=ana')).body, 'ok')
  t.match((await app.inject('/out')).json(), { statusCode: 500, message: /never saw it/ })
})

t.test('start-up stops where Fastify has moved', async (t) => {
  for (const name of [
    'hooks',
    'contentTypeParser',
    'acceptedHTTPMethods',
    'Reply',
    'replySerializerDefault',
    'schemaErrorFormatter',
  ]) {
    const app = Fastify()
    const key = Object.getOwnPropertySymbols(app).find(({ description }) => description === `fastify.${name}`)
    const moved = Object.defineProperty(Object.create(app), key, { value: undefined })
    await t.rejects(structTags(moved, {}), new RegExp(`cannot work with Fastify 5.*${name}`))
  }
})

t.test('a spread DTO is that DTO, with its description', async (t) => {
  const schema = {
    body: { ...Member, description: 'Who joins' },
    response: { 200: { ...Member, description: 'Who joined' }, 201: Type.Optional(slice(Member)) },
  }
  const send = await route(schema, { answer: (_, reply, { query }) => (query.all ? reply.code(201).send([row]) : row) })
  t.strictSame([(await send(bad)).faults, (await send(good)).body], [['/name min'], sent])
  t.equal((await send({ ...good, url: '/?all=1' })).body, `[${sent}]`)
  const { requestBody, responses } = send.app.swagger().paths['/'].post
  t.strictSame([requestBody.description, responses[200].description], ['Who joins', 'Who joined'])
})

t.test('any other copy stops start-up', async (t) => {
  const second = (await import('../../dist/index.js')).dto('Second', Member.fields)
  for (const [schema, message] of [
    [{ body: { ...Member, required: ['pin'] } }, /Member: a copy of a DTO cannot change "required"/],
    [{ body: { ...Member, fields: {} } }, /cannot change "fields"/],
    [{ response: { 200: structuredClone(Member) } }, /Member: the DTO at schema.response.200 is a clone/],
    [{ response: { 200: JSON.parse(JSON.stringify(slice(Member))) } }, /is a clone/],
    [
      { response: { 200: Type.Object({ m: Type.Optional(Member) }) } },
      /cannot stand at schema.response.200.properties.m/,
    ],
    [{ response: { 200: Member.fields } }, /wrap them in dto\(\)/],
    [{ input: Member.fields }, /wrap its fields in dto\(\)/],
    [{ input: second }, /Second: .* second copy/],
    [{ body: dto({ m: { type: Type.Object({ m: Type.Optional(Member) }) } }) }, /field m: .*DTO/],
  ]) {
    await t.rejects(route(schema), { name: 'TagError', message })
  }
  const shared = (app) =>
    app
      .addSchema({ ...Member, $id: 'member' })
      .get('/', { schema: { response: { 200: { $ref: 'member#' } } } }, () => row)
  await t.rejects(serve(shared), /a-copy-of-a-DTO/)
})

t.test('a hook cannot add a second DTO for one part', async (t) => {
  const setUp = (app) => app.addHook('onRoute', (route) => (route.schema = { ...route.schema, body: dto({}) }))
  await t.rejects(posts({ schema: { body: Member }, setUp }), /Member: an onRoute hook has added a second DTO/)
})

t.test('a thrown error', async (t) => {
  const Problem = dto({ message: text({ json: 'detail' }), name: text() })
  const Limited = dto({ wait: int({ schema: 'Retry-After,location=header' }), problem: { type: Problem, body: '' } })
  const read = ({ statusCode, headers, body }) => [
    statusCode,
    headers['content-type'].split(';')[0],
    headers['retry-after'],
    body,
  ]
  for (const [schema, expected, ...warnings] of [
    [
      Member,
      ['application/json', undefined, '{"statusCode":429,"error":"Too Many Requests","message":"PRIVATE"}'],
      /does not fit the DTO of status 429/,
    ],
    [Limited, ['application/json', '3', '{"detail":"PRIVATE"}']],
    [
      { content: { 'application/problem+json': { schema: Problem } } },
      ['application/problem+json', undefined, '{"detail":"PRIVATE"}'],
    ],
  ]) {
    const options = { schema: { response: { 429: schema } }, handler: thrower(failure(429, { wait: 3 })), read }
    t.strictSame(await warned(t, warnings, () => posts(options, {})), [[429, ...expected]])
  }
})

t.test('a refusal keeps its list under any schema, and through a handler that passes it on', async (t) => {
  const underContent = { content: { 'application/problem+json': { schema: { type: 'object' } } } }
  const errorHandler = (error, _request, reply) => reply.send(error)
  for (const response of [{ 400: dto({ message: text() }) }, { default: Member }, { '4xx': underContent }]) {
    t.strictSame((await (await route({ body: Member, response }, { errorHandler }))(bad)).faults, ['/name min'])
  }
})

t.test("under the app's reply serializer, reply.serialize still goes through the DTO", async (t) => {
  const app = await serve((app) => {
    app.get('/', { schema: { response: { 200: Member } } }, async (_, reply) => ({
      name: reply.serialize(row),
      pin: 'x',
    }))
    app.setReplySerializer((data) => JSON.stringify({ data }))
  })
  t.strictSame((await app.inject('/')).json(), { data: { name: sent } })
})

t.test('a file may be a web stream or a Blob, and onSend sees no DTO', async (t) => {
  for (const [type, make] of [
    ['stream', () => new Blob(['%PDF']).stream()],
    ['stream', () => new Blob(['%PDF'])],
    ['file', () => new File(['%PDF'], 'a.pdf')],
    ['[]byte', () => Buffer.from('%PDF')],
  ]) {
    const setUp = (app) =>
      app.addHook('onSend', async (_, reply, payload) => void reply.header('dto', 'data' in payload))
    const handler = (_request, reply) => reply.type('application/pdf').send({ data: make() })
    const read = ({ body, headers }) => [body, headers['content-type'], headers.dto]
    t.strictSame(await posts({ schema: { response: { 200: file(type) } }, setUp, handler, read }, {}), [
      ['%PDF', 'application/pdf', 'false'],
    ])
  }
})

t.test('what a parser leaves unparsed is read as without it', async (t) => {
  const form = { schema: { body: Member, consumes: [FORM] } }
  const bytes = { schema: { input: file('[]byte') }, handler: async ({ input }) => input.data }
  const stream = { schema: { input: file('stream') }, handler: async ({ input }) => input.data }
  for (const parser of [
    [{ parseAs: 'string' }, async (_request, body) => body],
    [{ parseAs: 'buffer' }, async (_request, body) => body],
    [async (_request, payload) => payload],
    [async () => undefined],
  ]) {
    const setUp = (app) => void app.addContentTypeParser('*', ...parser)
    const seen = [form, bytes, stream].map((options) => posts({ ...options, setUp }, typed(FORM, 'name=ana')))
    t.strictSame((await Promise.all(seen)).flat(), [sent, 'name=ana', 'name=ana'])
  }
  const setUp = (app) =>
    void app.addContentTypeParser('application/json', { parseAs: 'string' }, async (_, text) => JSON.parse(text))
  t.strictSame(await posts({ ...bytes, setUp }, typed('application/json', '[ 1 ]')), ['[ 1 ]'], 'a raw file stays raw')
  t.strictSame(
    await posts(
      { schema: { body: Member }, setUp },
      typed('application/json', ''),
      typed('application/json', JSON.stringify(sent)),
    ),
    [400, 400],
  )
})

t.test('a form is read as before beside @fastify/formbody and @fastify/multipart', async (t) => {
  const setUp = (app) => app.register(formbody).register(multipart, { attachFieldsToBody: true })
  const schema = { body: Member, consumes: [FORM, 'multipart/form-data'] }
  const part = '--b\r\nContent-Disposition: form-data; name="name"\r\n\r\nana\r\n--b--'
  const requests = [typed(`${FORM}; charset=iso-8859-1`, 'name=J%F6rg'), typed('multipart/form-data; boundary=b', part)]
  t.strictSame(await posts({ schema, setUp }, ...requests), ['{"name":"Jörg"}', sent])
})

t.test('a raw file needs neither a type nor a length', async (t) => {
  const declare = (app) => app.post('/', { schema: { input: file('[]byte') } }, async ({ input }) => input.data)
  t.equal((await (await serve(declare)).inject({ method: 'POST', url: '/', ...typed('', 'ab') })).body, 'ab')

  const app = await serve(declare, {}, { http2: true })
  const session = connect(await app.listen({ port: 0, host: '127.0.0.1' }))
  t.teardown(() => (session.destroy(), app.close()))
  t.equal((await session.request({ ':method': 'POST' }).end('ab').toArray()).join(), 'ab')
  const [head] = await once(session.request({ ':method': 'POST' }).end().resume(), 'response')
  t.equal(head[':status'], 400)
})

t.test('a DTO that only a swagger transform adds stops start-up', async (t) => {
  const Busy = dto('Busy', { retryIn: { type: 'int' } })
  const transform = ({ schema, url }) => ({ url, schema: { ...schema, response: { 503: Busy } } })
  const app = Fastify()
  await app.register(swagger, { openapi: {}, transform }).register(structTags)
  app.get('/', { schema: {} }, async () => 'ok')
  await t.rejects(app.ready(), /\/: a swagger transform has added a DTO/)
})

t.test("a nested object that the app's own form parser has made is checked as it is", async (t) => {
  const app = Fastify()
  await app.register(structTags)
  const type = 'application/x-www-form-urlencoded'
  app.addContentTypeParser(type, { parseAs: 'string' }, async (_request, city) => ({ home: { city } }))
  const body = dto({ home: { type: dto({ city: { type: 'string', validate: 'min=3' } }) } })
  app.post('/', { schema: { body, consumes: [type] } }, async (request) => request.body)
  const post = (payload) => app.inject({ method: 'POST', url: '/', headers: { 'content-type': type }, payload })
  t.same((await post('Oslo')).json(), { home: { city: 'Oslo' } })
  t.match((await post('O')).json().errors, [{ path: '/home/city', rule: 'min' }])
})
