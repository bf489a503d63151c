// Generates clients of the example, with each generator's default settings, and has them call every operation.
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import t from 'tap'
import { buildApp } from '../../../example-server/app.js'
import { CLIENT_TSCONFIG, compileErrors } from '../../shared/compiler.js'

const load = createRequire(__filename)

/** The listening example, with the operations that it has served and the webhooks that it has sent. */
async function example(t) {
  const called = new Set()
  const webhooks = []
  const app = await buildApp(({ body }) => webhooks.push(body))
  t.teardown(() => app.close())
  app.addHook('onSend', async ({ routeOptions }, { statusCode }) => {
    if (statusCode < 300) called.add(routeOptions.schema.operationId)
  })
  const origin = await app.listen({ port: 0, host: '127.0.0.1' })
  const document = (await app.inject('/docs/json')).json()
  called.clear()
  return { origin, document, called, webhooks, app }
}

/** Compiles a file of calls beside what `generate` writes, and loads it. */
async function compiled(t, name, generate) {
  const folder = t.testdir({
    'calls.ts': readFileSync(join(__dirname, name)),
    'tsconfig.json': CLIENT_TSCONFIG,
  })
  await generate(folder)
  t.equal(compileErrors(join(folder, 'tsconfig.json')), '', 'it compiles')
  return load(join(folder, 'calls.ts'))
}

async function callEveryOperation(t, client, { document, called }) {
  t.strictSame(await client.create('cycles@example.com'), { id: 4, plan: 'free' })
  t.strictSame(await client.create('cycles@example.com'), { takenBy: 4 })
  t.strictSame(await client.create('cycles'), ['/email email'])
  t.equal(await client.read(1), 'Porto')
  t.equal(await client.read(99), 'there is no customer 99')
  t.strictSame(await client.payingCustomers(), { names: ['Example Bakery'], total: '2' })
  t.strictSame(await client.discount('12.5%'), ['Example Bakery', '12.5%'])
  t.strictSame(await client.discount(null), ['Example Bakery', undefined])
  t.equal(await client.pay(), '4242')
  t.strictSame(await client.upload(new File(['30 days'], 'terms.txt', { type: 'text/plain' })), {
    name: 'terms.txt',
    size: 7,
  })
  t.equal(await client.teamPrice(), 4900)
  t.strictSame(await client.exportedIds(), [1, 2, 3, 4])
  t.strictSame(await client.invoiceAmounts(), [4900, 49900, 54800])

  const operations = Object.values(document.paths).flatMap(Object.values)
  t.strictSame([...called].sort(), operations.map(({ operationId }) => operationId).sort(), 'no operation is left out')
}

t.test('openapi-typescript, with openapi-fetch', async (t) => {
  const server = await example(t)
  const { billingClient } = await compiled(t, 'openapi-fetch-calls.ts', async (folder) => {
    const { default: generate, astToString } = await import('openapi-typescript')
    writeFileSync(join(folder, 'api.ts'), astToString(await generate(JSON.stringify(server.document))))
  })
  await callEveryOperation(t, billingClient(server.origin), server)
})

t.test('@hey-api/openapi-ts, with zod', async (t) => {
  const server = await example(t)
  const { billingClient, readWebhook } = await compiled(t, 'hey-api-calls.ts', async (folder) => {
    const { createClient, defaultPlugins } = await import('@hey-api/openapi-ts')
    await createClient({
      input: structuredClone(server.document),
      output: join(folder, 'api'),
      plugins: [...defaultPlugins, 'zod'],
      logs: { level: 'silent', file: false },
    })
  })
  const client = billingClient(server.origin)
  await callEveryOperation(t, client, server)

  const payload = { webhook_secret: 'sixteen-letters!' }
  await server.app.inject({ method: 'PATCH', url: '/customers/1', headers: { 'x-demo-role': 'admin' }, payload })
  await client.pay()
  t.strictSame(server.webhooks.map(readWebhook), [{ kind: 'card', last4: '4242' }], 'zod takes the webhook')
})
