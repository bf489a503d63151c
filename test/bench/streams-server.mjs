// The server that streams.mjs measures.
import { Readable } from 'node:stream'
import Fastify from 'fastify'
import structTags, { events, lines, slice } from 'fastify-struct-tags'
import { Row } from './row.mjs'

const rowOf = (id) => ({
  id,
  name: `Customer ${id}`,
  email: `c${id}@example.com`,
  balance: id / 4,
  active: id % 2 === 0,
})

let peakHeap = 0
async function* rows(count) {
  for (let id = 0; id < count; id++) {
    if (id % 10_000 === 0) peakHeap = Math.max(peakHeap, process.memoryUsage().heapUsed)
    yield rowOf(id)
  }
}

const app = Fastify({ forceCloseConnections: true })
await app.register(structTags, { docs: false })
app.get('/lines/:count', { schema: { response: { 200: lines(Row) } } }, async ({ params }) =>
  rows(Number(params.count)),
)
app.get('/list/:count', { schema: { response: { 200: slice(Row) } } }, async ({ params }) =>
  Array.from({ length: Number(params.count) }, (_, id) => rowOf(id)),
)
app.get('/by-hand/:count', async ({ params }, reply) => {
  let id = 0
  function read() {
    while (id < Number(params.count)) if (!this.push(`${JSON.stringify(rowOf(id++))}\n`)) return
    this.push(null)
  }
  return reply.type('application/jsonl').send(new Readable({ read }))
})
app.get('/idle', { schema: { response: { 200: events(Row) } } }, async function* () {
  yield rowOf(0)
  await new Promise(() => {})
})
app.get('/idle-by-hand', async (_request, reply) => {
  const stream = new Readable({ read() {} })
  stream.push(`data: ${JSON.stringify(rowOf(0))}\n\n`)
  return reply.type('text/event-stream').send(stream)
})
app.get('/ticks', { schema: { response: { 200: events('float64') } } }, async function* () {
  for (let tick = 0; tick < 200; tick++) {
    await new Promise((resolve) => setTimeout(resolve, 5))
    yield Number(process.hrtime.bigint()) / 1e6
  }
})
app.get('/usage', async () => {
  const { user, system } = process.cpuUsage()
  const peak = peakHeap
  peakHeap = 0
  globalThis.gc()
  return { cpu: (user + system) / 1000, peakHeap: peak, rss: process.memoryUsage().rss }
})

process.on('disconnect', () => process.exit())
process.send(await app.listen({ port: 0, host: '127.0.0.1' }))
