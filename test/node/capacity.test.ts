import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'

const PRINTS_THE_REFUSAL = `
  const { structTags, dto } = require('./dist/index.js')
  const app = require('fastify')({ bodyLimit: 2 ** 30 })
  app.register(structTags, { docs: false }).then(async () => {
    app.post('/', { schema: { body: dto({}) } }, async () => ({}))
    const headers = { 'content-type': 'application/json' }
    console.log((await app.inject({ method: 'POST', url: '/', headers, payload: '['.repeat(2 ** 22) })).body)
  })`

t.test('a large young generation does not raise the limits', async (t) => {
  for (const [flags, NODE_OPTIONS] of [
    [[], '--max_old_space_size=256'],
    [['--max-old-space-size=256'], '--max-old-space-size=4096'],
  ]) {
    const { stdout } = await promisify(execFile)(
      process.execPath,
      [...flags, '--max-semi-space-size=64', '--eval', PRINTS_THE_REFUSAL],
      { cwd: join(__dirname, '../..'), env: { ...process.env, NODE_OPTIONS } },
    )
    t.match(stdout, 'more than 830122 arrays and objects', NODE_OPTIONS)
  }
})
