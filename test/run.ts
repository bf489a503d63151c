// Usage: run.ts [--fastify=VERSION] [FILE | FOLDER | GLOB]...
// tap's own runner starts a process for each file, which costs several times what the tests do.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join, relative, resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { globSync } from 'glob'
import settings from '../tap.config.js'
import { fail, finish } from './runner/report.js'
import { startWorker } from './runner/start-worker.js'

// The files that read the declarations. They go to one worker, which has one compiler.
const COMPILES = /^test.(?:docs|api.editor|api.infer|example.client\.|from-go.compiles)/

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

/** Takes files from the queues until they are empty. A worker that dies is replaced. */
async function drain(...queues) {
  while (queues.flat().length > 0) await startWorker({ root, queues, fastify: values.fastify })
}

async function main() {
  const patterns = positionals.length > 0 ? positionals : settings.include.map((pattern) => join(root, pattern))
  const files = [...new Set(patterns.flatMap(filesOf))]
  const compiling = files.filter((file) => COMPILES.test(file))
  const queue = files.filter((file) => !compiling.includes(file))
  const needsDeclarations = compiling.length > 0
  if (!(await succeeds(needsDeclarations ? 'npm run -s build:js' : 'node esbuild.config.mjs'))) return

  // The declarations take most of the build's time, so the other lanes start without them. CI checks the source's types.
  async function compilerLane() {
    if (needsDeclarations) await succeeds('npm run -s build:types -- --noCheck')
    await drain(compiling, queue)
  }
  await Promise.all([compilerLane(), ...Array.from({ length: settings.jobs - 1 }, () => drain(queue))])
}

main().then(finish)
