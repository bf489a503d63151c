import { inspect } from 'node:util'
import t from 'tap'
import { TagError, defineError, dto, slice } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { int, json, route, serve, text } from '../support/server.js'
import { warned, warningsOf } from '../support/warnings.js'

const Conflict = dto('Conflict', {
  existingId: int({ json: 'existing_id', validate: 'required' }),
  query: text({ json: '-' }),
  token: text({ openapi: 'writeOnly' }),
})
const Taken = defineError(409, Conflict)
const Stale = defineError(409, dto('Stale', { version: int({ validate: 'required' }) }))
const Busy = defineError(503, dto('Busy', { wait: int({ schema: 'Retry-After,location=header' }), why: text() }))
const Item = dto('Item', { name: text() })
const taken = () => new Taken({ existingId: 7, query: 'private', token: 'private' })
const failed = (statusCode, message = 'no such row') => Object.assign(new Error(message), { statusCode })
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const answerOf = (response) => [response.statusCode, response.json()]

async function throwing(error, schema, settings = {}) {
  return (await route(schema, { answer: () => Promise.reject(error), ...settings }))()
}

t.test('an error is answered with its body, whatever else the route has', async (t) => {
  const plain = { type: 'object', additionalProperties: true }
  for (const [name, schema, settings] of [
    ['only errors', {}],
    ['a DTO for its status', { response: { 409: Item } }],
    ['a plain schema for its status', { response: { 200: Item, '4xx': plain } }],
    ['a plain default', { response: { default: plain } }],
    ['problem details', {}, { options: { problemDetails: 'all' } }],
    ['a handler that passes it on', {}, { errorHandler: (error, _request, reply) => reply.send(error) }],
    [
      'a handler that sends its body',
      {},
      { errorHandler: (error, _request, reply) => reply.code(409).send(error.body) },
    ],
    ['a hook that throws it', {}, { answer: () => 'ok', onRequest: async () => Promise.reject(taken()) }],
    ['a handler that returns it', {}, { answer: taken }],
  ]) {
    const response = await throwing(taken(), { errors: [Stale, Taken], ...schema }, settings)
    t.strictSame(answerOf(response), [409, { existing_id: 7 }], name)
    t.match(response.headers['content-type'], /^application\/json/, name)
  }
})

t.test('headers, lists and subclasses', async (t) => {
  const busy = await throwing(new Busy({ wait: 3, why: 'backup' }), { errors: [Busy] })
  t.strictSame([...answerOf(busy), busy.headers['retry-after']], [503, { why: 'backup' }, '3'])
  const Many = defineError(422, slice(Conflict))
  t.strictSame(answerOf(await throwing(new Many([taken().body]), { errors: [Many] })), [422, [{ existing_id: 7 }]])
  class EmailTaken extends Taken {}
  t.strictSame(answerOf(await throwing(new EmailTaken({ existingId: 1 }), { errors: [Taken] })), [
    409,
    { existing_id: 1 },
  ])
})

t.test("an app's error handler may make one, or answer in its place", async (t) => {
  const app = await serve((app) => {
    app.setErrorHandler((error, _request, reply) => {
      if (error instanceof Stale) return reply.code(410).send({ gone: error.body.version })
      throw taken()
    })
    app.get('/db', { schema: { errors: [Taken] } }, async () => Promise.reject(new Error('unique')))
    app.get('/stale', { schema: { errors: [Stale] } }, async () => Promise.reject(new Stale({ version: 2 })))
  })
  t.strictSame(answerOf(await app.inject('/db')), [409, { existing_id: 7 }])
  t.strictSame(answerOf(await app.inject('/stale')), [410, { gone: 2 }])
})

t.test('one that is not listed is answered too, with one warning', async (t) => {
  const send = await route({ response: { 200: Item } }, { answer: () => Promise.reject(taken()) })
  const warnings = await warningsOf(async () => {
    for (let sent = 0; sent < 2; sent++) t.strictSame(answerOf(await send()), [409, { existing_id: 7 }])
  })
  t.strictSame(warnings, ['POST /: Conflict was thrown, but the document does not show it; add it to schema.errors'])
})

t.test('a route without DTOs writes it too', async (t) => {
  const [listed, bare] = [
    await throwing(taken(), { errors: [Taken] }),
    await warned(t, [/POST \/: Conflict was thrown, but the document does not show it/], () => throwing(taken(), {})),
  ]
  t.strictSame([bare.statusCode, bare.body], [409, listed.body])
})

t.test('private fields stay private', async (t) => {
  const lines = []
  const serverOptions = { logger: { stream: { write: (line) => lines.push(JSON.parse(line)) } } }
  const unfit = await throwing(
    new Taken({ existingId: 'seven', query: 'private' }),
    { errors: [Taken] },
    { serverOptions },
  )
  t.equal(unfit.statusCode, 500)
  t.ok(lines.some(({ level, msg }) => level === 50 && /Conflict does not fit its DTO.*existing/.test(msg)))
  const bare = await warned(t, [/the document does not show it/], () => throwing(taken(), {}))
  t.equal(bare.statusCode, 409)
  t.notMatch(unfit.body + bare.body + JSON.stringify(lines) + inspect(taken()), /private/)
})

t.test('mistakes', async (t) => {
  t.throws(() => defineError(200, Item), /from 400 to 599, not 200/)
  t.throws(() => defineError(409, { type: 'object' }), /takes a DTO/)
  await t.rejects(route({ errors: [Taken, 'gone'] }), /schema.errors takes statuses/)
  await t.rejects(route({ errors: [defineError(409, dto('Bad', { n: int({ validate: 'mni=1' }) }))] }), TagError)
  await t.rejects(route({ body: Item, errors: Taken }), /schema.errors cannot be documented/)
})

t.test("problemDetails: 'all'", async (t) => {
  const options = { problemDetails: 'all' }
  const problem = (status, title, more) => [status, { type: 'about:blank', title, status, ...more }]
  const schema = { response: { 200: Item } }
  const missing = await throwing(failed(404), schema, { options })
  t.strictSame(answerOf(missing), problem(404, 'Not Found', { detail: 'no such row' }))
  t.match(missing.headers['content-type'], /^application\/problem\+json/)
  t.strictSame(
    answerOf(await throwing(new Error('secret'), schema, { options })),
    problem(500, 'Internal Server Error'),
  )

  const thrownObject = await throwing({ statusCode: 429, message: 'slow down' }, schema, { options })
  t.strictSame(answerOf(thrownObject), problem(429, 'Too Many Requests', { detail: 'slow down' }))
  t.strictSame(answerOf(await throwing('secret', schema, { options })), problem(500, 'Internal Server Error'))

  const own = { response: { 404: dto({ message: text() }) } }
  t.strictSame(answerOf(await throwing(failed(404), own, { options })), [404, { message: 'no such row' }])
  const errorHandler = (_error, _request, reply) => reply.code(404).send({ mine: true })
  t.strictSame(answerOf(await throwing(failed(404), schema, { options, errorHandler })), [404, { mine: true }])

  const send = await route({ body: Item }, { options, bodyLimit: 20 })
  for (const [request, status, detail] of [
    [json({ name: 1 }), 400, /name/],
    [json('{'), 400, /JSON/],
    [json({ name: 'a'.repeat(20) }), 413, /the limit is 20 bytes/],
    [{ headers: { 'content-type': 'text/csv' }, payload: 'a' }, 415, /application\/json/],
  ]) {
    const response = await send(request)
    t.match([response.headers['content-type'], response.json()], [/problem\+json/, { status, detail }])
  }
})

for (const version of VERSIONS) {
  t.test(`${version}: errors are documented`, async (t) => {
    const responsesOf = async (schema, options) => {
      const { app } = await route(schema, { options: { ...inVersion(version), ...options } })
      return (await documentOf(app)).paths['/'].post.responses
    }
    const responses = await responsesOf({ errors: [401, Taken, Stale, Busy] })
    t.strictSame(responses[401].content, { 'application/json': { schema: ref('HttpError') } })
    t.strictSame(responses[409].content['application/json'].schema, { anyOf: [ref('Conflict'), ref('Stale')] })
    t.strictSame(Object.keys(responses[503].headers), ['Retry-After'])

    const problems = await responsesOf({ response: { 404: Item }, errors: [401, 404] }, { problemDetails: 'all' })
    t.strictSame(problems[401].content, { 'application/problem+json': { schema: ref('Problem') } })
    t.strictSame(problems[404].content, { 'application/json': { schema: ref('Item') } })
  })
}
