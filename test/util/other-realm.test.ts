// Values of another realm, as those of Node's own modules are under jest.
import { runInNewContext } from 'node:vm'
import Fastify from 'fastify'
import t from 'tap'
import { dto, structTags } from '../../src/index.js'

async function answer(response, handler) {
  const app = Fastify()
  await app.register(structTags, { docs: false })
  app.get('/', { schema: { response } }, handler)
  const { statusCode, body } = await app.inject('/')
  await app.close()
  return [statusCode, JSON.parse(body)]
}

for (const [type, code, sent] of [
  ['time.Time', 'new Date(0)', '1970-01-01T00:00:00.000Z'],
  ['[]int', 'new Set([1])', [1]],
  ['map[string]int', 'new Map([["a", 1]])', { a: 1 }],
  ['[]byte', 'new Uint8Array([104, 105])', 'aGk='],
] as const) {
  t.test(`${code} is written as ${type}`, async (t) => {
    const handler = async () => ({ value: runInNewContext(code) })
    t.strictSame(await answer({ 200: dto({ value: { type } }) }, handler), [200, { value: sent }])
  })
}

t.test('a thrown error keeps its status, code and message', async (t) => {
  const error = runInNewContext('Object.assign(new Error("gone"), { statusCode: 410, code: "GONE", path: "/secret" })')
  t.strictSame(await answer({ 200: dto({ id: { type: 'int' } }) }, () => Promise.reject(error)), [
    410,
    { statusCode: 410, code: 'GONE', error: 'Gone', message: 'gone' },
  ])
})
