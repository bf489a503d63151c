import { STACKS, connection, median, order, requestBytes, startServer } from './harness.mjs'

const [ROUTES, STARTS] = [500, 25]

/** The medians of several starts for each setting, which take turns. */
async function starts(settings, count = STARTS) {
  const runs = settings.map(() => [])
  for (let turn = 0; turn < count; turn++) {
    for (const [index, setting] of settings.entries()) {
      const server = await startServer(...setting)
      server.stop()
      runs[index].push(server)
    }
  }
  return runs.map((all) =>
    Object.fromEntries(
      ['total', 'afterImports', 'rss', 'heap'].map((key) => [key, median(all.map((run) => run[key]))]),
    ),
  )
}

export async function compareStartUp() {
  for (const docs of ['docs', 'no docs']) {
    const results = await starts(STACKS.map((stack) => [stack, ROUTES, docs]))
    console.log(
      `${ROUTES} routes until listening, ${docs === 'docs' ? 'each stack with Swagger UI' : 'without Swagger UI'}`,
    )
    console.table(
      Object.fromEntries(
        results.map(({ total, afterImports, rss }, index) => [
          STACKS[index],
          {
            'ms in all': Math.round(total),
            'ms after imports': Math.round(afterImports),
            'MB resident': Math.round(rss / 1e6),
          },
        ]),
      ),
    )
  }

  const [bare, few, many] = await starts(
    [2, ROUTES, ROUTES * 10].map((count) => ['tags', count, 'no docs']),
    5,
  )
  const growth = (key) => ((many[key] - bare[key]) / (few[key] - bare[key])).toFixed(1)
  console.log(
    `Ten times the routes (5,000 against 500, less an empty app): ${growth('total')}× the time, ${growth('heap')}× the heap`,
  )
}

export async function compareFirstRequests() {
  const table = {}
  for (const stack of STACKS) {
    const server = await startServer(stack, 100)
    const { send, close } = await connection(server.port)
    const times = [[], []]
    for (let id = 3; id <= 100; id++) {
      const bytes = requestBytes({ path: `/orders/${id}`, body: order(2, {}, id) })
      for (const nth of times) {
        const started = performance.now()
        if ((await send(bytes)) !== 200) throw new Error(`${stack} refused an order`)
        nth.push(performance.now() - started)
      }
    }
    close()
    server.stop()
    table[stack] = { first: median(times[0]).toFixed(2), second: median(times[1]).toFixed(2) }
  }
  console.log("A route's first and second request, in ms as the client sees them")
  console.table(table)
}
