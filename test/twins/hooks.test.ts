import { AsyncLocalStorage } from 'node:async_hooks'
import { createHash } from 'node:crypto'
import { PLAIN, bad, good, outcome, posts, row, sent, twins } from './twins.js'

const echo = (Member) => ({ body: Member, response: { 200: Member } })
const hook = (name, run) => (app) => app.addHook(name, run)
const digest = (text) => createHash('sha256').update(text).digest('hex')
const later = (run) => new Promise((resolve) => setImmediate(() => resolve(run())))
const addHook = (name, run) => hook('onRoute', (route) => (route[name] = [route[name] ?? [], run].flat()))

twins([
  ...['onRequest', 'preParsing', 'preValidation', 'preHandler'].flatMap((name) => [
    [
      `${name} answers by itself`,
      [sent],
      ({ Member }) => posts({ schema: echo(Member), setUp: hook(name, async (_, reply) => reply.send(row)) }, good),
    ],
    [
      `${name} calls reply.serialize`,
      [sent],
      ({ Member }) =>
        posts({ schema: echo(Member), setUp: hook(name, async (_, reply) => reply.send(reply.serialize(row))) }, good),
    ],
  ]),
  [
    'a preValidation hook from a later onRoute hook mends the body',
    ['{"name":"aaa"}'],
    ({ Member }) => {
      const mend = (request) => later(() => void (request.body = { name: request.body.name.repeat(3) }))
      return posts({ schema: echo(Member), setUp: addHook('preValidation', mend) }, bad)
    },
  ],
  [
    'such a hook spoils the body',
    [400],
    ({ Member }) =>
      posts({ schema: echo(Member), setUp: addHook('preValidation', async (r) => void (r.body = {})) }, good),
  ],
  [
    'a later onRoute hook replaces the hooks of a route',
    [400, sent],
    ({ Member }) => {
      const setUp = hook('onRoute', (route) => Object.assign(route, { preValidation: [], preSerialization: [] }))
      return posts({ schema: echo(Member), setUp, handler: async () => row }, bad, good)
    },
  ],
  [
    'a preSerialization hook adds a private field',
    [sent],
    ({ Member }) => posts({ schema: echo(Member), setUp: addHook('preSerialization', async () => row) }, good),
  ],
  [
    "the app's onSend hook sees the bytes that are sent",
    [true, true, true],
    ({ Member }) => {
      const setUp = hook('onSend', async (_, reply, payload) => void reply.header('digest', digest(payload)))
      const read = ({ headers, body }) => headers.digest === digest(body)
      const broken = { headers: { 'content-type': 'application/json' }, payload: '{' }
      return posts({ schema: echo(Member), setUp, read }, good, bad, broken)
    },
  ],
  [
    'onError sees a refusal',
    [[400, 'FST_ERR_VALIDATION', 'body', '/name']],
    async ({ Member }) => {
      const seen = []
      const note = async (_request, _reply, { statusCode, code, validationContext, validation }) =>
        void seen.push([statusCode, code, validationContext, validation[0].instancePath])
      await posts({ schema: echo(Member), setUp: hook('onError', note) }, good, bad)
      return seen
    },
  ],
  [
    'the async context outlives the reading of the body',
    ['kept'],
    ({ Member }) => {
      const storage = new AsyncLocalStorage()
      const setUp = hook('onRequest', (_request, _reply, done) => storage.run('kept', done))
      return posts({ schema: { body: Member }, setUp, handler: async () => storage.getStore() }, good)
    },
  ],
  [
    'a handler keeps its this, and a hook its added header',
    ['["function","7","application/json"]'],
    ({ Member }) => {
      const setUp = hook('onRequest', async (request) => void (request.headers = { tenant: '7' }))
      async function handler({ headers }) {
        return [typeof this.inject, headers.tenant, headers['content-type']]
      }
      return posts({ schema: { body: Member }, setUp, handler }, good)
    },
  ],
  [
    'attachValidation',
    ['body', 'none'],
    ({ Member }) => {
      const handler = async ({ validationError }) => validationError?.validationContext ?? 'none'
      return posts({ schema: { body: Member }, attachValidation: true, handler }, bad, good)
    },
  ],
  ...[
    [
      'by a copy',
      (route, more) => (route.schema = { ...route.schema, response: { ...route.schema.response, ...more } }),
    ],
    ['in place', (route, more) => Object.assign(route.schema.response, more)],
  ].flatMap(([how, add]) =>
    [
      ['a plain response', () => PLAIN.Member],
      ['a response of the same kind', ({ Member }) => Member],
    ].map(([what, pick]) => [
      `a later onRoute hook adds ${what} ${how}`,
      [sent],
      (schemas) => {
        const setUp = hook('onRoute', (route) => add(route, { 202: pick(schemas) }))
        const handler = (_request, reply) => reply.code(202).send(row)
        return posts({ schema: echo(schemas.Member), setUp, handler }, good)
      },
    ]),
  ),
  [
    'a later onRoute hook gives a route its first schemas',
    [400, sent],
    ({ Member }) => {
      const setUp = hook('onRoute', (route) => (route.schema = echo(Member)))
      return posts({ setUp, handler: async () => row }, bad, good)
    },
  ],
  [
    'a later onRoute hook adds headers, in any case',
    [400, sent],
    ({ Member }) => {
      const headers = { type: 'object', required: ['X-Key'] }
      const setUp = hook('onRoute', (route) => (route.schema = { ...route.schema, headers }))
      return posts({ schema: echo(Member), setUp }, good, { ...good, headers: { 'x-key': 'k' } })
    },
  ],
  [
    'a later onRoute hook adds a name to the query',
    [400, 400, '[5,"k"]'],
    ({ Paging }) => {
      const setUp = hook('onRoute', (route) => {
        const properties = { ...route.schema.querystring?.properties, key: { type: 'string' } }
        route.schema = { ...route.schema, querystring: { type: 'object', properties, required: ['key'] } }
      })
      const handler = async ({ query }) => [query.size, query.key]
      const requests = ['/', '/?key=k&size=10', '/?key=k'].map((url) => ({ url }))
      return posts({ schema: { querystring: Paging }, setUp, handler }, ...requests)
    },
  ],
  [
    'a later onRoute hook clones the schema',
    [400, sent],
    ({ Member }) => {
      const setUp = hook('onRoute', (route) => (route.schema = structuredClone(route.schema)))
      return posts({ schema: echo(Member), setUp, handler: async () => row, read: outcome }, bad, good)
    },
  ],
])
