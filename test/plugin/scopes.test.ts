import Fastify from 'fastify'
import t from 'tap'
import structTags, { dto } from '../../src/index.js'
import { documentOf } from '../support/document.js'
import { int, route, serve, text } from '../support/server.js'

const Query = dto('Query', { pageSize: int({ schema: 'size', default: '5' }) })
const Secret = dto('Secret', { pin: text({ openapi: 'writeOnly' }) })

t.test('a schema object may serve many routes, prefixes and apps', async (t) => {
  const schema = Object.freeze({ query: Query })
  const routes = async (scope) => scope.get('/', { schema }, async (request) => request.query)
  for (const app of [
    await serve((app) => app.register(routes, { prefix: '/a' }).register(routes, { prefix: '/b' })),
    await serve((app) => app.register(routes, { prefix: '/a' })),
  ]) {
    for (const url of ['/a', '/a/']) t.strictSame((await app.inject(url)).json(), { pageSize: 5 })
    t.equal((await app.inject({ method: 'HEAD', url: '/a?size=x' })).statusCode, 400)
  }
})

t.test('preValidation hooks see the request as sent, and preHandler hooks as decoded', async (t) => {
  const seen = []
  const note = async (request) => void seen.push({ ...request.query })
  const app = await serve((app) => {
    app.addHook('onRoute', (route) => {
      route.preValidation = [route.preValidation ?? [], note].flat()
    })
    app.get(
      '/',
      { schema: { querystring: Query }, preHandler: note },
      async (request) => request.routeOptions.config.dtos.querystring.name,
    )
  })
  t.equal((await app.inject('/?size=1')).body, 'Query')
  t.strictSame(seen, [{ size: '1' }, { pageSize: 1 }])
})

t.test('a plain route is left exactly as it was', async (t) => {
  const schema = {
    headers: { type: 'object', required: ['X-Key'] },
    body: { type: 'object', properties: { n: { type: 'integer' } } },
  }
  const answer = (body, _reply, request) => [
    body,
    request.routeOptions.schema === schema,
    request.routeOptions.config.dtos ?? 'none',
  ]
  t.strictSame((await (await route(schema, { answer }))({ headers: { 'x-key': 'k' }, payload: { n: '1' } })).json(), [
    { n: 1 },
    true,
    'none',
  ])
})

t.test('a route that the plugin never saw fails, and says why', async (t) => {
  for (const schema of [
    { input: Query },
    { querystring: Query },
    { response: { 200: Secret } },
    { response: { 200: { content: { 'application/json': { schema: Secret } } } } },
  ]) {
    const app = Fastify()
    app.register(structTags, { docs: false })
    app.get('/', { schema }, async () => ({ pin: 'sesame' }))
    t.match(
      await app.inject('/').then(
        ({ body }) => body,
        ({ message }) => message,
      ),
      /await app.register/,
      Object.keys(schema)[0],
    )
  }
})

t.test('sibling scopes may each have the plugin, with options of their own', async (t) => {
  const app = Fastify()
  await app.register((await import('@fastify/swagger')).default, {
    openapi: { openapi: '3.1.0', info: { title: 'Both', version: '1' } },
  })
  for (const [prefix, problemDetails] of [
    ['/old', false],
    ['/new', true],
  ]) {
    app.register(
      async (scope) => {
        await scope.register(structTags, { problemDetails })
        scope.post('/', { schema: { body: Secret } }, async () => ({}))
      },
      { prefix },
    )
  }
  const refusal = async (url) => Object.keys((await app.inject({ method: 'POST', url })).json())[0]
  t.strictSame([await refusal('/old'), await refusal('/new')], ['statusCode', 'type'])
  t.strictSame(Object.keys((await documentOf(app)).components.schemas).sort(), [
    'Secret',
    'ValidationError',
    'ValidationProblem',
  ])
})
