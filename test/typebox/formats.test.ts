// Against the built package, whose own TypeBox is a copy, in apps of each kind.
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import t from 'tap'

const app = (load, given) => `(async () => {
  const load = async (name) => ${load}(name)
  const { default: Fastify } = await load('fastify')
  const { structTags, dto, slice } = await load('fastify-struct-tags')
  const [{ Type, FormatRegistry }, V1, Format] = [await load('@sinclair/typebox'), await load('typebox'), await load('typebox/format')]
  const isTicket = (text) => text.startsWith('T-')

  Format.Set('ticket', isTicket)
  FormatRegistry.Set('early', isTicket)
  FormatRegistry.Set('email', isTicket)
  const checked = {
    early: { type: Type.String({ format: 'early' }) },
    email: { type: Type.String({ format: 'email' }) },
    v1: { type: V1.String({ format: 'ticket' }) },
  }
  const Order = dto('Order', {
    ...checked,
    unused: { type: Type.Module({ A: Type.String({ format: 'uuid' }), B: Type.String({ format: 'nope' }) }).Import('A') },
  })
  const app = Fastify()
  await app.register(structTags, { docs: false, formats: Object.fromEntries(${given}) })
  for (const url of ['/', '/again']) app.post(url, { schema: { body: Order, response: { 200: Order } } }, async ({ body }) => body)
  const post = async (text) =>
    (await app.inject({ method: 'POST', url: '/', payload: Object.fromEntries(Object.keys(checked).map((key) => [key, text])) })).json()
  const faults = (await post('junk')).errors.map(({ path, rule }) => path + ' ' + rule)
  const nope = Type.String({ format: 'nope' })
  const other = Fastify()
  await other.register(structTags, { docs: false })
  const Bad = dto('Bad', { unknown: { type: slice(Type.Object({ a: nope, b: { ...nope } })) } })
  const refusal = await (async () => other.post('/', { schema: { body: Bad } }, async () => 1).ready())().then(() => 'started', ({ message }) => message)
  console.log(JSON.stringify({ good: await post('T-1'), faults, refusal }))
})()`

const run = async (...args) => JSON.parse((await promisify(execFile)(process.execPath, args, { env: {} })).stdout)

for (const [title, ...args] of [
  ['require', '-e', app('require', 'Format.Entries().filter(([name]) => name === "ticket")')],
  ['import', '--input-type=module', '-e', app('import', '[...Format.Entries(), ...FormatRegistry.Entries()]')],
  [
    'import under tsx',
    '--import=tsx',
    '--input-type=module',
    '-e',
    app('import', '[...Format.Entries(), ...FormatRegistry.Entries()]'),
  ],
]) {
  t.test(`the formats of an app that loads TypeBox by ${title}`, async (t) => {
    t.match(await run(...args), {
      good: { early: 'T-1', email: 'T-1', v1: 'T-1' },
      faults: ['/early format', '/email format', '/v1 format'],
      refusal:
        'Bad: field unknown: invalid type: the format "nope" is unknown, and would not be checked; give its test in the option formats',
    })
  })
}

t.test('an app with no TypeBox field loads none of its files', async (t) => {
  const source = `const { structTags, dto } = require('fastify-struct-tags')
    const app = require('fastify')()
    app.register(structTags, { docs: false }).then(async () => {
      app.post('/', { schema: { body: dto({ to: { type: 'string', validate: 'email' } }) } }, async () => 1)
      await app.inject({ method: 'POST', url: '/', payload: {} })
      console.log(JSON.stringify(Object.keys(require.cache).filter((file) => /node_modules.(@sinclair|typebox)/.test(file))))
    })`
  t.strictSame(await run('-e', source), [])
})
