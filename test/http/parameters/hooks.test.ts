import { get } from 'node:http'
import t from 'tap'
import { dto } from '../../../src/index.js'
import { serve, text } from '../../support/server.js'

const input = dto({
  roles: { type: '[]string', schema: 'x-roles,location=header' },
  token: text({ schema: 'authorization,location=header' }),
  session: text({ schema: 'sid,location=cookie' }),
  scopes: { type: '[]string' },
})

/** Over a socket, as `inject` cannot repeat a header. Gives the input, or the paths that were refused. */
async function read(hook, headers, query = '') {
  const app = await serve((app) => {
    app.addHook('onRequest', async (request) => void hook(request))
    app.get('/', { schema: { input } }, async (request) => request.input)
  })
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const response = await new Promise((done) => get(`${url}/?${query}`, { headers, agent: false }, done))
  const body = JSON.parse((await response.toArray()).join(''))
  await app.close()
  return body.errors?.map(({ path }) => path) ?? body
}

t.test("a hook's header wins over one that the client repeated", async (t) => {
  const sent = { 'x-roles': ['guest', 'root'] }
  t.strictSame(await read(() => {}, sent), { roles: ['guest', 'root'] })
  for (const role of ['guest', 'nobody']) {
    t.strictSame(await read(({ headers }) => (headers['x-roles'] = role), sent), { roles: [role] })
    t.strictSame(await read((request) => (request.headers = { 'x-roles': role }), sent), { roles: [role] })
  }
  t.strictSame(await read(({ headers }) => delete headers['x-roles'], sent), {})
})

t.test('so it does where Node keeps only the first, and for cookies', async (t) => {
  const sent = { authorization: ['a', 'b'] }
  t.strictSame(await read(() => {}, sent), ['/authorization'])
  t.strictSame(await read(({ headers }) => (headers.authorization = 'c'), sent), { token: 'c' })
  t.strictSame(await read(({ headers }) => (headers.cookie = 'sid=c'), { cookie: ['sid=a', 'sid=b'] }), {
    session: 'c',
  })
})

t.test("a client cannot undo or add to a hook's query", async (t) => {
  const narrow = ({ query }) => (query.scopes = 'read')
  t.strictSame(await read(narrow, {}, 'scopes=a&scopes=%ff'), { scopes: ['read'] })
  t.strictSame(await read(({ query }) => delete query.scopes, {}, 'scopes=%ff'), {})
  t.strictSame(await read(narrow, {}, 'scopes[]=write'), ['/scopes'])
})
