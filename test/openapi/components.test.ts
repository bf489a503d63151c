import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import t from 'tap'
import structTags, { dto, enumOf, goStruct, ptr, slice, union } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { int, route, serve, text } from '../support/server.js'

const ok = async () => 'ok'
const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const schemaIn = (holder) => holder.content['application/json'].schema
const carrying = (schema) => ({ description: 'Any', content: { 'application/json': { schema } } })
const call = (sent, answered) => ({ post: { requestBody: carrying(sent), responses: { 200: carrying(answered) } } })
const bothWays = (type) => ({ body: type, response: { 200: type } })

const User = dto('User', {
  id: int({ validate: 'required', openapi: 'readOnly' }),
  password: text({ validate: 'required', openapi: 'writeOnly' }),
  plan: text({ default: 'free' }),
  shelf: text({ json: '-' }),
})
const Card = dto('Card', { kind: text(), number: text({ validate: 'required' }) })
const Bank = dto('Bank', { kind: text(), iban: text({ validate: 'required' }) })
const Method = union('Method', 'kind', { card: Card, bank: Bank })

for (const version of VERSIONS) {
  const documentFor = async (schema, options) =>
    documentOf((await route(schema, { options: { ...inVersion(version), ...options } })).app)
  const splitOf = async (schema) => (await documentFor(schema, { components: 'split' })).components.schemas
  const namesIn = (schemas) =>
    Object.keys(schemas)
      .filter((name) => name !== 'ValidationError')
      .sort()

  t.test(`${version}: a DTO is split if it travels both ways and they differ`, async (t) => {
    const City = dto('City', { name: text({ validate: 'required' }) })
    const Team = dto('Team', { lead: { type: User }, city: { type: City }, parent: { type: ptr(() => Team) } })
    const schemas = await splitOf(bothWays(Team))
    t.strictSame(namesIn(schemas), ['City', 'Team', 'TeamInput', 'User', 'UserInput'])
    t.strictSame([schemas.TeamInput.properties.lead, schemas.Team.properties.lead], [ref('UserInput'), ref('User')])
    t.strictSame(Object.keys(schemas.UserInput.properties), ['password', 'plan'])
    t.strictSame(Object.keys(schemas.User.properties), ['id', 'plan'])
    t.strictSame([schemas.UserInput.properties.password.writeOnly, schemas.User.properties.id.readOnly], [true, true])
    t.strictSame([schemas.UserInput.properties.plan.default, schemas.User.properties.plan.default], ['free', undefined])

    const { User: request, ...rest } = await splitOf({ body: User })
    t.strictSame([namesIn(rest), request.required], [[], ['password']])
  })

  t.test(`${version}: a split response allows the empty values that it sends`, async (t) => {
    const Item = goStruct('Item', {
      tone: text({ validate: 'omitempty,oneof=red' }),
      rare: int({ json: ',omitempty' }),
    })
    const { Item: response, ItemInput: request } = await splitOf(bothWays(Item))
    t.strictSame([response.required, response.properties.tone.enum], [['tone'], ['red', '']])
    t.strictSame([request.required, request.properties.tone.enum], [undefined, ['red']])
  })

  t.test(`${version}: a split response has no null that it leaves out`, async (t) => {
    const { Note, NoteInput } = await splitOf(bothWays(dto('Note', { text: { type: '*string', json: ',omitempty' } })))
    t.strictSame(Note.properties.text, { type: 'string' })
    t.match(JSON.stringify(NoteInput.properties.text), /null/)
  })

  t.test(`${version}: a union's branches are the references of its discriminator`, async (t) => {
    const { schemas } = (await documentFor({ body: Method, response: { 200: Card } })).components
    t.strictSame(schemas.Method.oneOf, [ref('MethodCard'), ref('Bank')])
    t.strictSame(schemas.Method.discriminator.mapping, { card: ref('MethodCard').$ref, bank: ref('Bank').$ref })
    t.strictSame([schemas.MethodCard.required, schemas.Card.required], [['kind', 'number'], ['number']])
    const { kind } = schemas.Bank.properties
    t.strictSame(kind.enum ?? [kind.const], ['bank'])
  })

  t.test(`${version}: callbacks and components hold DTOs`, async (t) => {
    const openapi = { openapi: version, components: { schemas: { Bank, Banks: slice(Bank) } } }
    const schema = { callbacks: { done: { '{$request.query.url}': call(User, User) } } }
    const { paths, components } = await documentFor(schema, { openapi, components: 'split' })
    const { post } = paths['/'].post.callbacks.done['{$request.query.url}']
    t.strictSame([schemaIn(post.requestBody), schemaIn(post.responses[200])], [ref('User'), ref('UserInput')])
    t.strictSame(components.schemas.Banks, { type: 'array', items: ref('Bank') })
    t.notMatch(JSON.stringify({ paths, components }), /shelf|x-struct-tags/)
  })
}

t.test('a name that a split needs must be free', async (t) => {
  const schema = { body: User, response: { 200: User, 201: dto('UserInput', { n: int() }) } }
  await t.rejects(route(schema, { options: { components: 'split' } }), /UserInput/)
  await t.resolves(route({ ...schema, body: Card }, { options: { components: 'split' } }))
  await t.rejects(serve(ok, { components: 'both' }), /components must be 'shared' or 'split'/)
})

async function withOwnSwagger(openapi, declare) {
  const app = Fastify()
  await app.register(swagger, { openapi })
  await app.register(structTags)
  await declare(app)
  return app.ready()
}

t.test("a webhook holds DTOs, in the plugin's options and in the app's own", async (t) => {
  const openapi = { openapi: '3.1.0', webhooks: { joined: call(User, Card) } }
  for (const app of [await serve(ok, { openapi }), await withOwnSwagger(openapi, ok)]) {
    const document = await documentOf(app)
    t.strictSame(schemaIn(document.webhooks.joined.post.requestBody), ref('User'))
    t.strictSame(Object.keys(document.components.schemas.User.properties), ['id', 'plan'])
    t.notMatch(JSON.stringify(document), /shelf/)
  }
  t.equal(schemaIn(openapi.webhooks.joined.post.requestBody), User, 'the options are not changed')
})

t.test('3.0 has no webhooks', async (t) => {
  const openapi = { openapi: '3.0.3', webhooks: { joined: call(User, Card) } }
  await t.rejects(serve(ok, { openapi }), { name: 'TagError', message: /OpenAPI 3.0 has no webhooks/ })
})

t.test('a DTO anywhere else stops start-up', async (t) => {
  const components = { responses: { Mine: carrying(User) } }
  await t.rejects(serve(ok, { openapi: { components } }), /cannot stand at openapi.components.responses.Mine/)
  await t.rejects(withOwnSwagger({ components }, ok), /a DTO/)
  await t.rejects(withOwnSwagger({ components: { schemas: { User } } }, ok), /a DTO/)
  await t.rejects(
    serve((app) => app.addSchema({ $id: 'Page', properties: { user: User } })),
    /addSchema/,
  )
  await t.rejects(
    serve((app) => app.register(async (child) => child.addSchema({ ...User, $id: 'User' }))),
    /addSchema/,
  )
  await t.rejects(serve(ok, { docs: { uiConfig: { User } } }), /cannot stand at docs.uiConfig.User/)
  const unsound = dto('Unsound', { n: int({ validate: 'mni=1' }) })
  await t.rejects(serve(ok, { openapi: { webhooks: { bad: call(unsound, Card) } } }), /Unsound.*mni/s)
})

t.test('3.2 has QUERY and additionalOperations', async (t) => {
  const declare = (app) => {
    for (const method of ['QUERY', 'REPORT']) {
      if (!app.supportedMethods.includes(method)) app.addHttpMethod(method, { hasBody: true })
      app.route({ method, url: '/cards/:id?', schema: { params: dto({ id: int() }), body: Card }, handler: ok })
    }
  }
  for (const app of [await serve(declare, inVersion('3.2.0')), await withOwnSwagger({ openapi: '3.2.0' }, declare)]) {
    const { paths } = await documentOf(app)
    for (const { query, additionalOperations } of [paths['/cards'], paths['/cards/{id}']]) {
      t.strictSame(
        [query, additionalOperations.REPORT].map(({ requestBody }) => schemaIn(requestBody)),
        [ref('Card'), ref('Card')],
      )
    }
  }
})

t.test('an enum from an object lists its names', async (t) => {
  const numeric = { Low: 1, High: 2, 1: 'Low', 2: 'High' }
  const body = dto({
    level: { type: enumOf('Level', numeric) },
    some: { type: enumOf('Size', { Small: 's', Tiny: 's', Large: 'l' }), validate: 'oneof=l' },
    tone: { type: enumOf('Tone', ['red']) },
  })
  const document = await documentOf((await route({ body })).app)
  const { Level, Tone } = document.components.schemas
  t.strictSame([Level.enum, Level['x-enum-varnames'], Tone['x-enum-varnames']], [[1, 2], ['Low', 'High'], undefined])
  JSON.stringify(document, (_key, schema) => {
    if (schema?.['x-enum-varnames']) t.equal(schema['x-enum-varnames'].length, schema.enum.length)
    return schema
  })
})

t.test('a clone of a DTO in a webhook stops start-up', async (t) => {
  const webhooks = { joined: call(JSON.parse(JSON.stringify(User)), Card) }
  await t.rejects(serve(ok, { openapi: { webhooks } }), /is a clone; give the DTO itself/)
})
