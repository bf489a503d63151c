import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import structTags from '../../src/index.js'
import { serve } from '../support/server.js'
import { PLAIN, bad, good, outcome, posts, row, sent, twins } from './twins.js'

const declare = (scope, Member, url = '/') =>
  scope.post(url, { schema: { body: Member, response: { 200: Member } } }, async () => row)
const tryBoth = (app, url = '/') =>
  Promise.all([bad, good].map(async (request) => outcome(await app.inject({ method: 'POST', url, ...request }))))

const openapi = { openapi: '3.1.0' }
const WHOLE = { keys: ['requestBody', 'responses'], hasSchema: true }
function summaryOf({ paths }) {
  const { post } = paths['/']
  return { keys: Object.keys(post), hasSchema: 'schema' in post.responses[200].content['application/json'] }
}

twins([
  [
    'an earlier plugin fails, and the app goes on',
    [400, sent],
    async ({ Member }) => {
      const app = await serve((app) => {
        app.register(async (scope) => {
          declare(scope, Member, '/lost')
          throw new Error('no cache')
        })
        app.after((_error) => {})
        app.register(async (scope) => declare(scope, Member))
      })
      return tryBoth(app)
    },
  ],
  [
    'a prefix, with and without its slash',
    [400, sent, 400, sent],
    async ({ Member }) => {
      const app = await serve((app) => app.register(async (scope) => declare(scope, Member), { prefix: '/v1' }))
      return [...(await tryBoth(app, '/v1')), ...(await tryBoth(app, '/v1/'))]
    },
  ],
  [
    "a scope's error handler and formatter, set after the route",
    ['body: 1', sent],
    async ({ Member }) => {
      async function routes(scope) {
        declare(scope, Member)
        scope.setSchemaErrorFormatter((errors, part) => new Error(`${part}: ${errors.length}`))
        scope.setErrorHandler((error, _request, reply) => reply.code(200).type('text/plain').send(error.message))
      }
      return tryBoth(await serve((app) => app.register(routes)))
    },
  ],
  [
    "the app's Ajv options hold for a plain part",
    [400],
    ({ Member }) => {
      const server = { ajv: { customOptions: { coerceTypes: false } } }
      return posts({ schema: { body: Member, querystring: PLAIN.Paging }, server }, { ...good, url: '/?size=1' })
    },
  ],
  [
    'HEAD',
    [200, '14', ''],
    async ({ Member }) => {
      const app = await serve((app) => app.get('/', { schema: { response: { 200: Member } } }, async () => row))
      const { statusCode, headers, body } = await app.inject({ method: 'HEAD', url: '/' })
      return [statusCode, headers['content-length'], body]
    },
  ],
  [
    'a document in a child scope',
    WHOLE,
    async ({ Member }) => {
      let child
      await serve((app) =>
        app.register(async (scope) => declare((await (child = scope).register(swagger, { openapi })) && scope, Member)),
      )
      return summaryOf(child.swagger())
    },
  ],
  ...['before', 'after'].map((order) => [
    `a document under another decorator, registered ${order} the plugin`,
    [WHOLE, WHOLE, false],
    async ({ Member }) => {
      const app = Fastify()
      const plugins = [
        [swagger, { openapi, decorator: 'internal' }],
        [structTags, { docs: false, swaggerDecorators: ['internal'] }],
      ]
      for (const plugin of order === 'before' ? plugins : plugins.reverse()) await app.register(...plugin)
      await declare(app, Member).ready()
      return [summaryOf(app.internal()), summaryOf(app.swagger()), app.internal({ yaml: true }).includes('x-struct')]
    },
  ]),
  [
    'a transform adds a response and a header',
    [true, true, ['key']],
    async ({ Member }) => {
      const transform = ({ schema, url }) => ({
        url,
        schema: { ...schema, headers: PLAIN.Key, response: { ...schema.response, 503: PLAIN.Brief } },
      })
      const app = Fastify()
      await app.register(swagger, { openapi, transform }).register(structTags)
      const { responses, parameters } = (await declare(app, Member).ready()).swagger().paths['/'].post
      return [200 in responses, 503 in responses, parameters.map(({ name }) => name)]
    },
  ],
  [
    'what a later onRoute hook adds is documented',
    ['200', '401', '403'],
    async ({ Member, Brief }) => {
      const app = await serve((app) => {
        app.addHook('onRoute', ({ schema }) => void Object.assign(schema.response, { 401: Brief, 403: PLAIN.Brief }))
        app.get('/', { schema: { response: { 200: Member } } }, async () => row)
      })
      return Object.keys(app.swagger().paths['/'].get.responses)
    },
  ],
])
