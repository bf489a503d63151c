// The server's peak memory for one large upload. Each case has a process of its own, which this file is too.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { request } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { fileURLToPath } from 'node:url'

const MB = 1e6
const SPOOLED_BAR = 150 * MB
const CASES = [
  { title: 'discarded by stock Fastify', size: 1000 * MB, status: 200 },
  { title: 'spooled', body: 'multipart,spool', size: 1000 * MB, status: 200, bar: SPOOLED_BAR },
  { title: 'spooled, and read as a stream', body: 'multipart,spool', size: 1000 * MB, status: 200, reads: true },
  { title: 'past its max', body: 'multipart', validate: 'max=1000', size: 1000 * MB, status: 400, bar: SPOOLED_BAR },
  { title: 'in memory', body: 'multipart', size: 300 * MB, status: 200, bar: 300 * MB + SPOOLED_BAR },
]

async function serve({ body, size, validate = 'required', reads }) {
  const { default: Fastify } = await import('fastify')
  const app = Fastify({ bodyLimit: 2 ** 30 })
  if (body) {
    const { structTags, dto } = await import('../../dist/index.mjs')
    await app.register(structTags, { docs: false })
    const input = dto({ form: { type: dto({ film: { type: 'file', validate } }), body } })
    app.post('/', { schema: { input } }, async ({ input: { form } }) => {
      if (!reads) return form.film.size
      let read = 0
      for await (const chunk of form.film.stream()) read += chunk.length
      return read
    })
  } else {
    app.addContentTypeParser('*', (_request, payload, done) => payload.resume().on('end', () => done(null)))
    app.post('/', async () => size)
  }
  await app.listen({ port: 0, host: '127.0.0.1' })
  const peak = () => process.resourceUsage().maxRSS * 1024
  process.on('message', () => process.send(peak())).on('disconnect', () => app.close())
  process.send({ port: app.server.address().port, idle: peak() })
}

function* bodyOf(size) {
  const chunk = Buffer.alloc(MB, 'x')
  yield '--b\r\nContent-Disposition: form-data; name="film"; filename="a"\r\n\r\n'
  for (let sent = 0; sent < size; sent += MB) yield chunk
  yield '\r\n--b--\r\n'
}

export async function measureUploads() {
  const inMB = (bytes) => `${Math.round(bytes / MB)} MB`
  for (const [index, { title, size, status, bar }] of CASES.entries()) {
    const child = fork(fileURLToPath(import.meta.url), [index], { execArgv: [] })
    const [{ port, idle }] = await once(child, 'message')
    const started = performance.now()
    const headers = { 'content-type': 'multipart/form-data; boundary=b' }
    const sending = request({ host: '127.0.0.1', port, method: 'POST', headers })
    const [[response]] = await Promise.all([once(sending, 'response'), pipeline(bodyOf(size), sending)])
    const answer = (await response.toArray()).join('')
    const seconds = ((performance.now() - started) / 1000).toFixed(1)
    child.send('peak')
    const [peak] = await once(child, 'message')
    child.disconnect()
    if (response.statusCode !== status || (status === 200 && Number(answer) !== size)) throw new Error(answer)
    const miss = peak > bar ? `, which misses the bar of ${inMB(bar)}` : ''
    if (miss) process.exitCode = 1
    console.log(`${inMB(size)} ${title}: ${seconds} s, from ${inMB(idle)} to ${inMB(peak)}${miss}`)
  }
  console.log()
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await serve(CASES[process.argv[2]])
