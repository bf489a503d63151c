import fastifySwagger from '@fastify/swagger'
import Fastify from 'fastify'
import t from 'tap'
import { parse } from 'yaml'
import structTags, { dto, slice } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion, validated } from '../support/document.js'
import { int, route, serve, text } from '../support/server.js'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const Item = dto('Item', { _: { openapi: 'description=An item' }, name: text() })

for (const version of VERSIONS) {
  const operationOf = async (schema, settings = {}) => {
    const { app } = await route(schema, { ...settings, options: inVersion(version) })
    return Object.values((await documentOf(app)).paths)[0].post
  }

  t.test(`${version}: parameters`, async (t) => {
    const input = dto({
      id: text({ schema: 'id,location=path,style=label' }),
      tags: { type: '[]string', schema: 'tags,explode=false', requires: 'key', openapi: 'description=Any of these' },
      item: { type: Item, schema: 'item,style=deepObject' },
      other: { type: dto('Other', { a: text({ json: 'j', schema: 's' }) }) },
      key: { type: '*string', schema: 'X-Key,location=cookie,required' },
      debug: text({ openapi: 'hidden' }),
    })
    const { parameters } = await operationOf({ input }, { url: '/:shop/:id' })
    t.strictSame(parameters.slice(1), [
      { name: 'id', in: 'path', required: true, style: 'label', explode: false, schema: { type: 'string' } },
      {
        name: 'tags',
        in: 'query',
        required: false,
        description: 'Any of these',
        style: 'form',
        explode: false,
        schema: { type: 'array', items: { type: 'string' }, 'x-validate': ['requires=X-Key'] },
      },
      { name: 'item', in: 'query', required: false, style: 'deepObject', explode: true, schema: ref('Item') },
      {
        name: 'other',
        in: 'query',
        required: false,
        style: 'form',
        explode: true,
        schema: { type: 'object', properties: { s: { type: 'string' } } },
      },
      { name: 'X-Key', in: 'cookie', required: true, schema: { type: 'string' } },
    ])
    t.has(parameters[0], { name: 'shop', in: 'path' })
  })

  t.test(`${version}: bodies`, async (t) => {
    const bodyOf = async (field) => (await operationOf({ input: dto({ field }) })).requestBody
    const binary = { schema: { type: 'string', format: 'binary' } }
    t.strictSame(await bodyOf({ type: 'stream', body: 'file,required=false' }), {
      required: false,
      content: { 'application/octet-stream': binary, '*/*': binary },
    })
    t.strictSame(
      await bodyOf({
        type: dto('Form', { scan: { type: 'file' }, ids: { type: '[]int' }, item: { type: Item } }),
        body: 'multipart',
      }),
      {
        required: true,
        content: {
          'multipart/form-data': {
            schema: ref('Form'),
            encoding: { ids: { style: 'form', explode: true }, item: { contentType: 'application/json' } },
          },
        },
      },
    )
  })

  t.test(`${version}: responses`, async (t) => {
    const Page = dto({
      total: { type: 'bool', schema: 'X-More,location=header,required' },
      items: { type: slice(Item), body: 'structured' },
    })
    const response = {
      201: Page,
      '4xx': {
        description: 'Ours',
        headers: { 'Retry-After': { type: 'integer' } },
        content: { 'application/json': { schema: dto({ n: int() }) } },
      },
      204: { type: 'null', description: 'Plain' },
    }
    const { responses } = await operationOf({ response }, { links: { 201: { next: { operationId: 'next' } } } })
    t.strictSame(Object.keys(responses), ['201', '204', '4XX'])
    t.strictSame(responses[201], {
      description: 'Created',
      headers: { 'X-More': { required: true, schema: { type: 'boolean' } } },
      content: { 'application/json': { schema: { type: 'array', items: ref('Item') } } },
      links: { next: { operationId: 'next' } },
    })
    t.equal((await operationOf({ response: { 200: Item } })).responses[200].description, 'An item')
    t.has(responses['4XX'], { description: 'Ours', headers: { 'Retry-After': { schema: { type: 'integer' } } } })
  })
}

t.test('the UI, the JSON and the YAML are served, and hold one document', async (t) => {
  const { app } = await route({ body: Item }, { options: { docs: undefined } })
  const document = await validated((await app.inject('/docs/json')).json())
  t.strictSame(parse((await app.inject('/docs/yaml')).body), document)
  t.strictSame(Object.keys(document.paths['/'].post), ['requestBody', 'responses'])
  t.match((await app.inject('/docs')).body, /swagger-ui/)
})

t.test('a component name belongs to one schema', async (t) => {
  const { app } = await route({ body: dto('ValidationError', {}) })
  t.strictSame(Object.keys((await documentOf(app)).components.schemas), ['ValidationError', 'ValidationError2'])
  await t.rejects(route({ body: Item }, { options: { openapi: { components: { schemas: { Item: {} } } } } }), {
    name: 'TagError',
    dto: 'Item',
  })
})

t.test('info is completed, and only OpenAPI 3 is written', async (t) => {
  t.strictSame((await documentOf(await serve(() => {}, { openapi: { info: { title: 'Shop' } } }))).info, {
    title: 'Shop',
    version: '1.0.0',
  })
  await t.rejects(
    serve(() => {}, inVersion('2.0')),
    /3.0 or 3.1/,
  )
})

t.test('a hidden route adds nothing', async (t) => {
  const app = await serve((app) => app.post('/', { schema: { hide: true, body: Item } }, async () => ({})))
  t.notMatch(JSON.stringify(await documentOf(app)), /Item|Validation/)
})

t.test("the app's own @fastify/swagger is used as it is", async (t) => {
  const start = async (swaggerOptions, options) => {
    const app = Fastify()
    await app.register(fastifySwagger, swaggerOptions)
    await app.register(structTags, options)
    app.post('/', { schema: { body: Item } }, async () => ({}))
    return app.ready()
  }
  const own = {
    openapi: { info: { title: 'Own', version: '1' } },
    transform: ({ schema, url }) => ({ schema, url: `/v2${url}` }),
  }
  const app = await start(own)
  t.has(await documentOf(app), {
    openapi: '3.0.3',
    paths: { '/v2/': { post: { requestBody: { content: { 'application/json': { schema: ref('Item') } } } } } },
  })
  t.equal((await app.inject('/docs/json')).statusCode, 404)
  t.equal((await (await start(own, { docs: {} })).inject('/docs/json')).statusCode, 200)
  await t.rejects(start({ swagger: {} }), { name: 'TagError', message: /Swagger 2/ })
})

t.test('an additional @fastify/swagger in Swagger 2 mode stops start-up where it would see DTOs', async (t) => {
  async function start(schema) {
    const app = Fastify()
    await app.register(structTags, { docs: false, swaggerDecorators: ['legacy'] })
    await app.register(async (scope) => {
      await scope.register(fastifySwagger, { swagger: {}, decorator: 'legacy' })
      scope.post('/', { schema }, async () => ({}))
    })
    await app.ready()
  }
  await t.rejects(start({ body: Item }), { name: 'TagError', message: /Swagger 2/ })
  await t.resolves(start({ body: { type: 'object' } }))
})

t.test('a document under a decorator that is not listed stops start-up where it would lack DTOs', async (t) => {
  async function start(place, options = {}) {
    const app = Fastify()
    const addDocument = (scope) => scope.register(fastifySwagger, { openapi: {}, decorator: 'internal' })
    if (place === 'before') await addDocument(app)
    await app.register(structTags, { docs: false, ...options })
    if (place === 'after') await addDocument(app)
    await app.register(async (scope) => void (place === 'beside' && (await addDocument(scope))))
    await app.register(async (scope) => {
      if (place === 'inside') await addDocument(scope)
      scope.post('/', { schema: { body: Item } }, async () => ({}))
    })
    await app.ready()
  }
  for (const place of ['before', 'after', 'inside']) {
    await t.rejects(start(place), { name: 'TagError', message: /swaggerDecorators/ }, place)
    await t.resolves(start(place, { swaggerDecorators: ['internal'] }), place)
  }
  await t.resolves(start('beside'))
})

t.test('a response with a hidden field fits its closed schema', async (t) => {
  const Closed = dto('Closed', {
    _: { openapi: 'additionalProperties=false' },
    a: text(),
    b: text({ openapi: 'hidden' }),
  })
  const send = await route({ body: Closed, response: { 200: Closed } }, { answer: (body) => body })
  const { schemas } = (await documentOf(send.app)).components
  t.strictSame((await send({ payload: { a: 'a', b: 'b' } })).json(), { a: 'a', b: 'b' })
  t.strictSame(schemas.Closed, { type: 'object', properties: { a: { type: 'string' } } })
  t.equal(schemas.ClosedInput.additionalProperties, false)
})

t.test("a HEAD route in the app's own document shows what its GET does", async (t) => {
  const app = Fastify()
  await app.register(fastifySwagger, { exposeHeadRoutes: true, openapi: {} })
  await app.register(structTags)
  app.get('/', { schema: { operationId: 'find', querystring: Item, response: { 200: Item } } }, async () => ({}))
  const { get, head } = (await documentOf(await app.ready())).paths['/']
  t.strictSame(head, { ...get, operationId: 'find-head' })
})

t.test('an app that has wrapped its swagger() still gets its DTOs', async (t) => {
  const app = Fastify()
  await app.register(fastifySwagger, { openapi: {} })
  const { swagger } = app
  app.swagger = (options) => swagger(options)
  await app.register(structTags)
  app.post('/', { schema: { body: Item } }, async () => ({}))
  t.ok((await documentOf(await app.ready())).components.schemas.Item)
})
