import t from 'tap'
import { defineError, defineType, dto, either, events, lines, map, ptr, slice } from '../../../src/index.js'
import { documentOf, inVersion } from '../../support/document.js'
import { int, serve, text } from '../../support/server.js'
import { Row } from './support.js'

const start = (schema, options) => serve((app) => app.post('/', { schema }, async () => []), options)
const sending = (type) => ({ response: { 200: type } })
const asBody = (type, tags = {}) => dto({ rows: { type, body: 'structured', ...tags } })

t.test('a stream in the wrong place stops start-up', async (t) => {
  const WHOLE = /describe a whole body/
  const Secret = defineType('Secret', { type: 'string', openapi: 'writeOnly' })
  const mistakes = {
    'in a field': [() => sending(dto({ rows: { type: lines(Row) } })), WHOLE],
    'in a slice': [() => sending(slice(lines(Row))), WHOLE],
    'in a map': [() => sending(map(events(Row))), WHOLE],
    'in a ptr': [() => ({ body: ptr(lines(Row)) }), WHOLE],
    'in an either': [() => sending(either(['string', lines(Row)])), WHOLE],
    'in a stream': [() => sending(lines(lines(Row))), WHOLE],
    'in a named event': [() => sending(events({ rows: lines(Row) })), WHOLE],
    'in the body field of a nested DTO': [() => sending(dto({ inner: { type: asBody(lines(Row)) } })), /body/],
    'in the body field of an item': [() => sending(lines(asBody(lines(Row)))), /body/],
    'in the body field of schema.body': [() => ({ body: asBody(lines(Row)) }), /body/],
    'as a query': [() => ({ querystring: lines(Row) }), /./],
    'as an error': [() => ({ errors: [defineError(409, lines(Row))] }), /./],
    "as an error's body field": [
      () => ({ errors: [defineError(409, asBody(lines(Row)))] }),
      /cannot be a file or a stream/,
    ],
    'events as a body': [() => ({ body: events(Row) }), /only a response/],
    'events in an input': [() => ({ input: asBody(events(Row)) }), /only a response/],
    'events of another type': [
      () => sending({ content: { 'text/plain': { schema: events(Row) } } }),
      /text\/event-stream/,
    ],
    'with a rule': [() => ({ input: asBody(lines(Row), { validate: 'max=3' }) }), /as a whole/],
    'with a rule, in a response': [() => sending(asBody(lines(Row), { validate: 'min=1' })), /as a whole/],
    'as multipart': [() => ({ input: asBody(lines(Row), { body: 'multipart' }) }), /./],
    'as a file': [() => sending(asBody(lines(Row), { body: 'file' })), /./],
    'of writeOnly items': [() => sending(lines(Secret)), /writeOnly/],
    'of a writeOnly event': [() => sending(events({ one: Secret })), /writeOnly/],
    'with no names': [() => sending(events({})), /a type for each name/],
    'with a name of two lines': [() => sending(events({ 'a\ndata: 1': Row })), /one line/],
  }
  for (const [name, [schema, message]] of Object.entries(mistakes)) {
    await t.rejects(async () => (await start(schema())).close(), { message }, name)
  }
})

for (const version of ['3.0.3', '3.1.0', '3.2.0']) {
  for (const components of ['shared', 'split']) {
    t.test(`the document in ${version}, ${components}`, async (t) => {
      const Usage = dto('Usage', { tokens: int() })
      const Feed = dto('Feed', {
        cursor: text({ schema: 'X-Cursor,location=header' }),
        rows: { type: events(Row), body: 'structured' },
      })
      const response = {
        200: lines(Row),
        201: events({ row: ptr(Row), done: Usage, text: 'string' }),
        202: Feed,
        404: Usage,
      }
      const app = await serve(
        (app) => {
          app.post('/', { schema: { body: lines(Row), response } }, async () => [])
          app.put('/', { schema: { input: asBody(lines(Row)) } }, async () => [])
        },
        { ...inVersion(version), components },
      )
      t.teardown(() => app.close())
      const document = await documentOf(app)
      const key = version === '3.2.0' ? 'itemSchema' : 'x-itemSchema'
      const whole = version === '3.2.0' ? {} : { schema: { type: 'string' } }
      const item = (name) => ({ ...whole, [key]: { $ref: `#/components/schemas/${name}` } })
      const { post, put } = document.paths['/']
      const sent = item(components === 'split' ? 'RowInput' : 'Row')
      for (const { requestBody } of [post, put]) {
        t.same(requestBody.content, { 'application/jsonl': sent, 'application/x-ndjson': sent })
      }
      t.same(post.responses[200].content, { 'application/jsonl': item('Row') })
      t.same(
        post.responses[201].content['text/event-stream'][key].oneOf.map(({ title }) => title),
        ['row', 'done', 'text', 'error'],
      )
      t.same(
        [Object.keys(post.responses[202].content), Object.keys(post.responses[202].headers)],
        [['text/event-stream'], ['X-Cursor']],
      )
      t.same(Object.keys(post.responses[404].content), ['application/json'])
      const named = [...JSON.stringify(document).matchAll(/"#\/components\/schemas\/([^"]+)"/g)].map(([, name]) => name)
      t.same(new Set(named), new Set(Object.keys(document.components.schemas)))
    })
  }
}
