import t from 'tap'
import { dto, ptr, slice } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { int, route, text } from '../support/server.js'
import { warned } from '../support/warnings.js'

const JSON_TYPE = 'application/json; charset=utf-8'
const header = (tags = {}) => text({ schema: 'X-Mark,location=header', ...tags })
const Marked = dto({ mark: header({ validate: 'required,max=3' }) })
const User = dto('User', {
  _: { doc: 'A user' },
  mark: header({ validate: 'max=3' }),
  userName: text({ json: 'user_name', validate: 'min=2' }),
  password: text({ openapi: 'writeOnly' }),
})
const ana = { mark: 'a', userName: 'ana', password: 'secret' }

const answering = (status, type, answer, options = {}) =>
  route({ response: { [status]: type } }, { method: 'GET', options, answer: (_, reply) => answer(reply.code(status)) })
const seen = ({ statusCode, headers, body }) => [statusCode, headers['x-mark'], headers['content-type'], body]

t.test('a header field needs no body field', async (t) => {
  for (const [name, status, type, value, expected] of [
    ['alone', 200, Marked, ana, ['a', undefined, '']],
    ['in a 204', 204, Marked, ana, ['a', undefined, '']],
    ['beside a body', 201, User, ana, ['a', JSON_TYPE, '{"user_name":"ana"}']],
    ['absent', 200, User, {}, [undefined, JSON_TYPE, '{}']],
    ['behind a pointer', 200, ptr(User), ana, ['a', JSON_TYPE, '{"user_name":"ana"}']],
    ['of a null', 200, ptr(User), null, [undefined, JSON_TYPE, 'null']],
    ['kept out of JSON', 200, dto({ mark: header({ json: '-' }) }), ana, ['a', undefined, '']],
    ['with omitempty', 200, dto({ mark: header({ json: ',omitempty' }) }), ana, ['a', undefined, '']],
    ['writeOnly', 200, dto({ mark: header({ openapi: 'writeOnly' }) }), ana, [undefined, undefined, '']],
    ['with a JSON name', 200, dto({ mark: header({ json: 'm' }) }), ana, [undefined, JSON_TYPE, '{"m":"a"}']],
    ['in an item', 200, slice(Marked), [ana], [undefined, JSON_TYPE, '[{"X-Mark":"a"}]']],
    ['an array', 200, dto({ mark: header({ type: '[]int' }) }), { mark: [1, 2] }, ['1,2', undefined, '']],
  ]) {
    const send = await answering(status, type, () => value)
    t.strictSame(seen(await send()), [status, ...expected], name)
    t.strictSame(seen(await send({ method: 'HEAD' })), [status, ...expected.slice(0, 2), ''], `${name}, HEAD`)
  }
})

t.test('a redirect has its Location, and no body', async (t) => {
  const Moved = dto({ to: text({ schema: 'Location,location=header', validate: 'required' }) })
  for (const answer of [() => ({ to: '/new' }), (reply) => reply.redirect('/new')]) {
    const { statusCode, headers, body } = await (await answering(302, Moved, answer))()
    t.strictSame([statusCode, headers.location, headers['content-length'], body], [302, '/new', '0', ''])
  }
})

t.test('a value that does not fit is a 500, with none of its headers', async (t) => {
  const checked = { validateResponses: true }
  for (const [type, value, options, message] of [
    [Marked, {}, {}, /mark.* required/],
    [Marked, { mark: 'a\nb' }, {}, /Invalid character in header/],
    [Marked, { mark: 'long' }, checked, /X-Mark must have at most 3/],
    [User, { ...ana, userName: 1 }, {}, /userName/],
    [User, { ...ana, mark: 'long' }, checked, /X-Mark must have at most 3/],
    [User, { ...ana, userName: 'a' }, checked, /user_name must have at least 2/],
  ]) {
    const response = await (await answering(200, type, () => value, options))()
    t.strictSame(seen(response).slice(0, 2), [500, undefined])
    t.match(response.json().message, message)
  }
  t.equal((await (await answering(200, User, () => ana, checked))()).body, '{"user_name":"ana"}')
})

t.test('a thrown error fills the headers of its status', async (t) => {
  const Slow = dto({ mark: int({ schema: 'X-Mark,location=header', validate: 'required' }), message: text() })
  const fastifys = '{"statusCode":429,"error":"Too Many Requests","message":"wait"}'
  for (const [type, mark, expected, ...warnings] of [
    [Slow, 30, ['30', JSON_TYPE, '{"message":"wait"}']],
    [Marked, 'a', ['a', undefined, '']],
    [Slow, undefined, [undefined, JSON_TYPE, fastifys], /does not fit the DTO of status 429/],
  ]) {
    const send = await answering(429, type, () =>
      Promise.reject(Object.assign(new Error('wait'), { statusCode: 429, mark })),
    )
    t.strictSame(seen(await warned(t, warnings, send)), [429, ...expected])
  }
})

for (const version of VERSIONS) {
  t.test(`${version} shows the headers apart from the body`, async (t) => {
    const Secret = dto({ mark: header({ openapi: 'writeOnly' }) })
    const response = { 200: User, 201: ptr(User), 204: Secret, 302: Marked }
    const { app } = await route({ response }, { options: inVersion(version) })
    const { responses } = (await documentOf(app)).paths['/'].post
    const schemaOf = (status) => responses[status].content['application/json'].schema

    t.equal(responses[200].description, 'A user')
    t.strictSame(responses[200].headers, { 'X-Mark': { required: false, schema: { type: 'string', maxLength: 3 } } })
    t.strictSame(Object.keys(schemaOf(200).properties), ['user_name'])
    t.has(schemaOf(201), version === '3.1.0' ? { type: ['object', 'null'] } : { type: 'object', nullable: true })
    t.strictSame(responses[204], { description: 'No Content' })
    t.strictSame(responses[302], {
      description: 'Found',
      headers: { 'X-Mark': { required: true, schema: { type: 'string', minLength: 1, maxLength: 3 } } },
    })
  })
}
