import { Readable } from 'node:stream'
import t from 'tap'
import { dto } from '../../src/index.js'
import { int, respond, route, serve, text } from '../support/server.js'
import { warned } from '../support/warnings.js'

const User = dto('User', { userName: text({ json: 'name' }), pin: text({ openapi: 'writeOnly' }) })
const user = { userName: 'n', pin: 'p' }
const get = async (response, answer, settings = {}) =>
  (await route({ response }, { method: 'GET', answer: (_, reply) => answer(reply), ...settings }))()

t.test('the status picks the DTO: exact, then its class, then default', async (t) => {
  const named = (name) => dto({ userName: text({ json: name }) })
  const response = {
    200: named('exact'),
    202: { type: 'object', properties: { userName: { type: 'string' } } },
    '2XX': named('class'),
    default: named('rest'),
  }
  for (const [code, key] of [
    [200, 'exact'],
    [201, 'class'],
    [202, 'userName'],
    [404, 'rest'],
  ]) {
    t.strictSame((await get(response, (reply) => reply.code(code).send(user))).json(), { [key]: 'n' })
  }
  const undeclared = () => get({ 200: User }, (reply) => reply.code(201).send(user))
  t.strictSame((await warned(t, [/a 2xx status, which has no schema/], undeclared)).json(), user)
})

t.test('strings, Buffers and streams go out as Fastify sends them', async (t) => {
  for (const payload of ['raw', Buffer.from('raw'), Readable.from(['raw'])]) {
    t.equal((await get({ 200: User }, () => payload)).body, 'raw')
  }
})

t.test('under content the type picks the DTO, and no type leaks a private field', async (t) => {
  const response = {
    200: {
      content: {
        'application/v1+json': { schema: User },
        'application/v2+json': { schema: dto({ userName: text() }) },
      },
    },
  }
  t.strictSame((await get(response, (reply) => reply.type('application/v2+json').send(user))).json(), { userName: 'n' })
  t.match(await get(response, () => user), {
    body: '{"name":"n"}',
    headers: { 'content-type': /^application\/v1\+json/ },
  })
})

t.test("an app's serializer gets the value as it would travel", async (t) => {
  const app = await serve((app) => {
    app.setReplySerializer((data) => JSON.stringify({ data }))
    app.get('/', { schema: { response: { 200: User } } }, async () => user)
    app.get('/own', { schema: { response: { 200: User } } }, (_request, reply) =>
      reply
        .type('text/csv')
        .serializer((row) => Object.entries(row).join())
        .send(user),
    )
  })
  t.strictSame((await app.inject('/')).json(), { data: { name: 'n' } })
  t.equal((await app.inject('/own')).body, 'name,n')
})

t.test('reply.serialize goes through the DTO too', async (t) => {
  t.equal((await get({ 200: User }, (reply) => `data: ${reply.serialize(user)}`)).body, 'data: {"name":"n"}')
  const undeclared = () => get({ 200: User }, (reply) => reply.code(201).serialize({ a: 1 }))
  t.equal((await warned(t, [/a 2xx status, which has no schema/], undeclared)).body, '{"a":1}')
})

t.test('hooks see field names, and the error handler answers for a broken value', async (t) => {
  const preSerialization = async (_request, _reply, value) => ({ userName: value.userName.toUpperCase() })
  t.strictSame((await get({ 200: User }, () => user, { preSerialization })).json(), { name: 'N' })
  const errorHandler = (error, _request, reply) => reply.code(500).send({ why: error.message })
  t.strictSame((await get({ 200: User }, () => ({ userName: 1 }), { errorHandler })).json(), {
    why: 'User: field userName must be a string, but userName is a number',
  })
})

t.test('a broken response is logged', async (t) => {
  const lines = []
  await get({ 200: User }, () => [], {
    serverOptions: { logger: { level: 'error', stream: { write: (line) => lines.push(JSON.parse(line).msg) } } },
  })
  t.strictSame(lines, ['User must be an object, but it is an array'])
})

const header = (type, name, options = '') => ({ type, schema: `${name},location=header${options}` })
const Page = {
  total: header('int', 'X-Total', ',required'),
  ids: header('[]int', 'X-Ids'),
  range: header(dto({ from: int() }), 'X-Range', ',explode'),
  note: { ...header('string', 'X-Note'), json: '-' },
  cookies: header('[]string', 'Set-Cookie'),
  user: { type: User, body: 'structured,required=false' },
}

t.test('header fields beside a body field are sent as headers', async (t) => {
  const response = await respond(Page, {
    total: 0,
    ids: [1, 2],
    range: { from: 3 },
    note: 'a',
    cookies: ['a=1', 'b=2'],
    user,
  })
  t.has(response.headers, {
    'x-total': '0',
    'x-ids': '1,2',
    'x-range': 'from=3',
    'x-note': 'a',
    'set-cookie': ['a=1', 'b=2'],
  })
  t.strictSame(response.json(), { name: 'n' })
  t.has(await respond(Page, { total: 1 }), {
    statusCode: 200,
    body: '',
    headers: { 'x-total': '1', 'content-type': undefined },
  })
})

t.test('a header that is missing, or would break out of its line, is a 500 with none of the others', async (t) => {
  for (const value of [
    { ids: [1] },
    { total: 1, ids: [1], note: 'a\r\nSet-Cookie: x=1' },
    { total: 1, ids: [1], user: 5 },
  ]) {
    t.has(await respond(Page, value), { statusCode: 500, headers: { 'x-ids': undefined, 'set-cookie': undefined } })
  }
})

t.test('a file body goes out as bytes, under the type that was chosen', async (t) => {
  const Download = (type) => dto({ name: header('string', 'X-Name'), data: { type, body: 'file' } })
  t.has(await get({ 200: Download('[]byte') }, () => ({ name: 'f', data: Buffer.from('ab') })), {
    body: 'ab',
    headers: { 'x-name': 'f', 'content-type': 'application/octet-stream' },
  })
  t.has(
    await get({ 200: Download('stream') }, (reply) =>
      reply.type('image/png').send({ name: 'f', data: Readable.from(['ab']) }),
    ),
    { body: 'ab', headers: { 'x-name': 'f', 'content-type': 'image/png' } },
  )
})

t.test('HEAD gets the headers of its GET', async (t) => {
  const send = await route({ response: { 200: dto(Page) } }, { method: 'GET', answer: () => ({ total: 2, user }) })
  t.has(await send({ method: 'HEAD' }), { body: '', headers: { 'x-total': '2', 'content-length': '12' } })
})

t.test('a file is documented as bytes, and what is no file is a 500', async (t) => {
  const Download = dto({ content: { type: 'stream', body: 'file' } })
  const send = await route({ response: { 200: Download } }, { answer: () => ({ content: 5 }) })
  t.strictSame(Object.keys(send.app.swagger().paths['/'].post.responses[200].content), ['application/octet-stream'])
  t.equal((await send()).statusCode, 500)
})
