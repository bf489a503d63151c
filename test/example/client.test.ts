import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { buildApp } from '../../example-server/app.js'
import { billingClient } from './client-calls.js'

t.test('a client compiles against the types generated from the document', async (t) => {
  const app = await buildApp()
  const { default: generate, astToString } = await import('openapi-typescript')
  // Without these options, a request would have to hold every readOnly field, and every field with a default.
  const types = await generate((await app.inject('/docs/json')).body, {
    readWriteMarkers: true,
    defaultNonNullable: false,
  })
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'NodeNext',
    target: 'ES2023',
    types: [],
    skipLibCheck: true,
  }
  const folder = t.testdir({
    'api.ts': astToString(types),
    'client-calls.ts': readFileSync(join(__dirname, 'client-calls.ts')),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  })
  const { status, stdout } = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc'), '-p', folder], {
    encoding: 'utf8',
  })
  t.strictSame({ status, stdout }, { status: 0, stdout: '' })
})

t.test('that client works with the running server', async (t) => {
  const app = await buildApp()
  t.teardown(() => app.close())
  const client = billingClient(await app.listen({ port: 0, host: '127.0.0.1' }))

  t.strictSame(await client.create('cycles@example.com'), { id: 4, plan: 'free' })
  t.strictSame(await client.create('cycles'), ['/email email'])
  t.strictSame(await client.payingCustomers(), { names: ['Example Bakery'], total: '2' })
  t.strictSame(await client.rename('Example Bread'), { name: 'Example Bread', plan: 'team' })
  t.equal(await client.pay(), '4242')
  t.strictSame(await client.upload(new File(['30 days'], 'terms.txt')), { name: 'terms.txt', size: 7 })
})
