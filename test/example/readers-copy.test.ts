import { once } from 'node:events'
import { createServer, request } from 'node:http'
import t from 'tap'
import { defineRule, dto } from '../../src/index.js'
import { int, serve, text } from '../support/server.js'
import { chromiumPath, launch, openUi } from './swagger-ui.js'

const skip = !chromiumPath && 'Chromium is not on PATH, and CHROMIUM_PATH is not set'

const SignUp = dto('SignUp', {
  email: text({ validate: 'required,email' }),
  phone: text({ validate: 'excluded_with=email' }),
  plan: text({ validate: 'oneof=pro free' }),
  card: text({ validate: 'required_if=plan pro,credit_card', requires: 'cvv' }),
  cvv: text({ validate: 'len=3,number' }),
  password: text({ validate: 'required,min=12' }),
  again: text({ validate: 'eqfield=password' }),
  from: { type: 'time.Time', validate: 'required' },
  until: { type: 'time.Time', validate: 'gtfield=from' },
  voucher: text({ validate: 'voucher' }),
})
const Query = dto({
  zone: text({ validate: 'required,timezone' }),
  size: int({ validate: 'min=1,max=50', requires: 'zone' }),
})

/** Passes on what is under `/shop`, without that prefix. */
function strippingProxy(port) {
  return createServer((incoming, outgoing) => {
    if (!incoming.url.startsWith('/shop/')) return outgoing.writeHead(404).end()
    const { method, headers } = incoming
    const onward = request({ host: '127.0.0.1', port, method, headers, path: incoming.url.slice('/shop'.length) })
    incoming.pipe(onward).on('response', (answer) => answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers)))
  }).listen(0, '127.0.0.1')
}

t.test('Swagger UI shows the rules, and fills in what passes them', { skip, timeout: 300_000 }, async (t) => {
  const app = await serve(
    (app) => {
      app.post('/json', { schema: { body: SignUp, querystring: Query } }, async () => ({}))
      app.post('/form', { schema: { body: SignUp, consumes: ['application/x-www-form-urlencoded'] } }, async () => ({}))
    },
    { docs: true, rules: [defineRule('voucher', { check: (code) => code === 'SPRING' })] },
    { forceCloseConnections: true },
  )
  const origin = await app.listen({ port: 0, host: '127.0.0.1' })
  const proxy = strippingProxy(app.server.address().port)
  await once(proxy, 'listening')
  const browser = await launch()
  t.teardown(() => browser.close().then(() => Promise.all([proxy.close(), app.close()])))

  const behind = `http://127.0.0.1:${proxy.address().port}/shop`
  for (const [url, paths] of [
    [`${origin}/docs`, ['/json', '/form']],
    [`${behind}/docs`, ['/json']],
    [`${behind}/docs/?a=b`, ['/json']],
  ]) {
    const { page, tryOut, problems } = await openUi(browser, url)
    for (const path of paths) {
      const operation = await tryOut('post', path)
      t.strictSame(await operation.execute(), { status: 200, body: {} }, `${url} ${path}`)
      t.match(
        await operation.form.innerText(),
        path === '/json' ? /Must be at most 50\. Requires zone/ : /Required when plan is pro/,
      )
    }
    t.strictSame(problems, [])
    await page.close()
  }
})
