import { join } from 'node:path'
import autoload from '@fastify/autoload'
import cors from '@fastify/cors'
import helmet from '@fastify/helmet'
import Fastify from 'fastify'
import t from 'tap'
import structTags, { dto } from '../../src/index.js'
import { validated } from '../support/document.js'

const Note = dto('Note', {
  noteText: { type: 'string', json: 'text', validate: 'required' },
  stars: { type: 'int', default: '3' },
})
const origin = 'https://shop.example.com'

const addNotes = (app) =>
  app.post('/notes', { schema: { body: Note, response: { 200: Note } } }, async (request) => request.body)
const documentAt = async (app, url) => validated((await app.inject(url)).json())

/** Sends a good and a bad note, and gives both responses. */
async function checkNotes(t, app, url) {
  const post = (payload) => app.inject({ method: 'POST', url, payload, headers: { origin } })
  const [good, bad] = [await post({ text: 'hello' }), await post({})]
  t.strictSame(good.json(), { text: 'hello', stars: 3 })
  t.has(bad.json(), { statusCode: 400, errors: [{ path: '/text', rule: 'required' }] })
  return [good, bad]
}

/** Fetches what the page links to, at the addresses that a browser would work out. */
async function checkUi(t, app, url) {
  const links = [...(await app.inject(url)).body.matchAll(/(?:src|href)="([^"]+)"/g)]
  const paths = links.map(([, link]) => new URL(link, origin + url).pathname)
  const statuses = await Promise.all(paths.map(async (path) => (await app.inject(path)).statusCode))
  t.strictSame(new Set(statuses), new Set([200]), `the assets of ${url} load`, { paths })
}

for (const [name, plugin, options, header, value] of [
  ['@fastify/cors', cors, { origin }, 'access-control-allow-origin', origin],
  ['@fastify/helmet', helmet, {}, 'x-content-type-options', 'nosniff'],
]) {
  for (const order of ['before', 'after']) {
    t.test(`${name} registered ${order} the plugin`, async (t) => {
      const app = Fastify()
      if (order === 'before') await app.register(plugin, options)
      await app.register(structTags)
      if (order === 'after') await app.register(plugin, options)
      addNotes(app)

      const responses = await checkNotes(t, app, '/notes')
      t.strictSame(
        responses.map(({ headers }) => headers[header]),
        [value, value],
        'its header is on a 400 too',
      )
      t.strictSame(Object.keys((await documentAt(app, '/docs/json')).paths), ['/notes'])
      await checkUi(t, app, '/docs')
    })
  }
}

t.test('a CORS preflight is not checked against the DTO of its route', async (t) => {
  const app = Fastify()
  await app.register(structTags)
  await app.register(cors, { origin })
  app.route({ method: ['POST', 'OPTIONS'], url: '/notes', schema: { body: Note }, handler: async () => ({}) })
  const headers = { origin, 'access-control-request-method': 'POST' }
  t.equal((await app.inject({ method: 'OPTIONS', url: '/notes', headers })).statusCode, 204)
})

t.test('@fastify/autoload loads the plugin, and routes whose path field comes from a folder', async (t) => {
  const app = Fastify()
  app.register(autoload, { dir: join(__dirname, 'autoload', 'plugins') })
  app.register(autoload, { dir: join(__dirname, 'autoload', 'routes'), routeParams: true, options: { prefix: '/v1' } })

  t.strictSame((await app.inject('/v1/shops/7/orders')).json(), { shopId: 7, limit: 20 })
  t.has((await app.inject('/v1/shops/seven/orders')).json(), {
    errors: [{ in: 'path', path: '/shop_id', rule: 'type' }],
  })
  const { info, paths } = await documentAt(app, '/docs/json')
  t.equal(info.title, 'Loaded')
  t.strictSame(
    paths['/v1/shops/{shop_id}/orders'].get.parameters.map(({ name }) => name),
    ['shop_id', 'limit'],
  )
})

for (const prefix of ['/api', '/api/']) {
  t.test(`in a scope with the prefix ${prefix}, the routes, the document and the UI are under it`, async (t) => {
    const app = Fastify()
    app.register(
      async (scope) => {
        await scope.register(structTags)
        addNotes(scope)
      },
      { prefix },
    )

    await checkNotes(t, app, '/api/notes')
    t.strictSame(Object.keys((await documentAt(app, '/api/docs/json')).paths), ['/api/notes'])
    await checkUi(t, app, '/api/docs')
    await checkUi(t, app, '/api/docs/')
    t.equal((await app.inject('/docs')).statusCode, 404)
  })
}
