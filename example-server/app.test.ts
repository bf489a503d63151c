import { createHmac } from 'node:crypto'
import { ResponseError, createClient } from 'fastify-struct-tags/client'
import t from 'tap'
import { validated } from '../test/support/document.js'
import { warningsOf } from '../test/support/warnings.js'
import { buildApp } from './app.js'
import { EmailTaken, routes } from './routes.js'

const shop = { name: 'Example Cycles', email: 'cycles@example.com' }
const card = { kind: 'card', number: '4242424242424242', expiry: '12/34', cvv: '123' }
const webhookSecret = 'sixteen-letters!'
const first = { params: { customerId: 1 } }

/** A new app, an admin's client of it, and `as`, which gives the client of another role. */
async function start(t, deliver?) {
  const app = await buildApp(deliver)
  const baseUrl = await app.listen({ host: '127.0.0.1', port: 0 })
  t.teardown(() => app.close())
  const as = (role) => createClient(routes, { baseUrl, headers: role ? { 'x-demo-role': role } : {} })
  return { app, api: as('admin'), as }
}

const patch = (api, body, customerId = 1) => api.updateCustomer({ params: { customerId }, body })
const pay = (api, method, customerId = 1) =>
  api.takePayment({ input: { customerId, payment: { amountCents: 4900, method } } })
const upload = (api, content, name = 'terms.txt', type = 'text/plain') =>
  api.uploadAttachment({ input: { customerId: 1, form: { file: new File([content], name, { type }) } } })

async function all(call) {
  const items = []
  for await (const item of await call) items.push(item)
  return items
}

/** Undefined for a call that succeeds. */
async function failureOf(call) {
  try {
    await call
  } catch (error) {
    if (error instanceof ResponseError || error instanceof EmailTaken) return error
    throw error
  }
}

const listed = (errors) => errors?.map(({ path, rule }) => `${path} ${rule}`)
const faultsOf = async (call) => listed((await failureOf(call))?.errors)
const statusOf = async (call) => (await failureOf(call))?.status ?? 'ok'

/** For a body that the client would not write. */
async function post(app, url, payload) {
  return (await app.inject({ method: 'POST', url, payload, headers: { 'x-demo-role': 'admin' } })).json()
}
const rawFaults = async (app, url, payload) => listed((await post(app, url, payload)).errors)

t.test('it gives no warning', async (t) => {
  async function use() {
    const { app, api, as } = await start(t)
    for (const url of ['/', '/docs/json']) await app.inject(url)
    await api.listCustomers()
    await api.getPrices()
    for (const customerId of [1, 99]) await failureOf(api.getCustomer({ params: { customerId } }))
    for (const role of ['admin', 'admin', 'billing', '']) await failureOf(as(role).createCustomer({ body: shop }))
    for (const body of [{ webhookSecret }, shop]) await failureOf(patch(api, body))
    await pay(api, card)
    await upload(api, 'text')
  }
  t.strictSame(await warningsOf(use), [])
})

t.test('a new customer gets its defaults and an id of the server, and keeps its secret', async (t) => {
  const { app, api } = await start(t)
  const created = await api.createCustomer({ body: { ...shop, id: 99, webhookSecret } })
  const { createdAt, ...customer } = created
  t.strictSame(customer, { ...shop, id: 4, plan: 'free', labels: [] })
  t.type(createdAt, Date)
  const fourth = { params: { customerId: 4 } }
  t.strictSame(await api.getCustomer(fourth), created)
  // The client would drop a secret that was sent.
  for (const url of ['/customers/4', '/exports/customers']) t.notMatch((await app.inject(url)).body, webhookSecret)

  const other = await start(t)
  t.equal(await statusOf(other.api.getCustomer(fourth)), 404, 'another app has its own data')
})

t.test('a date and a percentage make the trip', async (t) => {
  const { app, api } = await start(t)
  const terms = { renewsOn: '2031-03-09', discount: 125 }
  t.has(await api.createCustomer({ body: { ...shop, ...terms } }), terms)
  const faults = await rawFaults(app, '/customers', { ...shop, renews_on: '9 March', discount: '0.125' })
  t.strictSame(faults, ['/renews_on type', '/discount pattern'])
})

t.test('a bad customer is told all that is wrong', async (t) => {
  const { app } = await start(t)
  const address = { street: '2 Example Road', city: 'Faro', country: 'XX' }
  const faults = await rawFaults(app, '/customers', { ...shop, email: 'cycles', address, nmae: '' })
  t.strictSame(faults.sort(), ['/address/country iso3166_1_alpha2', '/email email', '/nmae additionalProperties'])
})

t.test('an email belongs to one customer, in any case', async (t) => {
  const { api } = await start(t)
  const body = { ...shop, email: 'Bakery@Example.com' }
  for (const error of [await failureOf(api.createCustomer({ body })), await failureOf(patch(api, body, 2))]) {
    t.ok(error instanceof EmailTaken)
    t.strictSame(error.body, { message: 'this email belongs to customer 1', existingId: 1 })
  }
  t.equal((await patch(api, body)).email, 'bakery@example.com')
})

t.test('the list is filtered and paged, with the total in a header', async (t) => {
  const { api } = await start(t)
  for (const [input, ids, count] of [
    [{}, [1, 2, 3], 3],
    [{ limit: 1, offset: 1 }, [2], 3],
    [{ plans: ['free', 'team'] }, [1, 3], 2],
    [{ search: 'BOOK' }, [3], 1],
    [{ search: 'book', plans: ['team'] }, [], 0],
  ]) {
    const { items, total } = await api.listCustomers({ input })
    t.strictSame([items.map(({ id }) => id), total], [ids, count], JSON.stringify(input))
  }
  const refused = api.listCustomers({ input: { plans: ['gold'], limit: 0 } })
  t.strictSame(await faultsOf(refused), ['/plan/0 oneof', '/limit min'])
})

t.test('a patch changes only what it sends', async (t) => {
  const { api } = await start(t)
  const before = await api.getCustomer(first)
  await patch(api, { name: 'Example Bread' })
  t.strictSame(await api.getCustomer(first), { ...before, name: 'Example Bread' })
  t.strictSame(await faultsOf(patch(api, { email: 'bread' })), ['/email email'])
  const move = { address: { city: 'Faro' } }
  t.strictSame((await patch(api, move)).address, { ...before.address, city: 'Faro' })
  t.strictSame(await faultsOf(patch(api, move, 2)), ['/address/street required', '/address/country required'])
})

t.test('a patch clears a discount with null', async (t) => {
  const { api } = await start(t)
  const discounts = []
  for (const body of [{ discount: 50 }, {}, { discount: 0 }, { discount: null }]) {
    discounts.push((await patch(api, body)).discount)
  }
  t.strictSame(discounts, [50, 50, 0, undefined])
})

t.test('a payment is checked by its method', async (t) => {
  const { app, api } = await start(t)
  const paid = await pay(api, card)
  t.has(paid, { id: 1, amountCents: 4900, currency: 'EUR' })
  t.strictSame(paid.method, { kind: 'card', last4: '4242' })
  const lacks = (kind) => rawFaults(app, '/customers/1/payments', { amount_cents: 4900, method: { kind } })
  t.strictSame(await lacks('card'), ['/method/number required', '/method/expiry required', '/method/cvv required'])
  t.strictSame(await lacks('transfer'), ['/method/reference required'])
  t.equal(await statusOf(pay(api, card, 99)), 404)
})

t.test('a card is good until its month ends', async (t) => {
  const { api } = await start(t)
  const faultsAt = async (time) => {
    const { restore } = t.capture(Date, 'now', () => Date.parse(time))
    const faults = await faultsOf(pay(api, card))
    restore()
    return faults
  }
  t.strictSame(await faultsAt('2035-01-01T00:00:00Z'), ['/method/expiry unexpired'])
  t.equal(await faultsAt('2034-12-31T23:59:59Z'), undefined)
})

t.test('the setup fee is in whole cents, and sales can neither see nor set it', async (t) => {
  const { api, as } = await start(t)
  t.strictSame(await faultsOf(patch(api, { setupFee: '1.005' })), ['/setup_fee multipleOf'])
  t.equal((await patch(api, { setupFee: '149.50' })).setupFee, '149.50')
  t.strictSame(await faultsOf(patch(as('sales'), { setupFee: '0' })), ['/setup_fee only'])
  t.equal(await statusOf(patch(as('sales'), { name: 'Example Bread' })), 'ok')
  for (const [role, fee] of [['billing', '149.50'], ['sales'], []]) {
    const api = as(role)
    const views = [
      (await api.listCustomers()).items[0],
      await api.getCustomer(first),
      (await all(api.exportCustomers()))[0],
    ]
    t.strictSame(
      views.map(({ setupFee }) => setupFee),
      [fee, fee, fee],
      role,
    )
  }
})

t.test('half a cent of a discounted price is rounded up', async (t) => {
  const { api } = await start(t)
  await patch(api, { discount: 185 })
  const [{ data }] = await all(api.previewInvoices())
  t.strictSame(data, { customerId: 1, amountCents: 3994 })
})

t.test('a payment with an unknown key is refused', async (t) => {
  const { app } = await start(t)
  for (const [fields, path] of [
    [{ curency: 'USD', method: card }, '/curency'],
    [{ method: { ...card, currency: 'USD' } }, '/method/currency'],
    [{ method: { kind: 'transfer', reference: 'INV-1', currency: 'USD' } }, '/method/currency'],
  ]) {
    const faults = await rawFaults(app, '/customers/1/payments', { amount_cents: 4900, ...fields })
    t.strictSame(faults, [`${path} additionalProperties`])
  }
})

t.test('a customer with a secret gets a signed webhook for a payment', async (t) => {
  const delivered = []
  const { api } = await start(t, (request) => delivered.push(request))
  await pay(api, card)
  t.strictSame(delivered, [])

  await patch(api, { webhookSecret })
  const { createdAt, method } = await pay(api, card)
  const [{ headers, body }] = delivered
  const payment = { id: 2, created_at: createdAt.toISOString(), amount_cents: 4900, currency: 'EUR', method }
  t.strictSame(JSON.parse(body), { customer_id: 1, payment })
  t.equal(headers['X-Signature'], createHmac('sha256', webhookSecret).update(body).digest('hex'))
})

t.test('an upload is bounded in size and type', async (t) => {
  const { api } = await start(t)
  const { createdAt: _, ...attachment } = await upload(api, '30 days')
  t.strictSame(attachment, { id: 1, kind: 'other', fileName: 'terms.txt', size: 7 })
  t.strictSame(await faultsOf(upload(api, 'x'.repeat(500_001))), ['/file max'])
  t.strictSame(await faultsOf(upload(api, '<html></html>', 'terms.pdf', 'application/pdf')), ['/file mimetype'])
})

t.test('an upload without a name gets one', async (t) => {
  const app = await buildApp()
  // The client would name it.
  const payload = new FormData()
  payload.set('file', new File(['30 days'], '', { type: 'text/plain' }))
  t.equal((await post(app, '/customers/1/attachments', payload)).file_name, 'unnamed')
})

t.test('the auth tag guards each write, and no read', async (t) => {
  const { as } = await start(t)
  for (const [name, call, statuses] of [
    ['read', (api) => api.getCustomer(first), ['ok', 'ok', 'ok', 'ok']],
    ['create', (api) => api.createCustomer({ body: shop }), [401, 403, 'ok', 403]],
    ['patch', (api) => patch(api, {}), [401, 403, 'ok', 403]],
    ['pay', (api) => pay(api, card), [401, 403, 403, 'ok']],
    ['upload', (api) => upload(api, '30 days'), [401, 403, 'ok', 'ok']],
  ]) {
    const calls = [null, 'guest', 'sales', 'billing'].map((role) => statusOf(call(as(role))))
    t.strictSame(await Promise.all(calls), statuses, name)
  }
})

t.test('the cache tag sets the lifetime of the responses that have it', async (t) => {
  const app = await buildApp()
  t.equal((await app.inject('/prices')).headers['cache-control'], 'private, max-age=3600')
  t.equal((await app.inject('/customers/1')).headers['cache-control'], undefined)
})

t.test('the root leads to the UI', async (t) => {
  const app = await buildApp()
  t.has(await app.inject('/'), { statusCode: 302, headers: { location: '/docs' } })
})

t.test('each operation has an id, and lists the statuses that it sends', async (t) => {
  const app = await buildApp()
  const operations = Object.values((await app.inject('/docs/json?ui=/docs')).json().paths).flatMap(Object.values)
  t.strictSame(
    Object.fromEntries(operations.map((each) => [each.operationId, Object.keys(each.responses).join(' ')])),
    {
      listCustomers: '200 400',
      createCustomer: '201 400 401 403 409 413 415',
      getCustomer: '200 400 404',
      updateCustomer: '200 400 401 403 404 409 413 415',
      takePayment: '201 400 401 403 404 413 415',
      uploadAttachment: '201 400 401 403 404 413 415',
      getPrices: '200',
      exportCustomers: '200',
      previewInvoices: '200',
    },
  )
})

t.test('the document is valid, and tells which operations need a role', async (t) => {
  const app = await buildApp()
  const { get, post } = (await validated((await app.inject('/docs/json')).json())).paths['/customers']
  t.strictSame([post.security, post.description], [[{ demoRole: [] }], 'Needs the role sales or admin.'])
  t.equal(get.security, undefined)
})

t.test('the export and the invoice preview are streams', async (t) => {
  const { api } = await start(t)
  await patch(api, { discount: 500 })
  t.strictSame(await all(api.exportCustomers()), (await api.listCustomers()).items)
  t.strictSame(await all(api.previewInvoices()), [
    { event: 'invoice', id: '1', data: { customerId: 1, amountCents: 2450 } },
    { event: 'invoice', id: '2', data: { customerId: 2, amountCents: 49900 } },
    { event: 'total', data: { amountCents: 52350 } },
  ])
})
