// Bodies that are made to be costly, each against a good one of its size and type.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { BODIES } from './awkward-bodies.mjs'
import { connection, median } from './harness.mjs'

const [MIB, ROUNDS, MOST_TIMES] = [2 ** 20, 5, 5]

async function startServer(bodyLimit, execArgv = []) {
  const child = fork(new URL('awkward-server.mjs', import.meta.url), [bodyLimit], {
    execArgv,
    stdio: 'ignore',
  })
  const died = once(child, 'exit').then(() => ['no answer'])
  const [port] = await Promise.race([once(child, 'message'), died])

  async function cpuTime() {
    child.send('cpu', () => {})
    const [{ user, system }] = await Promise.race([once(child, 'message'), died])
    return (user + system) / 1000
  }

  /** The status, and the server's CPU time in milliseconds. */
  async function post({ path = '/', type, text }) {
    const head = `POST ${path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: ${type}\r\nContent-Length: ${text.length}`
    const { send, close } = await connection(port)
    const before = await cpuTime()
    const [status] = await Promise.race([Promise.all([send(Buffer.from(`${head}\r\n\r\n${text}`, 'latin1'))]), died])
    close()
    return { status, cost: (await cpuTime()) - before }
  }
  return { post, stop: () => child.kill() }
}

const bodyOf = (type, { fill, ...rest }, size) => ({ type, text: fill(size), ...rest })

/** The median of several posts in a row, so that a body pays for its own garbage and not another's. */
async function costOf(server, body) {
  const costs = []
  for (let round = -1; round < ROUNDS; round++) {
    const { status, cost } = await server.post(body)
    if (status !== body.status) throw new Error(`${status} in place of ${body.status}: ${body.text.slice(0, 80)}`)
    if (round >= 0) costs.push(cost)
  }
  return median(costs)
}

async function compareTimes() {
  const server = await startServer(MIB)
  const [table, failures] = [{}, []]
  for (const [kind, { type, good, awkward }] of Object.entries(BODIES)) {
    for (const [name, body] of Object.entries(awkward)) {
      const measure = (each) => costOf(server, bodyOf(type, each, MIB))
      const [plain, cost] = [await measure(good), await measure(body)]
      const alike = body.against ? await measure(body.against) : plain
      const times = (other) => Number((cost / other).toFixed(1))
      table[`${kind}: ${name}`] = {
        status: body.status,
        ms: Math.round(cost),
        '× its good body': times(alike),
        '× the plain one': times(plain),
      }
      if (times(alike) > (body.most ?? MOST_TIMES)) {
        failures.push(`${kind}, ${name}: ${times(alike)}× the time of a good body`)
      }
    }
  }
  server.stop()
  console.log('Awkward bodies of 1 MiB (server CPU time)')
  console.table(table)
  return failures
}

async function trySmallHeap() {
  const start = () => startServer(10 * MIB, ['--max-old-space-size=256'])
  let server = await start()
  const [table, failures] = [{}, []]
  const trials = Object.entries(BODIES).flatMap(([kind, bodies]) => [
    [kind, bodies, 10 * MIB],
    ...(bodies.largest ? [[`${kind} of ${bodies.largest / MIB} MiB`, bodies, bodies.largest]] : []),
  ])
  for (const [kind, { type, good, awkward, largest = Infinity }, size] of trials) {
    for (const [name, body] of Object.entries({ good, ...awkward })) {
      const { status, cost } = await server.post(bodyOf(type, body, size))
      table[`${kind}: ${name}`] = { status, ms: Math.round(cost) }
      if (!(body === good && size <= largest ? status === 200 : status < 500)) {
        failures.push(`${kind}, ${name}, small heap: ${status}`)
      }
      if (status === 'no answer') server = await start()
    }
  }
  server.stop()
  console.log('Bodies of 10 MiB, with a heap of 256 MiB')
  console.table(table)
  return failures
}

export async function compareAwkwardBodies() {
  const failures = [...(await compareTimes()), ...(await trySmallHeap())]
  for (const failure of failures) console.error(`Missed: ${failure}`)
  if (failures.length > 0) process.exitCode = 1
}
