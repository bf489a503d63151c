import assert from 'node:assert/strict'
import { buffer } from 'node:stream/consumers'
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import t from 'tap'
import { dto, map, ptr, slice, union } from '../../src/index.js'
import { int, route, text } from '../support/server.js'
import { check, tally } from './check.js'
import { requestsAbout } from './generators/requests.js'

const open = { _: { openapi: 'additionalProperties=true' } }
const Flat = dto('Flat', { ...open, n: int({ default: '1' }), s: text({ validate: 'omitempty,max=9' }) })

const scalars = {
  n: int({ validate: 'multipleOf=1' }),
  s: text({ validate: 'nefield=constructor' }),
  constructor: text(),
  wide: { type: '*uint64', json: ',string' },
  price: { type: 'float64', validate: 'multipleOf=0.01' },
  flag: { type: 'bool', requires: 'n' },
  at: { type: 'time.Time' },
  raw: { type: '[]byte' },
  free: { type: 'any', validate: 'min=1' },
  list: { type: '[]any', validate: 'unique' },
  boxed: { type: Type.Array(Type.Integer(), { uniqueItems: true }) },
}
const Boxed = Type.Object({
  n: Type.Integer({ default: 1 }),
  s: Type.Optional(Type.Union([Type.Literal('a'), Type.Unknown()])),
})
const objects = (schema) => ({
  flat: { type: Flat, schema },
  words: { type: 'map[string]string', schema },
  inner: { type: Boxed, schema },
})
const Nested = dto('Nested', {
  ...open,
  ...scalars,
  ...objects(undefined),
  kids: { type: () => slice(ptr(Nested)), validate: 'unique' },
  choice: { type: union('Choice', 's', { a: Flat }) },
})
const deep = {
  deep: { type: map(dto({ ...scalars, words: { type: 'map[string]int' } })), schema: ',style=deepObject' },
}
const Form = dto({ ...Nested.fields, ...deep })
const Upload = dto({ ...Form.fields, doc: { type: 'file' }, docs: { type: '[]file' } })
const placed = (fields, schema) =>
  Object.fromEntries(Object.entries(fields).map(([name, tags]) => [name, { ...tags, schema }]))

const sent = requestsAbout(Object.keys(Upload.fields).filter((name) => name !== '_'))
const inQuery = sent.query.map((query) => ({ url: `/?${query}` }))
const inPath = (prefix, separator) => sent.segment(prefix, separator).map((segment) => ({ url: `/x/${segment}` }))
const inHeaders = sent.headers.map((headers) => ({ headers }))
const inCookie = sent.cookie.map((cookie) => ({ headers: { cookie } }))
const inBody = (format) => sent.body(format).map(([type, payload]) => ({ headers: { 'content-type': type }, payload }))

const carrying = (type, body) => ({ input: dto({ content: { type, body } }) })
const pathOf = (type, options, requests) => [
  { params: dto({ p: { type, schema: `p,${options}` } }) },
  requests,
  { url: '/x/:p' },
]
const lenient = { serverOptions: { onProtoPoisoning: 'ignore', onConstructorPoisoning: 'ignore' } }

const ROUTES = {
  query: [{ querystring: dto({ ...open, ...scalars, ...objects(',style=deepObject'), ...deep }) }, inQuery],
  'delimited query': [
    { querystring: dto({ ...placed(scalars, ',style=pipeDelimited'), ...objects(',explode=false') }) },
    inQuery,
  ],
  'query that is spread into a map': [
    { querystring: dto({ n: int(), rest: { type: 'map[string][]string' } }) },
    inQuery,
  ],
  'simple path': pathOf(Flat, 'style=simple', inPath('', ',')),
  'label path': pathOf('map[string]any', 'style=label,explode', inPath('.', '.')),
  'matrix path': pathOf('[]string', 'style=matrix,explode', inPath(';p=', ';p=')),
  headers: [{ headers: dto({ ...scalars, ...objects(',explode') }) }, inHeaders],
  cookies: [{ input: dto(placed({ ...scalars, rest: { type: 'map[string]string' } }, ',location=cookie')) }, inCookie],
  'JSON body': [{ body: Nested }, inBody('json')],
  'JSON body that Fastify does not screen': [{ body: Nested }, inBody('json'), lenient],
  'URL-encoded body': [{ body: Form, consumes: ['application/x-www-form-urlencoded'] }, inBody('form')],
  'multipart body': [carrying(Upload, 'multipart'), inBody('multipart')],
  'raw body': [carrying('[]byte', 'file'), inBody('json')],
  'streamed body': [carrying('stream', 'file'), inBody('multipart'), { answer: ({ content }) => buffer(content) }],
}

const builtIns = () =>
  [Object, Object.prototype, Array.prototype, Function.prototype, String.prototype, Object.prototype.toString].map(
    (each) => Reflect.ownKeys(each),
  )

/** A prototype that came from the request is a plain object or an array; one of a class has its own constructor. */
function assertOwnPrototypes(value) {
  if (typeof value !== 'object' || value === null) return
  const prototype = Object.getPrototypeOf(value)
  assert.ok(prototype === null || prototype.constructor?.prototype === prototype, 'the request chose a prototype')
  if (Array.isArray(value) || prototype === Object.prototype) Object.values(value).forEach(assertOwnPrototypes)
}

for (const [name, [schema, requests, options]] of Object.entries(ROUTES)) {
  t.test(`any ${name} gets a 2xx or a 4xx, and changes no prototype`, async (t) => {
    const [send, before, outcomes] = [await route(schema, options), builtIns(), tally()]
    await check(200, fc.noBias(requests), async (request) => {
      const { statusCode, body, seen } = await send(request)
      assert.match(String(statusCode), /^[24]/, body)
      assert.deepEqual(builtIns(), before)
      assertOwnPrototypes(seen)
      outcomes.add(statusCode === 200 ? 'accepted' : 'refused')
    })
    outcomes.assertShare(t, 'accepted', 0.02)
  })
}
