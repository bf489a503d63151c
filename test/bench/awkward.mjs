// Bodies that are made to be costly, each against a good one of its size and type.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { BODIES } from './awkward-bodies.mjs'
import { connection, median } from './harness.mjs'

const [MIB, ROUNDS, MOST_TIMES, SLOW_MS] = [2 ** 20, 9, 10, 1500]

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

/** The median of several posts in a row, so that a body pays for its own garbage and not another's. A slow one is posted once. */
async function costOf(server, body) {
  const answers = []
  for (let round = -1; round < ROUNDS; round++) {
    const { status, cost } = await server.post(body)
    if (![body.status].flat().includes(status)) {
      throw new Error(`${status} in place of ${body.status}: ${body.path ?? '/'} ${body.text.slice(0, 80)}`)
    }
    if (round < 0 && cost > SLOW_MS) return { status, cost }
    if (round >= 0) answers.push({ status, cost })
  }
  return { status: answers[0].status, cost: median(answers.map(({ cost }) => cost)) }
}

async function compareTimes(kinds) {
  const server = await startServer(MIB)
  const [table, failures] = [{}, []]
  for (const [kind, { type, good, awkward }] of kinds) {
    for (const [name, body] of Object.entries(awkward)) {
      const measure = (each) => costOf(server, bodyOf(type, each, MIB))
      const [plain, { status, cost }] = [await measure(good), await measure(body)]
      const alike = body.against ? await measure(body.against) : plain
      const times = (other) => Number((cost / other.cost).toFixed(1))
      table[`${kind}: ${name}`] = {
        status,
        ms: Math.round(cost),
        '× its good body': times(alike),
        '× the plain one': times(plain),
      }
      if (times(alike) > MOST_TIMES) {
        failures.push(`${kind}, ${name}: ${times(alike)}× the time of a good body`)
      }
    }
  }
  server.stop()
  console.log('Awkward bodies of 1 MiB (server CPU time)')
  console.table(table)
  return failures
}

async function trySmallHeap(kinds) {
  const start = () => startServer(10 * MIB, ['--max-old-space-size=256'])
  let server = await start()
  const [table, failures] = [{}, []]
  for (const [kind, { type, good, awkward, largest: ofKind }] of kinds) {
    for (const [name, body] of Object.entries({ good, ...awkward })) {
      // A body that is refused for its size is never decoded, so it is also sent just short of that size.
      const largest = body.largest ?? ofKind
      for (const size of largest ? [10 * MIB, largest] : [10 * MIB]) {
        const title = `${kind}${size === largest ? ` of ${size / MIB} MiB` : ''}: ${name}`
        const { status, cost } = await server.post(bodyOf(type, body, size))
        table[title] = { status, ms: Math.round(cost) }
        if (!(body === good && size <= (largest ?? size) ? status === 200 : status < 500)) {
          failures.push(`${title}, small heap: ${status}`)
        }
        if (status === 'no answer') server = await start()
      }
    }
  }
  server.stop()
  console.log('Bodies of 10 MiB, with a heap of 256 MiB')
  console.table(table)
  return failures
}

/** The kinds, each with only the bodies whose title matches. */
function select(pattern) {
  const kinds = Object.entries(BODIES).flatMap(([kind, bodies]) => {
    const chosen = Object.entries(bodies.awkward).filter(([name]) => pattern.test(`${kind}: ${name}`))
    return chosen.length > 0 ? [[kind, { ...bodies, awkward: Object.fromEntries(chosen) }]] : []
  })
  if (kinds.length === 0) throw new Error(`no awkward body matches ${pattern}`)
  return kinds
}

export async function compareAwkwardBodies(filter = '') {
  const kinds = select(new RegExp(filter))
  const failures = [...(await compareTimes(kinds)), ...(await trySmallHeap(kinds))]
  for (const failure of failures) console.error(`Missed: ${failure}`)
  if (failures.length > 0) process.exitCode = 1
}
