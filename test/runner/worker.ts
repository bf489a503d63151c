// Runs test files one after another, each as a subtest. They share only node_modules and test/shared/.
import { once } from 'node:events'
import { createRequire } from 'node:module'
import { dirname, resolve, sep } from 'node:path'
import { setFlagsFromString } from 'node:v8'
import t from 'tap'
import { forgetProject } from './fresh-modules.js'

// Little here runs long enough to repay the optimiser's work on inlining.
setFlagsFromString('--no-turbo-inlining')

// Under c8, only the workers are measured. What a test starts runs dist/, or measures its own heap.
delete process.env.NODE_V8_COVERAGE

const load = createRequire(__filename)
const tapModule = load.cache[load.resolve('tap')]

function assertFastify(version) {
  const folder = dirname(load.resolve('fastify')) + sep
  const strays = Object.values(load.cache).filter(({ filename }) => filename?.startsWith(folder))
  t.strictSame(
    { version: load('fastify')().version, strays: strays.map(({ filename }) => filename) },
    { version, strays: [] },
    `only Fastify ${version} was loaded`,
  )
}

async function nextFile() {
  // The channel keeps the process alive only between files, so tap still notices a test that can never end.
  const message = once(process, 'message')
  process.channel.ref()
  const [{ file }] = await message
  process.channel.unref()
  return file
}

async function main() {
  // The runner times each file.
  t.setTimeout(0)
  for (let file; (file = await nextFile()); process.send('next')) {
    forgetProject()
    const results = await t.test(file, { timeout: 0 }, async (subtest) => {
      // The file's `t` is its own subtest, so its hooks and teardowns end with it.
      tapModule.exports = subtest
      load(resolve(file))
    })
    // tap ends everything when a test can never finish. The files that are left need another worker.
    if (t.results) return
    if (results?.count === 0) t.fail(`${file} has no tests`, { at: null, stack: '' })
  }
  if (process.env.TEST_FASTIFY) assertFastify(process.env.TEST_FASTIFY)
  t.end()
}

main()
