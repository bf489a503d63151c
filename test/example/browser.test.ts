import t from 'tap'
import { buildApp } from '../../example-server/app.js'
import { chromiumPath, launch, openUi } from './swagger-ui.js'

const skip = !chromiumPath && 'Chromium is not on PATH, and CHROMIUM_PATH is not set'

const file = { name: 'terms.txt', mimeType: 'text/plain', buffer: Buffer.from('30 days') }

// Run by itself, a file gets only 30 seconds, which a browser on a busy machine can use up.
const timeout = 300_000
t.setTimeout(timeout)

t.test('Swagger UI in Chromium', { skip, timeout }, async (t) => {
  const app = await buildApp()
  t.teardown(() => app.close())
  const origin = await app.listen({ port: 0, host: '127.0.0.1' })
  const browser = await launch()
  t.teardown(() => browser.close())

  async function asAdmin(t) {
    const ui = await openUi(browser, `${origin}/docs`)
    t.teardown(() => ui.page.close())
    await ui.authorize('admin')
    return ui
  }

  await t.test('every operation takes what the UI fills in', { timeout }, async (t) => {
    const { tryOut, problems } = await asAdmin(t)
    for (const [path, operations] of Object.entries(app.swagger().paths)) {
      for (const [method, { requestBody }] of Object.entries(operations)) {
        const operation = await tryOut(method, path)
        if (requestBody?.content['multipart/form-data']) await operation.file.setInputFiles(file)
        const { status, body } = await operation.execute()
        t.equal(status, method === 'post' ? 201 : 200, `${method} ${path}`, { body })
        // The UI draws every open operation again on each click.
        await operation.close()
      }
    }
    t.strictSame(problems, [])
  })

  await t.test('a bad request shows what is wrong', { timeout }, async (t) => {
    const { tryOut, problems } = await asAdmin(t)
    const operation = await tryOut('post', '/customers')
    await operation.body.fill(JSON.stringify({ name: 'Example Cycles', email: 'cycles' }))
    const { status, body } = await operation.execute()
    t.equal(status, 400)
    t.strictSame(body.errors, [{ in: 'body', path: '/email', rule: 'email', message: 'must be a valid email address' }])
    t.strictSame(
      problems.filter((problem) => !problem.includes('status of 400')),
      [],
    )
  })

  await t.test('an upload arrives with its form field', { timeout }, async (t) => {
    const { tryOut, problems } = await asAdmin(t)
    const operation = await tryOut('post', '/customers/{customer_id}/attachments')
    await operation.file.setInputFiles(file)
    await operation.form.locator('[data-property-name=kind] select').selectOption('contract')
    t.has(await operation.execute(), { status: 201, body: { kind: 'contract', file_name: 'terms.txt', size: 7 } })
    t.strictSame(problems, [])
  })
})
