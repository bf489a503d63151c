import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import t from 'tap'
import structTags, { dto, ptr } from '../../src/index.js'
import { VERSIONS, component, documentOf, inVersion } from '../support/document.js'
import { int, route, serve, text } from '../support/server.js'

const ok = (_request, reply) => reply.type('text/plain').send('ok')
const params = dto({ id: int() })
const querystring = dto({ q: text() })
const plainId = { type: 'object', properties: { id: { type: 'integer' } } }

/** Each operation as "method path operationId (parameters)". */
const operationsOf = ({ paths }) =>
  Object.entries(paths)
    .flatMap(([path, item]) =>
      Object.entries(item).map(
        ([method, { operationId, parameters = [] }]) =>
          `${method} ${path} ${operationId} (${parameters.map(({ name }) => name)})`,
      ),
    )
    .sort()

const securitySchemes = {
  bearer: { type: 'http', scheme: 'bearer' },
  oauth: { type: 'oauth2', flows: { clientCredentials: { tokenUrl: '/token', scopes: {} } } },
  header: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
  query: { type: 'apiKey', in: 'query', name: 'key' },
  cookie: { type: 'apiKey', in: 'cookie', name: 'sid' },
}
const Credentials = dto({
  token: text({ schema: 'Authorization,location=header' }),
  apiKey: text({ schema: 'x-api-KEY,location=header' }),
  key: text(),
  sid: text({ schema: 'sid,location=cookie' }),
  notTheCookie: text({ schema: 'sid' }),
})

for (const version of VERSIONS) {
  t.test(`${version}: an optional path parameter gives each path that is served`, async (t) => {
    const both = ['get /n a-without-id ()', 'get /n/{id} a (id)']
    for (const [url, schema, expected, prefix] of [
      ['/n/:id?', { params }, both],
      ['/n/:id?', { input: dto({ id: int({ schema: 'id,location=path' }) }) }, ['get /n/{id} a (id)']],
      ['/n/:id?', { input: dto({ id: int({ schema: 'id,location=path', default: '1' }) }) }, both],
      ['/n/:id?', { params: dto({ id: int({ validate: 'required', default: '1' }) }) }, both],
      ['/n/:id?', { response: { 200: params } }, both],
      ['/n/:id?', { params: dto({ id: int({ validate: 'required' }) }) }, ['get /n/{id} a (id)']],
      ['/:id?', { params }, both, '/n'],
      ['/:id?', { params }, ['get / a-without-id ()', 'get /{id} a (id)']],
      ['/n/:id?/', { params }, ['get /n/ a-without-id ()', 'get /n/{id}/ a (id)']],
      ['/:id?', { params }, ['get /{shop} a-without-id (shop)', 'get /{shop}/{id} a (shop,id)'], '/:shop'],
      ['/n/:id.:ext?', { params }, ['get /n a-without-id-ext ()', 'get /n/{id}.{ext} a (ext,id)']],
      ['/n/:id?', { params: plainId, querystring }, ['get /n a-without-id (q)', 'get /n/{id} a (id,q)']],
      ['/n/:id?', { params: { ...plainId, required: ['id'] }, querystring }, ['get /n/{id} a (id,q)']],
    ]) {
      const declare = async (app) => app.get(url, { schema: { operationId: 'a', ...schema } }, ok)
      const app = await serve((app) => app.register(declare, { prefix }), inVersion(version))
      const document = await documentOf(app)
      t.strictSame(operationsOf(document), expected, `${prefix ?? ''}${url} with ${Object.keys(schema)}`)
      for (const path of Object.keys(document.paths)) {
        t.equal((await app.inject(path.replace(/\{\w+\}/g, '1'))).body, 'ok')
      }
    }
  })

  t.test(`${version}: both paths stand beside other routes, and have their HEAD`, async (t) => {
    for (const isAppsOwn of [false, true]) {
      const app = Fastify()
      if (isAppsOwn) await app.register(swagger, inVersion(version))
      await app.register(structTags, { docs: false, ...inVersion(version) })
      app.get('/n/:id?', { schema: { operationId: 'a', params }, config: { swagger: { exposeHeadRoute: true } } }, ok)
      app.post('/n', { schema: { operationId: 'a-without-id' } }, ok)
      app.put('/n/:id', { schema: { operationId: 'b', params } }, ok)
      await app.ready()
      t.strictSame(operationsOf(await documentOf(app)), [
        'get /n a-without-id-2 ()',
        'get /n/{id} a (id)',
        'head /n a-head-without-id ()',
        'head /n/{id} a-head (id)',
        'post /n a-without-id ()',
        'put /n/{id} b (id)',
      ])
    }
  })

  t.test(`${version}: each method that OpenAPI has gets an id of its own`, async (t) => {
    const others = ['delete', 'head', 'options', 'patch', 'post', 'put', 'trace']
    for (const [method, operationId, expected] of [
      [['PUT', 'POST'], 'a', ['post /n a (q)', 'put /n a-put (q)']],
      [['PUT', 'POST'], undefined, ['post /n undefined (q)', 'put /n undefined (q)']],
      [['PROPFIND', 'DELETE'], 'a', ['delete /n a (q)']],
      ['PROPFIND', 'a', []],
      ['all', 'a', ['get /n a (q)', ...others.map((name) => `${name} /n a-${name} (q)`)].sort()],
    ]) {
      const options = { schema: { operationId, querystring }, handler: ok }
      const app = await serve((app) => {
        app.addHttpMethod('PROPFIND')
        return method === 'all' ? app.all('/n', options) : app.route({ method, url: '/n', ...options })
      }, inVersion(version))
      t.strictSame(operationsOf(await documentOf(app)), expected, String(method))
    }
  })

  t.test(`${version}: what a security scheme carries is no parameter`, async (t) => {
    const all = ['header x-api-KEY', 'query key', 'cookie sid', 'query sid']
    for (const [global, own, carried] of [
      [undefined, undefined, []],
      [undefined, [{ bearer: [] }], []],
      [undefined, [{ oauth: [] }], []],
      [undefined, [{ header: [] }, { query: [], cookie: [] }], ['header x-api-KEY', 'query key', 'cookie sid']],
      [[{ bearer: [] }], undefined, []],
      [[{ bearer: [] }], [{ header: [] }], ['header x-api-KEY']],
      [[{ bearer: [] }], [], []],
    ]) {
      const options = { openapi: { openapi: version, security: global, components: { securitySchemes } } }
      const send = await route({ input: Credentials, security: own }, { method: 'GET', options })
      const { parameters } = (await documentOf(send.app)).paths['/'].get
      t.strictSame(
        parameters.map((each) => `${each.in} ${each.name}`),
        all.filter((name) => !carried.includes(name)),
        JSON.stringify([global, own]),
      )
      t.equal((await send({ headers: { authorization: 'Bearer t' } })).seen.token, 'Bearer t')
    }
  })

  t.test(`${version}: an Authorization field is a security scheme`, async (t) => {
    const ours = { type: 'apiKey', in: 'header', name: 'Authorization', description: 'A token' }
    const { bearer, query } = securitySchemes
    const mine = { type: 'apiKey', in: 'header', name: 'authorization' }
    for (const [validate, schemes, global, expected, added] of [
      ['required', undefined, undefined, [{ Authorization: [] }], { Authorization: ours }],
      ['max=99', undefined, [], [{ Authorization: [] }, {}], { Authorization: ours }],
      ['required', { query }, [{ query: [] }], [{ query: [], Authorization: [] }], { Authorization: ours }],
      ['required', { Authorization: bearer }, [], [{ AuthorizationHeader: [] }], { AuthorizationHeader: ours }],
      ['required', { mine }, [], [{ mine: [] }], {}],
      ['required', { bearer }, [{ bearer: [] }], undefined, {}],
    ]) {
      const headers = dto({ token: text({ schema: 'authorization', validate, openapi: 'description=A token' }) })
      const openapi = { openapi: version, security: global, components: { securitySchemes: schemes } }
      const before = structuredClone(openapi)
      const declare = (app) => app.get('/a', { schema: { headers } }, ok).get('/b', { schema: { headers } }, ok)
      const { paths, components } = await documentOf(await serve(declare, { openapi }))
      for (const { get } of Object.values(paths)) t.strictSame([get.security, get.parameters], [expected, undefined])
      t.strictSame(components.securitySchemes, { ...schemes, ...added })
      t.strictSame(openapi, before, "the app's options are not changed")
    }
  })

  t.test(`${version}: bytes are binary in multipart, and base64 elsewhere`, async (t) => {
    const binary = { type: 'string', format: 'binary' }
    for (const [field, expected] of [
      [{ type: '[]byte' }, binary],
      [
        { type: '[]byte', validate: 'max=30', doc: 'A scan', openapi: 'example=AAAA' },
        { ...binary, description: 'A scan', 'x-validate': ['max=30'] },
      ],
      [{ type: '*[]byte' }, binary],
      [
        { type: '[][]byte', validate: 'max=2' },
        { type: 'array', maxItems: 2, items: binary },
      ],
      [{ type: '*[][]byte' }, { type: 'array', items: binary }],
    ]) {
      const Scan = dto('Scan', { data: field })
      for (const body of [Scan, ptr(Scan)]) {
        const consumes = ['multipart/form-data', 'application/json']
        const { app } = await route({ body, consumes }, { options: inVersion(version) })
        const { paths, components } = await documentOf(app)
        const { schema } = paths['/'].post.requestBody.content['multipart/form-data']
        t.strictSame(schema.properties.data, expected, JSON.stringify(field))
        t.notMatch(JSON.stringify(components.schemas.Scan), 'binary')
      }
    }
  })

  t.test(`${version}: examples are read as Go structs write them`, async (t) => {
    const rows = [
      ['int', 'example=4', [4]],
      ['string', 'example=a|b', ['a|b']],
      ['string', 'example=a,examples=b|c', ['a', 'b', 'c']],
      ['[]string', 'examples=easy|hard', [['easy', 'hard']]],
      ['[]string', 'example=easy', [['easy']]],
      ['[]int', 'examples=1|2', [[1, 2]]],
      ['[]int', 'examples=[1]|[2]', [[1], [2]]],
      ['*[]string', 'examples=["a"]|null', [['a'], null]],
      ['[]time.Duration', 'examples=1s|2s', [[1e9, 2e9]]],
      ['[]any', 'examples=1|a', [[1, 'a']]],
      ['any', 'examples=plain text|4|{"a":1}', ['plain text', 4, { a: 1 }]],
    ]
    const fields = Object.fromEntries(rows.map(([type, openapi], index) => [`f${index}`, { type, openapi }]))
    const _ = { openapi: 'deprecated,examples={"f0":1}|{"f0":2}' }
    const subject = await component({ _, ...fields }, version)
    const shows = (schema, examples, name) =>
      version === '3.1.0'
        ? t.strictSame(schema.examples, examples, name)
        : t.strictSame(schema.example, examples[0], name)

    rows.forEach(([type, openapi, examples], index) =>
      shows(subject.properties[`f${index}`], examples, `${type} ${openapi}`),
    )
    shows(subject, [{ f0: 1 }, { f0: 2 }], '_')
    t.equal(subject.deprecated, true)
  })
}

t.test('an example that does not fit stops start-up', async (t) => {
  for (const [fields, message] of [
    [{ n: int({ openapi: 'example=four' }) }, /four is not valid JSON/],
    [{ n: int({ openapi: 'example' }) }, /example needs a value/],
    [{ n: { type: '[]int', openapi: 'examples=1|1.5' } }, /1.5 does not fit/],
    [{ _: { openapi: 'example=4' } }, /4 does not fit/],
    [{ _: { openapi: 'example=text' } }, /text is not valid JSON/],
  ]) {
    await t.rejects(component(fields), { message })
  }
})
