import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'

t.test('many linked DTOs fit a small heap and the stack, and caches are bounded', async (t) => {
  const flags = ['--max-old-space-size=160', '--expose-gc', '--no-compilation-cache']
  const { stdout } = await promisify(execFile)(process.execPath, [...flags, join(__dirname, 'many-dtos.mjs')])
  const { keptBytes, ...apps } = JSON.parse(stdout)
  const echo = '{"to0":{"size":1}}'
  for (const [name, answers] of Object.entries(apps)) {
    t.strictSame(answers, [echo, echo, echo, name === 'web' ? 200 : 2, [true, false]], name)
  }
  t.ok(keptBytes.plain < 400, `a descriptor that is gone has left ${keptBytes.plain} bytes`)
  t.ok(keptBytes.typeBox < 2000, `one with a TypeBox field has left ${keptBytes.typeBox} bytes`)
})
