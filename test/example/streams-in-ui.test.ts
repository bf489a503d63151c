import { readFile } from 'node:fs/promises'
import t from 'tap'
import { dto, events, lines, union } from '../../src/index.js'
import { int, serve, text } from '../support/server.js'
import { chromiumPath, launch, openUi } from './swagger-ui.js'

const skip = !chromiumPath && 'Chromium is not on PATH, and CHROMIUM_PATH is not set'
const timeout = 300_000
t.setTimeout(timeout)

const Row = dto('Row', { id: int({ validate: 'required' }) })
const Pet = union('Pet', 'kind', {
  cat: dto('Cat', { kind: text(), lives: int() }),
  dog: dto('Dog', { kind: text(), breed: text() }),
})

t.test('Swagger UI shows streams as they are sent, and lists the variants of a union', { skip, timeout }, async (t) => {
  const app = await serve(
    (app) => {
      app.get('/export', { schema: { response: { 200: lines(Row) } } }, async () => [{ id: 7 }, { id: 8 }])
      app.get('/feed', { schema: { response: { 200: events({ added: Row }) } } }, async () => [])
      app.post('/import', { schema: { body: lines(Row) } }, async ({ body }) => {
        const rows = []
        for await (const row of body) rows.push(row)
        return rows
      })
      app.post('/pets', { schema: { body: Pet } }, async ({ body }) => body)
    },
    { docs: true, openapi: { info: { title: 'Tea & </title> $&', version: '1' } } },
    { forceCloseConnections: true },
  )
  const origin = await app.listen({ port: 0, host: '127.0.0.1' })
  const browser = await launch()
  t.teardown(() => browser.close().then(() => app.close()))
  const { page, tryOut, problems } = await openUi(browser, `${origin}/docs`)
  t.equal(await page.title(), 'Tea & </title> $&')

  const exported = await tryOut('get', '/export')
  t.equal((await exported.form.locator('pre.example').innerText()).trim(), '{"id":1}\n{"id":1}')
  await exported.execute()
  const shown = exported.form.locator('.live-responses-table .highlight-code')
  await shown.getByText('"id"').first().waitFor()
  t.equal((await shown.locator('pre').innerText()).trim(), '{"id":7}\n{"id":8}')
  const [download] = await Promise.all([page.waitForEvent('download'), shown.getByText('Download').click()])
  t.equal(await readFile(await download.path(), 'utf8'), '{"id":7}\n{"id":8}\n')

  const feed = await tryOut('get', '/feed')
  t.equal((await feed.form.locator('pre.example').innerText()).trim(), 'event: added\ndata: {"id":1}')

  t.strictSame(await (await tryOut('post', '/import')).execute(), { status: 200, body: [{ id: 1 }, { id: 1 }] })

  const pets = await tryOut('post', '/pets')
  await pets.form.locator('.examples-select select').selectOption('dog')
  t.strictSame(await pets.execute(), { status: 200, body: { kind: 'dog', breed: 'string' } })
  t.strictSame(problems, [])
})
