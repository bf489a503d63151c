import assert from 'node:assert/strict'
import { STACKS, connection, costOf, median, order, requestBytes, startServer } from './harness.mjs'

// Two processes of one stack can differ by a tenth, so each is started several times.
const [STARTS, WARM_UP_ROUNDS, ROUNDS, CONNECTIONS] = [15, 12, 15, 8]

const WORK = {
  '100 items': { path: '/orders', body: order(100), count: 240, status: 200 },
  '100 items, a field by role': {
    path: '/orders',
    body: order(100),
    count: 240,
    status: 200,
    stacks: ['tags', 'roles', 'stock'],
  },
  '2 items': { path: '/orders', body: order(2), count: 1200, status: 200 },
  'GET with a query': { path: '/search?q=widget&page_size=50', count: 1200, status: 200 },
  'refused request': {
    path: '/orders',
    body: order(2, { product_sku: 'none' }),
    count: 800,
    status: 400,
    stacks: ['tags', 'stock', 'zod', 'arktype'],
  },
}

async function answerOf({ port }, { path, body }) {
  const options = body && {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  }
  const response = await fetch(`http://127.0.0.1:${port}${path}`, options)
  return response.ok ? response.json() : response.status
}

/** Each contestant's cost in every round. They take turns, so that a noisy moment hits all alike. */
async function race(contestants, connectionCount, rounds = ROUNDS) {
  const lanes = await Promise.all(
    contestants.map(async ({ server, work }) => ({
      server,
      work,
      bytes: requestBytes(work),
      costs: [],
      connections: await Promise.all(Array.from({ length: connectionCount }, () => connection(server.port))),
    })),
  )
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

async function raceStacks(name, work, stacks) {
  const servers = await Promise.all(stacks.map((stack) => startServer(stack)))
  const [answer, ...others] = await Promise.all(servers.map((server) => answerOf(server, work)))
  for (const other of others) assert.deepEqual(other, answer, `the stacks answer "${name}" differently`)
  const costs = await race(
    servers.map((server) => ({ server, work })),
    CONNECTIONS,
  )
  servers.forEach(({ stop }) => stop())
  return costs
}

export async function compareRequests(filter = '') {
  const table = {}
  for (const [name, work] of Object.entries(WORK).filter(([name]) => new RegExp(filter).test(name))) {
    const stacks = work.stacks ?? [...STACKS, 'arktype']
    const costs = stacks.map(() => [])
    for (let start = 0; start < STARTS; start++) {
      ;(await raceStacks(name, work, stacks)).forEach((rounds, index) => costs[index].push(...rounds))
    }
    const stock = costs[stacks.indexOf('stock')]
    table[name] = Object.fromEntries(
      stacks.map((stack, index) => [stack, `${ratio(stock, costs[index])} (${median(costs[index]).toFixed(1)} µs)`]),
    )
  }
  console.log('Speed against stock (server CPU time a request)')
  console.table(table)
}

export async function compareSizes() {
  const [tags, none] = await Promise.all(['tags', 'none'].map((stack) => startServer(stack)))
  const sized = (server, body, count, status = 200) => ({ server, work: { path: '/orders', body, count, status } })
  const [large, medium] = [order(10_500), order(1050)]
  const [good, bad, tenth, hundredth, bareGood, bareTenth] = await race(
    [
      sized(tags, large, 4),
      sized(tags, order(10_500, { product_sku: 'not a sku' }), 4, 400),
      sized(tags, medium, 40),
      sized(tags, order(105), 200),
      sized(none, large, 4),
      sized(none, medium, 40),
    ],
    1,
    31,
  )
  for (const { stop } of [tags, none]) stop()
  console.log(`A 1 MiB body in which every item is bad: ${ratio(bad, good)} the time of a good one`)
  console.log(
    `Ten times the items: ${ratio(tenth, hundredth)} the time from 105 to 1,050, and ${ratio(good, tenth)} from there to 10,500 (no schema: ${ratio(bareGood, bareTenth)})`,
  )
}
