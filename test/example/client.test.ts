import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { buildApp } from '../../example-server/app.js'
import { dto } from '../../src/index.js'
import { compileErrors } from '../shared/compiler.js'
import { int, serve, text } from '../support/server.js'
import { billingClient } from './client-calls.js'
import { notesClient } from './notes-calls.js'

/** An API that refuses in a format of its own. */
function notesApp() {
  const type = dto('Faults', { badFields: { type: '[]string', json: 'bad_fields', validate: 'required' } })
  const schema = {
    operationId: 'saveNote',
    params: dto({ id: int() }),
    body: dto({ title: text({ validate: 'required' }) }),
    response: { 200: dto({ at: text({ schema: 'Location,location=header' }), id: int({ validate: 'required' }) }) },
  }
  const handler = async ({ params: { id = 1 } }) => ({ at: `/notes/${id}`, id })
  return serve((app) => app.route({ method: ['POST', 'PUT'], url: '/notes/:id?', schema, handler }), {
    docs: true,
    refusal: { status: 422, type, body: (errors) => ({ badFields: errors.map(({ path }) => path) }) },
  })
}

t.test('a client compiles against the types generated from the document', async (t) => {
  const { default: generate, astToString } = await import('openapi-typescript')
  // Without these options, a request would have to hold every readOnly field, and every field with a default.
  const options = { readWriteMarkers: true, defaultNonNullable: false }
  const typesOf = async (app) => astToString(await generate((await app.inject('/docs/json')).body, options))
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'NodeNext',
    target: 'ES2023',
    types: [],
    skipLibCheck: true,
  }
  const folder = t.testdir({
    'api.ts': await typesOf(await buildApp()),
    'notes-api.ts': await typesOf(await notesApp()),
    'notes-calls.ts': readFileSync(join(__dirname, 'notes-calls.ts')),
    'client-calls.ts': readFileSync(join(__dirname, 'client-calls.ts')),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  })
  t.equal(compileErrors(join(folder, 'tsconfig.json')), '')
})

t.test('that client works with the running server', async (t) => {
  const app = await buildApp()
  t.teardown(() => app.close())
  const client = billingClient(await app.listen({ port: 0, host: '127.0.0.1' }))

  t.strictSame(await client.create('cycles@example.com'), { id: 4, plan: 'free' })
  t.strictSame(await client.create('cycles@example.com'), ['/email taken'])
  t.strictSame(await client.create('cycles'), ['/email email'])
  t.strictSame(await client.payingCustomers(), { names: ['Example Bakery'], total: '2' })
  t.strictSame(await client.rename('Example Bread'), { name: 'Example Bread', plan: 'team' })
  t.equal(await client.pay(), '4242')
  t.strictSame(await client.upload(new File(['30 days'], 'terms.txt')), { name: 'terms.txt', size: 7 })
})

t.test("a client reads a refusal in the API's own format", async (t) => {
  const app = await notesApp()
  t.teardown(() => app.close())
  const client = notesClient(await app.listen({ port: 0, host: '127.0.0.1' }))

  t.strictSame(await client.add('Milk'), 1)
  t.strictSame(await client.add(''), ['/title'])
  t.strictSame(await client.replace(7), [7, '/notes/7'])
})
