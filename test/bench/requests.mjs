import assert from 'node:assert/strict'
import { STACKS, connection, costOf, median, order, requestBytes, startServer } from './harness.mjs'

const [WARM_UP_ROUNDS, ROUNDS, CONNECTIONS] = [15, 61, 8]

const WORK = {
  '100 items': { path: '/orders', body: order(100), count: 240, status: 200 },
  '2 items': { path: '/orders', body: order(2), count: 1200, status: 200 },
  'GET with a query': { path: '/search?q=widget&page_size=50', count: 1200, status: 200 },
  'refused request': { path: '/orders', body: order(2, { product_sku: 'none' }), count: 800, status: 400, stacks: ['tags', 'stock', 'zod'] },
}

async function answerOf({ port }, { path, body }) {
  const options = body && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
  const response = await fetch(`http://127.0.0.1:${port}${path}`, options)
  return response.ok ? response.json() : response.status
}

/** Each contestant's cost in every round. They take turns, so that a noisy moment hits all alike. */
async function race(contestants, connectionCount, rounds = ROUNDS) {
  const lanes = await Promise.all(contestants.map(async ({ server, work }) => ({
    server, work, bytes: requestBytes(work), costs: [],
    connections: await Promise.all(Array.from({ length: connectionCount }, () => connection(server.port))),
  })))
  for (let round = -WARM_UP_ROUNDS; round < rounds; round++) {
    for (const { server, work, bytes, costs, connections } of round % 2 ? lanes.toReversed() : lanes) {
      const cost = await costOf(server, connections, bytes, work.count, work.status)
      if (round >= 0) costs.push(cost)
    }
  }
  for (const { connections } of lanes) connections.forEach(({ close }) => close())
  return lanes.map(({ costs }) => costs)
}

const ratio = (above, below) => `${median(above.map((cost, round) => cost / below[round])).toFixed(2)}×`

export async function compareRequests() {
  const table = {}
  for (const [name, work] of Object.entries(WORK)) {
    const stacks = work.stacks ?? STACKS
    const servers = await Promise.all(stacks.map((stack) => startServer(stack)))
    const [answer, ...others] = await Promise.all(servers.map((server) => answerOf(server, work)))
    for (const other of others) assert.deepEqual(other, answer, `the stacks answer "${name}" differently`)

    const costs = await race(servers.map((server) => ({ server, work })), CONNECTIONS)
    const stock = costs[stacks.indexOf('stock')]
    table[name] = Object.fromEntries(stacks.map((stack, index) => [stack, `${ratio(stock, costs[index])} (${median(costs[index]).toFixed(1)} µs)`]))
    servers.forEach(({ stop }) => stop())
  }
  console.log('Speed against stock (server CPU time a request)')
  console.table(table)
}

export async function compareSizes() {
  const server = await startServer('tags')
  const sized = (body, count, status = 200) => ({ server, work: { path: '/orders', body, count, status } })
  const [good, bad, tenth] = await race([sized(order(10_500), 4), sized(order(10_500, { product_sku: 'not a sku' }), 4, 400), sized(order(1050), 40)], 1, 31)
  server.stop()
  console.log(`A 1 MiB body in which every item is bad: ${ratio(bad, good)} the time of a good one`)
  console.log(`Ten times the items (10,500 against 1,050): ${ratio(good, tenth)} the time`)
}
