// One stack in a process of its own. It reports its start-up, and then its CPU time whenever it is asked.
const [name, routeCount, docs] = process.argv.slice(2)

const started = performance.now()
const { default: Fastify } = await import('fastify')
const stack = await import(`./stacks/${name}.mjs`)
const loaded = performance.now()

const app = Fastify({ bodyLimit: 2 ** 21 })
await stack.setUp(app, docs === 'docs')
app.post('/orders', stack.orderRoute())
app.get('/search', stack.searchRoute())
for (let id = 3; id <= Number(routeCount); id++) app.post(`/orders/${id}`, stack.orderRoute(id))
await app.listen({ port: 0, host: '127.0.0.1' })
const listening = performance.now()

const rss = process.memoryUsage.rss()
globalThis.gc()
process.send({
  port: app.server.address().port,
  total: listening - started,
  afterImports: listening - loaded,
  rss,
  heap: process.memoryUsage().heapUsed,
})
process.on('message', () => process.send(process.cpuUsage())).on('disconnect', () => process.exit())
