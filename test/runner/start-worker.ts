import { fork } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import settings from '../../tap.config.js'
import { fail, failureCount, reporter } from './report.js'

const SECONDS = settings.seconds
const SECONDS_TO_EXIT = Math.min(SECONDS, 20)

function environment(fastify) {
  const env = { ...process.env, ...settings.env }
  if (!fastify) return env
  // In NODE_OPTIONS, it reaches the processes that a test starts too.
  const preload = `--import=${pathToFileURL(join(__dirname, 'other-fastify.mjs'))}`
  return { ...env, TEST_FASTIFY: fastify, NODE_OPTIONS: `${env.NODE_OPTIONS ?? ''} ${preload}` }
}

/** Starts one process, and hands it a file from the first queue that has one whenever it asks. Settles when it has gone. */
export async function startWorker({ root, queues, fastify }) {
  const worker = fork(join(__dirname, 'worker.ts'), {
    cwd: root,
    execArgv: settings.nodeArgs,
    env: environment(fastify),
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  })
  worker.stdout.pipe(reporter())

  const failuresBefore = failureCount()
  const given = []
  let running, watchdog
  let isLate = false

  function stop() {
    isLate = true
    // On SIGALRM tap says which test is waiting. A busy loop never hears it.
    worker.kill('SIGALRM')
    watchdog = setTimeout(() => worker.kill('SIGKILL'), 2000)
  }

  function giveNext() {
    running = queues.find((queue) => queue.length > 0)?.shift()
    if (running) given.push(running)
    // Sending fails only when the worker has died, which is reported below.
    worker.send({ file: running }, () => {})
    clearTimeout(watchdog)
    watchdog = setTimeout(stop, (running ? SECONDS : SECONDS_TO_EXIT) * 1000)
  }
  worker.on('message', (message) => message === 'next' && !isLate && giveNext())
  giveNext()

  const [status, signal] = await once(worker, 'exit')
  clearTimeout(watchdog)
  // A process that a test left behind can hold the pipe open for ever.
  if (!worker.stdout.closed) {
    await once(worker.stdout, 'close', { signal: AbortSignal.timeout(5000) }).catch(() => worker.stdout.destroy())
  }

  const ending = `the process ended with ${signal ?? `status ${status}`}`
  if (running) fail(running, isLate ? `not finished after ${SECONDS} s` : `${ending} before the file did`)
  else if (isLate) fail(given.join(', '), 'a server, a timer or a process was left open')
  else if (status !== 0 && failureCount() === failuresBefore) fail(given.join(', '), ending)
}
