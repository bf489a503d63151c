import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import t from 'tap'
import { TagError, dto, goStruct, slice } from '../../../src/index.js'
import { int, json, route, serve, text } from '../../support/server.js'
import { warningsOf } from '../../support/warnings.js'

const User = dto('User', {
  userName: text({ json: 'user_name', validate: 'required' }),
  password: text({ openapi: 'writeOnly' }),
})
const ana = { userName: 'ana', password: 'PRIVATE', hash: 'PRIVATE' }
const inPath = (tags) => text({ schema: 'id,location=path', ...tags })
const ruled = (validate) => ({
  body: dto({ inner: { type: dto('Inner', { mode: text(), why: text({ validate }) }) } }),
})
const get = { method: 'GET', url: '/t/:id' }
const throwing = (more) => () => Promise.reject(Object.assign(new Error('no'), { statusCode: 409, ...more }))

/** Fastify 5.5 moved the option, and warns of the old place. `test:oldest` tries that one. */
const paramLimit = (maxParamLength) =>
  /^5\.[0-4]\./.test(Fastify().version) ? { maxParamLength } : { routerOptions: { maxParamLength } }

/** Declares a route, and sends it the same request twice. */
const heard = (schema, settings, request) =>
  warningsOf(async () => {
    const send = await route(schema, settings)
    for (let turn = 0; turn < 2; turn++) await send(request)
  })

const shop = (tags) => int({ schema: 'X-Shop,location=header', ...tags })
const holding = (type, tags) => ({ body: dto({ inner: { type, ...tags } }) })

t.test('a mistake stops start-up, with the field and what to write', async (t) => {
  for (const [pattern, ...setting] of [
    [/field shopId: .*'shop_id,location=path'/, { input: dto({ shopId: int() }) }, { url: '/:shop_id' }],
    [/field id: .*'id,location=path'/, { input: dto({ id: int({ schema: 'key' }) }) }, get],
    [/field shop: .*stands in the body/, holding(dto({ shop: shop() }))],
    [/field shop: .*stands in the body/, holding(slice(dto({ deep: { type: dto({ shop: shop() }) } })))],
    [/field shop: .*stands in the body/, { body: slice(dto({ shop: shop() })) }],
    [/field shop: .*stands in the body/, { input: dto({ all: { type: dto({ shop: shop() }), body: 'structured' } }) }],
    [/"YYYY-MM-DD" is no Go layout.* 2006-01-02$/, ruled('datetime=YYYY-MM-DD')],
    [/names one part of a time twice/, ruled('datetime=2006-01-01')],
    [/field owner: .* is readOnly.* query/, { querystring: dto({ owner: text({ openapi: 'readOnly' }) }) }, get],
    [/field owner: .* is readOnly.* header/, { headers: dto({ owner: text({ openapi: 'readOnly' }) }) }],
    [/field sid: .*JSON body.*Set-Cookie/, { response: { 200: dto({ sid: text({ schema: ',location=cookie' }) }) } }],
    [
      /^Inner: field why: .*write required_if=mode a,required_if=mode b$/,
      ruled('required_if=mode a|required_if=mode b'),
    ],
    [/write excluded_if=mode 'a b',excluded_if=mode c$/, ruled("excluded_if=mode 'a b' mode c")],
    [/write ne=a,ne=b$/, ruled('ne=a|ne=b')],
    [/required_with=mode can never fail.*before omitempty/, ruled('omitempty,required_with=mode')],
    [/field id: .*allows 200 .* 100; raise/, { params: dto({ id: inPath({ validate: 'max=200' }) }) }, get],
    [
      /allows 60 .* 50/,
      { input: dto({ id: inPath({ type: Type.String({ maxLength: 60 }) }) }) },
      { ...get, serverOptions: paramLimit(50) },
    ],
    [/field userAgent: .*'user-agent,location=header'/, { headers: dto({ userAgent: text() }) }],
    [/field id: .* has location=path, but stands in the body/, { body: dto({ id: inPath() }) }, { url: '/:id' }],
    [/option body .*\{ schema: \{ body/, {}, { body: User }],
    [/option response /, {}, { method: 'GET', response: { 200: User } }],
  ]) {
    const error = await route(...setting).catch((thrown) => thrown)
    t.ok(error instanceof TagError, pattern.source)
    t.match(error.message, pattern)
  }
})

t.test("they are listed with the route's other mistakes", async (t) => {
  const headers = dto('Head', { ifMatch: text(), owner: text({ openapi: 'readOnly' }) })
  const listed = async (schema, settings) =>
    (await route(schema, settings).catch((error) => error)).mistakes.map((each) => [each.dto, each.field, each.tag])
  const own = [
    ['Head', 'ifMatch', 'schema'],
    ['Head', 'owner', 'openapi'],
  ]
  t.strictSame(await listed({ headers }), own)
  const body = dto('Body', { a: text({ validate: 'emial' }), b: text({ validate: 'ne=a|ne=b' }) })
  t.strictSame(await listed({ headers, body }, { response: { 200: User } }), [
    ['Body', 'a', 'validate'],
    ['Body', 'b', 'validate'],
    [undefined, undefined, undefined],
    ...own,
  ])
})

t.test('what shows only in a request gets one warning', async (t) => {
  for (const [pattern, ...setting] of [
    [/DTO of status 409.*field userName is required/, { response: { 409: User } }, { answer: throwing() }],
  ]) {
    const messages = await heard(...setting)
    t.strictSame(
      messages.map((message) => pattern.test(message) || message),
      [true],
      pattern.source,
    )
  }
})

t.test('what only looks like a mistake starts, and gets no warning', async (t) => {
  const Shared = dto({ id: inPath({ openapi: 'readOnly' }), sid: text({ json: 'sid', schema: ',location=cookie' }) })
  const withCsv = (app) =>
    app
      .post('/', { schema: { body: User, consumes: ['text/csv'] } }, async () => 'ok')
      .addContentTypeParser('text/csv', async () => ({}))
  t.strictSame(await warningsOf(() => serve(withCsv)), [], 'a parser that is added later')
  for (const setting of [
    [{ input: dto({ id: int({ schema: 'id,location=query' }) }) }, get],
    [{ input: dto({ key: inPath(), id: int() }) }, get],
    [{ body: Shared, response: { 200: Shared } }, { url: '/:id' }],
    [ruled('required_if=mode a,required_if=mode b')],
    [ruled('required_if=mode a why b|email')],
    [ruled('required_with=mode,omitempty,email')],
    [{ body: dto({ m: { type: 'map[string]string', validate: 'dive,keys,omitempty,alpha,endkeys,required' } }) }],
    [{ body: goStruct({ a: text({ validate: 'omitempty,required,datetime=YYYY' }) }) }],
    [holding(goStruct({ shop: shop() }))],
    [holding(dto({ shop: shop({ json: 'shop' }) }))],
    [holding(dto({ shop: shop() }), { json: '-' })],
    [holding(dto({ shop: shop() }), { openapi: 'readOnly' })],
    [{ params: dto({ id: inPath({ validate: 'max=200' }) }) }, { ...get, serverOptions: paramLimit(200) }],
    [{ headers: dto({ eTag: text({ schema: 'eTag' }), authorization: text() }) }],
    [{ input: dto({ title: text() }) }, {}, json({})],
    [{ response: { 409: User } }, { answer: throwing(ana) }],
    [
      { produces: ['application/xml'], response: { 200: User } },
      {
        answer: (_, reply) =>
          reply
            .type('application/xml')
            .serializer(() => '<a/>')
            .send(ana),
      },
    ],
    [{ response: { 201: User, default: { type: 'object' } } }, { answer: () => ana }],
    [{ response: { 404: User } }, { answer: () => ana }],
  ]) {
    t.strictSame(await heard(...setting), [])
  }
})
