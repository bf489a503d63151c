// Usage: run.ts [--fastify=VERSION] [FILE | FOLDER | GLOB]...
// tap's own runner starts a process for each file, which costs several times what the tests do.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { availableParallelism } from 'node:os'
import { join, relative, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { globSync } from 'glob'
import settings from '../tap.config.js'
import { fail, finish } from './runner/report.js'
import { startWorker } from './runner/start-worker.js'

const root = join(__dirname, '..')
const { values, positionals } = parseArgs({ options: { fastify: { type: 'string' } }, allowPositionals: true })

function filesOf(pattern) {
  const found = globSync([pattern, `${pattern}/**/*.test.ts`], { nodir: true, ignore: '**/node_modules/**' })
  if (found.length === 0) fail(pattern, 'no test file has this name')
  return found.map((file) => relative(root, resolve(file))).sort()
}

async function succeeds(command) {
  const [status] = await once(spawn(command, { cwd: root, shell: true, stdio: 'inherit' }), 'exit')
  if (status !== 0) fail(command, 'its output is above')
  return status === 0
}

/** Takes files from the queue until it is empty. A worker that dies is replaced. */
async function drain(queue) {
  while (queue.length > 0) await startWorker({ root, queue, fastify: values.fastify })
}

async function main() {
  const isWhole = positionals.length === 0
  const patterns = isWhole ? settings.include.map((pattern) => join(root, pattern)) : positionals
  const queue = [...new Set(patterns.flatMap(filesOf))]

  // The declarations take most of the build's time, and only the tests that run the compiler read them.
  const needsDeclarations = isWhole || queue.some((file) => /^test.(?:docs|editor|from-go)/.test(file))
  if (!(await succeeds(needsDeclarations ? 'npm run -s build' : 'node esbuild.config.mjs'))) return

  const lanes = Array.from({ length: Number(process.env.TAP_JOBS) || availableParallelism() }, async (_, lane) => {
    if (isWhole && lane === 0) await succeeds('npm run -s test:types')
    await drain(queue)
  })
  await Promise.all(lanes)
}

main().then(finish)
