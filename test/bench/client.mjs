// The server is another process, so that the time and the heap here are the client's.
import { dto, lines, slice } from 'fastify-struct-tags/core'
import { createClient } from 'fastify-struct-tags/client'
import { median } from './harness.mjs'
import { Row } from './row.mjs'
import { withServer } from './streams.mjs'

const params = dto({ count: { type: 'int' } })
const routes = {
  list: { method: 'GET', url: '/list/:count', schema: { params, response: { 200: slice(Row) } } },
  lines: { method: 'GET', url: '/lines/:count', schema: { params, response: { 200: lines(Row) } } },
}

async function compareReading(title, baseUrl, fetch, calls) {
  const api = createClient(routes, { baseUrl, fetch })
  const ways = [async () => (await fetch(`${baseUrl}/list/100`)).json(), () => api.list({ params: { count: 100 } })]
  const times = ways.map(() => [])
  for (let round = 0; round < 15; round++) {
    for (const [index, read] of ways.entries()) {
      const started = performance.now()
      for (let call = 0; call < calls; call++) if ((await read()).length !== 100) throw new Error('items are missing')
      times[index].push(((performance.now() - started) * 1000) / calls)
    }
  }
  const [alone, client] = times.map(median)
  const ratio = (client / alone).toFixed(2)
  console.log(`100 items ${title}: ${client.toFixed(0)} µs, response.json() ${alone.toFixed(0)} µs, ${ratio} times`)
}

async function measureLines(baseUrl) {
  const heaps = []
  let count = 0
  const started = performance.now()
  for await (const { id } of await createClient(routes, { baseUrl }).lines({ params: { count: 1_000_000 } })) {
    if (id !== count++) throw new Error(`line ${count} is out of order`)
    if (id % 200_000 !== 100_000) continue
    globalThis.gc()
    const { heapUsed, arrayBuffers } = process.memoryUsage()
    heaps.push(((heapUsed + arrayBuffers) / 1e6).toFixed(1))
  }
  console.log(`${count} lines: ${Math.round(performance.now() - started)} ms`)
  console.log(`live heap and buffers, every 200,000 lines: ${heaps.join(', ')} MB`)
}

export const measureClient = () =>
  withServer(async (origin) => {
    const response = await fetch(`${origin}/list/100`)
    const [bytes, headers] = [await response.arrayBuffer(), { 'content-type': response.headers.get('content-type') }]
    await compareReading('from memory', origin, async () => new Response(bytes, { headers }), 300)
    await compareReading('over a socket', origin, fetch, 100)
    await measureLines(origin)
  })
