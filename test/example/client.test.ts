import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { dto } from '../../src/index.js'
import { CLIENT_TSCONFIG, compileErrors } from '../shared/compiler.js'
import { int, serve, text } from '../support/server.js'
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
  const typesOf = async (app) => astToString(await generate((await app.inject('/docs/json')).body))
  const folder = t.testdir({
    'notes-api.ts': await typesOf(await notesApp()),
    'notes-calls.ts': readFileSync(join(__dirname, 'notes-calls.ts')),
    'tsconfig.json': CLIENT_TSCONFIG,
  })
  t.equal(compileErrors(join(folder, 'tsconfig.json')), '')
})

t.test("a client reads a refusal in the API's own format", async (t) => {
  const app = await notesApp()
  t.teardown(() => app.close())
  const client = notesClient(await app.listen({ port: 0, host: '127.0.0.1' }))

  t.strictSame(await client.add('Milk'), 1)
  t.strictSame(await client.add(''), ['/title'])
  t.strictSame(await client.replace(7), [7, '/notes/7'])
})
