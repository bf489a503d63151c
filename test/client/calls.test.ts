import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import Fastify from 'fastify'
import t from 'tap'
import { ResponseError, createClient } from '../../src/client.js'
import {
  createRegistry,
  defineError,
  defineRule,
  defineTag,
  dto,
  enumOf,
  events,
  lines,
  partial,
  slice,
  structTags,
} from '../../src/index.js'

const at = new Date('2031-03-09T12:00:00Z')
const Item = dto('Item', {
  itemId: { type: 'int', json: 'item_id', validate: 'required,min=5' },
  at: { type: 'time.Time' },
})
const Taken = defineError(409, dto('Taken', { byId: { type: 'int', json: 'by_id' } }))

/** The client's function for a route that Fastify serves. */
async function served(t, route, handler, options = {}, ofClient = {}) {
  const app = Fastify({ forceCloseConnections: true })
  t.teardown(() => app.close())
  await app.register(structTags, options)
  app.route({ ...route, handler })
  const baseUrl = await app.listen({ port: 0, host: '127.0.0.1' })
  return createClient({ call: route }, { baseUrl, ...ofClient }).call as (...given: unknown[]) => Promise<never>
}

/** A function that sends an `input`, and gives what the handler saw. */
async function echo(t, url, fields, more = {}) {
  let seen
  const route = { method: 'POST', url, schema: { input: dto(fields), ...more } }
  const call = await served(t, route, (request, reply) => {
    seen = request.input
    reply.code(204).send()
  })
  return async (input) => (await call({ input }), seen)
}

/** The client's function for a server that answers with these bytes. */
async function answered(t, schema, status, type, body) {
  const server = createServer((_request, response) => response.writeHead(status, { 'content-type': type }).end(body))
  await new Promise<void>((done) => server.listen(0, '127.0.0.1', done))
  t.teardown(() => void server.close().closeAllConnections())
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
  return createClient({ call: { method: 'GET', url: '/', schema } }, { baseUrl }).call() as Promise<never>
}

async function all(items) {
  const list: unknown[] = []
  for await (const item of await items) list.push(item)
  return list
}

t.test('each style carries a list and an object', async (t) => {
  const Point = dto({ x: { type: 'int' }, y: { type: 'string' } })
  const styles = {
    path: ['simple', 'label', 'matrix'],
    query: ['form', 'pipeDelimited'],
    header: ['simple'],
    cookie: ['form'],
  }
  for (const [location, names] of Object.entries(styles)) {
    for (const schema of names.flatMap((style) =>
      [true, false].map((explode) => `v,location=${location},style=${style},explode=${explode}`),
    )) {
      for (const [type, v] of [
        ['[]string', ['a b', 'c%']],
        [Point, { x: 1, y: 'b' }],
      ]) {
        const send = await echo(t, location === 'path' ? '/:v' : '/', { v: { type, schema } })
        t.same(await send({ v }), { v }, schema)
      }
    }
  }
})

t.test('a value that would arrive changed is not sent', async (t) => {
  const send = await echo(t, '/', {
    tags: { type: '[]string', schema: 'tags,style=pipeDelimited' },
    ids: { type: '[]int', default: '[1]' },
    note: { type: 'string', schema: 'note,location=header' },
  })
  for (const input of [{ tags: ['a|b'] }, { ids: [] }, { tags: [] }, { note: ' a' }]) {
    await t.rejects(send(input), /would arrive changed/)
  }
  t.same(await send({}), { ids: [1] })
})

t.test('path values stay in their place', async (t) => {
  const text = { type: 'string' }
  const plain = await echo(t, '/a::b/:id(^\\d+)/:from-:to/:last?', { id: text, from: text, to: text, last: text })
  const good = { id: '1', from: 'a/b', to: 'c?' }
  t.same(await plain(good), good)
  t.same(await plain({ ...good, last: '%2e' }), { ...good, last: '%2e' })
  for (const bad of [{ id: 'x' }, { from: 'a-b' }, { last: '..' }, { last: '.' }, { last: '' }]) {
    await t.rejects(plain({ ...good, ...bad }), TypeError)
  }
  const wild = await echo(t, '/*', { rest: { type: 'string', schema: '*,location=path' } })
  t.same(await wild({ rest: 'a b/c#' }), { rest: 'a b/c#' })
  for (const rest of ['a/../b', '/b']) await t.rejects(wild({ rest }), /must stay inside/)
})

t.test('forms, uploads, files and lines', async (t) => {
  const fields = {
    note: { type: 'string' },
    rows: { type: slice(Item) },
    logo: { type: '[]byte' },
    ids: { type: '[]int' },
  }
  const value = { note: 'a\nb', rows: [{ itemId: 5, at }], logo: Buffer.from([0, 255]), ids: [1, 2] }
  for (const type of ['application/x-www-form-urlencoded', 'multipart/form-data']) {
    const send = await echo(t, '/', { body: { type: dto(fields), body: 'structured' } }, { consumes: [type] })
    t.same(await send({ body: value }), { body: value }, type)
  }
  const Page = dto({ scan: { type: 'file' }, n: { type: 'int' } })
  const upload = await echo(t, '/', { form: { type: dto({ pages: { type: slice(Page) } }), body: 'multipart' } })
  const [page] = (await upload({ form: { pages: [{ scan: new File(['x'], 'a"é.txt'), n: 2 }] } })).form.pages
  t.same([page.scan.name, await page.scan.text(), page.n], ['a"é.txt', 'x', 2])

  const Raw = dto({ data: { type: '[]byte', body: 'file' } })
  const copy = await served(
    t,
    { method: 'PUT', url: '/', schema: { input: Raw, response: { 200: Raw } } },
    async ({ input }) => input,
  )
  const { data }: { data: Blob } = await copy({ input: { data: new Blob(['abc']) } })
  t.equal(await data.text(), 'abc')

  const schema = { body: lines(Item), response: { 200: lines(Item) } }
  const relay = await served(t, { method: 'POST', url: '/', schema }, ({ body }) => all(body))
  t.same(await all(relay({ body: value.rows })), value.rows)
  t.same(
    await all(
      relay({
        body: (async function* () {
          yield* value.rows
        })(),
      }),
    ),
    value.rows,
  )
})

t.test('a blank clears a field of a partial form', async (t) => {
  const body = { type: partial(dto('Note', { n: { type: '*int' } })), body: 'structured' }
  const send = await echo(t, '/', { body }, { consumes: ['application/x-www-form-urlencoded'] })
  t.strictSame({ ...(await send({ body: { n: null } })).body }, { n: null })
})

t.test('types are checked, and rules are not', async (t) => {
  const json = 'application/json'
  const Named = dto({ name: { type: 'string', validate: 'required,mine' }, role: { type: enumOf('Role', ['a']) } })
  t.same(await answered(t, { response: { 200: Item } }, 200, json, '{"item_id":1}'), { itemId: 1 })
  t.same(await answered(t, { response: { 200: Named } }, 200, json, '{"name":""}'), { name: '' })
  const misfits = [
    [slice(Item), 200, json, '[{"item_id":"1"}]', /body\/0\/item_id must be/],
    [Item, 200, json, '{}', /body\/item_id is required/],
    [Named, 200, json, '{"name":"a","role":"b"}', /body\/role/],
    [Item, 200, json, '', /body is required/],
    [Item, 202, json, '{"item_id":1}', /does not declare/],
    [Item, 200, 'text/html', '<p>Log in', /not text\/html/],
    [Item, 502, 'text/html', '<p>Bad gateway', /502/],
  ] as const
  for (const [type, status, mediaType, body, message] of misfits) {
    await t.rejects(answered(t, { response: { 200: type } }, status, mediaType, body), {
      name: 'ResponseError',
      status,
      message,
      body,
    })
  }
})

t.test("the server's own tags and rules", async (t) => {
  const options = {
    tagParsers: [defineTag('auth', { parse: () => true, visible: () => false })],
    rules: [defineRule('even', { message: 'must be even', check: (n: number) => n % 2 === 0 })],
  }
  const Pay = dto({ n: { type: 'int', validate: 'even' }, pay: { type: 'int', validate: 'required', auth: 'boss' } })
  for (const ofClient of [{}, { registry: createRegistry(options) }]) {
    const call = await served(
      t,
      { method: 'GET', url: '/', schema: { response: { 200: Pay } } },
      async () => ({ n: 1, pay: 2 }),
      options,
      ofClient,
    )
    t.same(await call(), { n: 1 })
  }
})

t.test("Fastify's own error is not taken for a class", async (t) => {
  const stock = '{"statusCode":409,"error":"Conflict","message":"no"}'
  await t.rejects(answered(t, { errors: [Taken] }, 409, 'application/json', stock), ResponseError)
  await t.rejects(answered(t, { errors: [Taken] }, 409, 'application/json', '{"by_id":1}'), Taken)
})

t.test('part of a stream is never the whole', async (t) => {
  const [ofLines, ofEvents] = [lines('int'), events('int')].map((type) => ({ response: { 200: type } }))
  await t.rejects(all(answered(t, ofLines, 200, 'application/jsonl', '1\n12')), /cut off in item 1/)
  await t.rejects(all(answered(t, ofEvents, 200, 'text/event-stream', 'data: 1\n\ndata: 12\n')), /cut off/)
  t.same(await all(answered(t, ofEvents, 200, 'text/event-stream', 'data: 1\r\n\r\n:\n\n')), [1])
  const call = await served(
    t,
    { method: 'GET', url: '/', schema: { ...ofEvents, errors: [Taken] } },
    async function* () {
      yield 1
      throw new Taken({ byId: 3 })
    },
  )
  await t.rejects(all(call()), { name: 'Taken', body: { byId: 3 } })
})

t.test('headers of the client, of the parts and of the call', async (t) => {
  const text = { type: 'string', validate: 'required' }
  const Three = dto({ a: text, b: text, c: text })
  const route = { method: 'GET', url: '/', schema: { headers: Three, response: { 200: Three } } }
  const call = await served(
    t,
    route,
    async ({ headers }) => headers,
    {},
    { headers: async () => ({ a: '1', b: '1', c: '1' }) },
  )
  t.same(await call({ headers: { b: '2', c: '2' } }, { headers: { c: '3' } }), { a: '1', b: '2', c: '3' })
  await t.rejects(call({}, { signal: AbortSignal.abort() }), { name: 'AbortError' })
})

t.test('a route that the client cannot speak', async (t) => {
  const make = (schema) => () => createClient({ add: { method: 'POST', url: '/', schema } }, { baseUrl: '' })
  t.throws(make({ body: Item, consumes: ['application/xml'] }), /cannot call add: it takes only application\/xml/)
  t.throws(make({ querystring: { type: 'object' } }), /schema.querystring is no DTO/)
})
