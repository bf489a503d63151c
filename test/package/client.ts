// One trip with the client in Chromium, from a bundle of the installed tarball.
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import t from 'tap'
import { chromiumPath, launch } from '../example/swagger-ui.js'
import { byEsbuild, byVite } from './browser.js'
import { project, write } from './project.js'

const ROUTES = `
import { defineError, dto, events } from 'fastify-struct-tags/core'
const Member = dto('Member', {
  fullName: { type: 'string', json: 'full_name', validate: 'required' },
  born: { type: 'time.Time', time_format: '2006-01-02' },
})
export const Taken = defineError(409, dto('Taken', { heldSince: { type: 'time.Time', json: 'held_since' } }))
const Upload = dto({ photo: { type: 'file', validate: 'required' } })
const Stored = dto({ fileName: { type: 'string', json: 'file_name' }, content: { type: '[]byte' } })
export const routes = {
  join: {
    method: 'POST',
    url: '/members',
    schema: { consumes: ['application/x-www-form-urlencoded'], body: Member, response: { 201: Member }, errors: [Taken] },
  },
  upload: {
    method: 'POST',
    url: '/photos',
    schema: { consumes: ['multipart/form-data'], body: Upload, response: { 200: Stored } },
  },
  watch: { method: 'GET', url: '/news', schema: { response: { 200: events({ joined: Member, done: 'int' }) } } },
}`

const SCRIPT = `
import { createClient } from 'fastify-struct-tags/client'
import { Taken, routes } from './club-routes.mjs'
const api = createClient(routes, { baseUrl: location.origin })
const { fullName, born, photo } = document.querySelector('form').elements
window.club = {
  join: () => api.join({ body: { fullName: fullName.value, born: born.valueAsDate } }),
  joinAgain: () => club.join().catch((error) => [error instanceof Taken, error.body]),
  async upload() {
    const { fileName, content } = await api.upload({ body: { photo: photo.files[0] } })
    return [fileName, [...content]]
  },
  async watch() {
    const all = []
    for await (const { event, data } of await api.watch()) {
      all.push([event, data])
      if (event === 'done') return all
    }
  },
}`

const PAGE = `<!doctype html><meta charset="utf-8"><form>
<input name="fullName"><input name="born" type="date"><input name="photo" type="file">
</form><script type="module" src="/page.js"></script>`

const heldSince = new Date('2031-03-09T12:00:00Z')

async function serveClub(t, script) {
  const load = createRequire(join(project, 'app.js'))
  const { Taken, routes } = load('./club-routes.mjs')
  const app = load('fastify')({ forceCloseConnections: true })
  await app.register(load('fastify-struct-tags').structTags, { docs: false })
  app.get('/', (_, reply) => reply.type('text/html').send(PAGE))
  app.get('/page.js', (_, reply) => reply.type('text/javascript').send(script))

  let member, leave
  const left = new Promise((resolve) => (leave = resolve))
  const handlers = {
    async join({ body }) {
      if (member) throw new Taken({ heldSince })
      return (member = body)
    },
    upload: async ({ body: { photo } }) => ({ fileName: photo.name, content: Buffer.from(await photo.arrayBuffer()) }),
    async *watch(_, reply) {
      reply.raw.once('close', () => leave(reply.raw.writableEnded))
      yield { event: 'joined', data: member }
      yield { event: 'done', data: 1 }
      await left
    },
  }
  for (const [name, handler] of Object.entries(handlers)) app.route({ ...routes[name], handler })
  t.teardown(() => app.close())
  return { origin: await app.listen({ host: '127.0.0.1', port: 0 }), left }
}

export function testClient() {
  write('club-routes.mjs', ROUTES)
  const entry = write('club.mjs', SCRIPT)

  t.test('a bundle with the client stays within its budget', async (t) => {
    // The library's share alone, without a page's own routes and code.
    const bare = write(
      'bare-client.mjs',
      `import { dto } from 'fastify-struct-tags/core'
      import { createClient } from 'fastify-struct-tags/client'
      window.api = createClient({ ping: { method: 'GET', url: '/', schema: { response: { 200: dto({}) } } } }, { baseUrl: '' })`,
    )
    for (const bundle of [byEsbuild, byVite]) {
      const size = gzipSync(await bundle(bare)).length
      t.ok(size <= 80_000, `${bundle.name}: ${size} bytes gzipped`)
    }
  })

  t.test('the client in Chromium', { skip: !chromiumPath && 'needs Chromium' }, async (t) => {
    const browser = await launch()
    t.teardown(() => browser.close())
    const { origin, left } = await serveClub(t, byEsbuild(entry))
    const page = await browser.newPage()
    await page.goto(origin)

    const member = { fullName: 'José & Ana+1', born: new Date('1990-05-04') }
    await page.fill('[name=fullName]', member.fullName)
    await page.fill('[name=born]', '1990-05-04')
    t.strictSame(await page.evaluate('club.join()'), member, 'a form')
    t.strictSame(await page.evaluate('club.joinAgain()'), [true, { heldSince }], 'a typed error')

    const bytes = [255, 0, 13, 10]
    await page.setInputFiles('[name=photo]', { name: 'é 1.png', mimeType: 'image/png', buffer: Buffer.from(bytes) })
    t.strictSame(await page.evaluate('club.upload()'), ['é 1.png', bytes], 'an upload')

    const news = Object.entries({ joined: member, done: 1 })
    t.strictSame(await page.evaluate('club.watch()'), news, 'an event stream')
    t.equal(await left, false, 'leaving the loop ends the request')
  })
}
