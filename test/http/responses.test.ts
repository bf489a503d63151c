import { Readable } from 'node:stream'
import t from 'tap'
import { dto, enumOf, lines, ptr } from '../../src/index.js'
import { int, respond, route, serve, text } from '../support/server.js'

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
})

const failure = ({ statusCode, body }) => `${statusCode} ${JSON.parse(body).message}`

t.test("a route's one success status is the default", async (t) => {
  t.has(await get({ 201: User, 404: User, default: dto({}) }, () => user), { statusCode: 201, body: '{"name":"n"}' })
  t.equal((await get({ 204: dto({}) }, (reply) => reply.send())).statusCode, 204)
  t.equal((await get({ 201: User }, (reply) => reply.redirect('/there'))).statusCode, 302)
  t.equal((await get({ 201: User }, (reply) => reply.code(404).send(user))).statusCode, 404)
  t.match(failure(await get({ 201: User }, () => ({ ...user, userName: null }))), /^500 .*userName is null/)
  const errorHandler = (error) => ({ userName: error.message })
  t.equal((await get({ 201: User }, () => 5, { errorHandler })).statusCode, 500, 'a failure is never a 201')
})

t.test('a value under another success status is a 500', async (t) => {
  for (const value of [user, [user], null, 'n', Readable.from([user])]) {
    const response = await get({ 200: User }, (reply) => reply.code(201).send(value))
    t.match(failure(response), /^500 status 201 has no schema; declare the status/)
  }
  t.match(failure(await get({ 201: User, 202: User }, () => user)), /^500 status 200 .* 201 or 202$/)
  t.match(failure(await get({ 201: User }, (reply) => reply.code(200).send(user))), /^500 status 200/)
  t.has(await get({ 200: User }, (reply) => reply.code(202).send()), { statusCode: 202, body: '' })
})

t.test('text and bytes are values, unless they are labelled', async (t) => {
  const bytes = () => Buffer.from('raw')
  for (const make of [
    () => 'raw',
    bytes,
    () => new Uint8Array(bytes()),
    () => Readable.from(['raw']),
    () => Readable.from([bytes()], { objectMode: false }),
    () => new Blob(['raw']).stream(),
    (status) => new Response(bytes(), { status }),
  ]) {
    t.match(failure(await get({ 200: User }, () => make())), /^500 (?!.*raw)/)
    t.equal((await get({ 200: User }, (reply) => reply.type('text/csv').send(make()))).body, 'raw')
    t.equal((await get({ 200: User }, (reply) => reply.code(404).send(make(404)))).body, 'raw')
    t.match(await get({ 200: { content: { 'text/csv': { schema: User } } } }, () => make()), {
      body: 'raw',
      headers: { 'content-type': /^text\/csv/ },
    })
  }
  t.match(await get({ 200: enumOf('State', ['up']) }, () => 'up'), {
    body: '"up"',
    headers: { 'content-type': /json/ },
  })
})

t.test('a stream of objects where there is no list is a 500', async (t) => {
  const File = dto({ file: { type: 'file', body: 'file' } })
  for (const [response, answer] of [
    [{ 200: User }, () => Readable.from([user])],
    [{ 200: User }, () => Readable.toWeb(Readable.from([user]))],
    [{ 200: User }, (reply) => reply.type('text/csv').send(Readable.from([user]))],
    [{ 200: User }, (reply) => reply.code(404).send(Readable.from([user]))],
    [{ 200: File }, () => ({ file: Readable.from([user]) })],
  ]) {
    t.match(failure(await get(response, answer)), /^500 .*stream/)
  }
})

t.test('an object is not sent as JSON where only another type is documented', async (t) => {
  const csv = { 200: { content: { 'text/csv': { schema: User } } } }
  t.match(failure(await get(csv, () => user)), /^500 a value cannot be written as text\/csv/)
  t.match(failure(await get(csv, (reply) => reply.type('application/json').send(user))), /^500 .* text\/csv/)
  t.match(await get(csv, (reply) => reply.serializer((sent) => Object.values(sent).join()).send(user)), {
    body: /^n$/,
    headers: { 'content-type': 'text/csv' },
  })
  await t.rejects(route({ produces: ['text/csv'], response: { 200: lines(User) } }), /JSON Lines, not as text\/csv/)
})

t.test('a File keeps its type and name, unless the route or the handler says otherwise', async (t) => {
  const Download = dto({ slip: { type: 'file', body: 'file' } })
  async function described(slip, schema, prepare) {
    const answer = (_, reply) => (
      prepare?.(reply),
      new (class {
        get slip() {
          return slip
        }
      })()
    )
    const { headers } = await (await route({ ...schema, response: { 200: Download } }, { answer }))()
    return [headers['content-type'], headers['content-disposition']]
  }
  const png = (name) => new File(['x'], name, { type: 'image/png' })
  const named = 'attachment; filename="a.png"'
  t.strictSame(await described(png('a.png')), ['image/png', named])
  t.strictSame(await described(png('é"\r\n(.png')), [
    'image/png',
    `attachment; filename="____(.png"; filename*=UTF-8''%C3%A9%22%0D%0A%28.png`,
  ])
  t.strictSame(await described(png('a.png'), { produces: ['image/jpeg', 'image/png'] }), ['image/png', named])
  t.strictSame(await described(png('a.png'), { produces: ['text/plain'] }), ['text/plain', named])
  t.strictSame(
    await described(png('a.png'), {}, (reply) => reply.type('a/b').header('content-disposition', 'inline')),
    ['a/b', 'inline'],
  )
  t.strictSame(await described(new Blob(['<p>'], { type: 'text/html' })), ['application/octet-stream', undefined])
})

t.test('the holder of a body is read as any object is', async (t) => {
  const Page = dto({ allUsers: { type: ptr(User), json: 'all_users', body: 'structured' } })
  const masked = { allUsers: user, toJSON: () => ({ allUsers: { userName: '*' } }) }
  t.equal((await get({ 200: Page }, () => masked)).body, '{"name":"*"}')
  t.match(failure(await get({ 200: Page }, () => ({ all_users: user }))), /^500 .*field allUsers/)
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
  for (const type of ['application/v3+json', 'application/json']) {
    t.match(
      failure(await get(response, (reply) => reply.type(type).send(user))),
      /^500 .*no DTO for the reply's content type/,
    )
  }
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
  t.equal(
    (await get({ 200: User }, (reply) => reply.type('text/plain').send(`data: ${reply.serialize(user)}`))).body,
    'data: {"name":"n"}',
  )
  t.has(await get({ 201: User }, (reply) => reply.serialize(user)), { statusCode: 201, body: '{"name":"n"}' })
  t.match(
    failure(await get({ 200: User }, (reply) => reply.code(201).serialize(user))),
    /^500 status 201 has no schema/,
  )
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
