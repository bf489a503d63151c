import { createHmac } from 'node:crypto'
import t from 'tap'
import { validated } from '../test/support/document.js'
import { warningsOf } from '../test/support/warnings.js'
import { buildApp } from './app.js'

const shop = { name: 'Example Cycles', email: 'cycles@example.com' }
const card = { kind: 'card', number: '4242424242424242', expiry: '12/34', cvv: '123' }

/** A new app, as a function that sends it a request. */
async function client(deliver?) {
  const app = await buildApp(deliver)
  return (method, url, payload, role = 'admin') =>
    app.inject({ method, url, payload, headers: role ? { 'x-demo-role': role } : {} })
}

const faultsOf = (response) => response.json().errors?.map(({ path, rule }) => `${path} ${rule}`)

function formWith(content, name = 'terms.txt', type = 'text/plain') {
  const form = new FormData()
  form.set('file', new File([content], name, { type }))
  return form
}

t.test('it gives no warning', async (t) => {
  async function use() {
    const send = await client()
    for (const url of ['/', '/docs/json', '/customers', '/customers/1', '/customers/99', '/prices']) {
      await send('GET', url)
    }
    await send('POST', '/customers', shop)
    await send('POST', '/customers', shop)
    await send('POST', '/customers', shop, 'billing')
    await send('POST', '/customers', shop, '')
    await send('PATCH', '/customers/1', { webhook_secret: 'sixteen-letters!' })
    await send('PATCH', '/customers/1', shop)
    await send('POST', '/customers/1/payments', { amount_cents: 1, method: card })
    await send('POST', '/customers/1/attachments', formWith('text'))
  }
  t.strictSame(await warningsOf(use), [])
})

t.test('a new customer gets its defaults and an id of the server, and keeps its secret', async (t) => {
  const send = await client()
  const created = await send('POST', '/customers', { ...shop, id: 99, webhook_secret: 'sixteen-letters!' })
  const { created_at, ...customer } = created.json()
  t.equal(created.statusCode, 201)
  t.strictSame(customer, { ...shop, id: 4, plan: 'free', labels: [] })
  t.equal(new Date(created_at).toISOString(), created_at)
  t.strictSame((await send('GET', '/customers/4')).json(), created.json())

  const other = await client()
  t.equal((await other('GET', '/customers/4')).statusCode, 404, 'another app has its own data')
})

t.test('a date and a percentage travel as they are written', async (t) => {
  const send = await client()
  const terms = { renews_on: '2031-03-09', discount: '12.5%' }
  t.has((await send('POST', '/customers', { ...shop, ...terms })).json(), terms)
  const refused = await send('POST', '/customers', { ...shop, renews_on: '9 March', discount: '0.125' })
  t.strictSame(faultsOf(refused), ['/renews_on type', '/discount pattern'])
})

t.test('a bad customer is told all that is wrong', async (t) => {
  const send = await client()
  const address = { street: '2 Example Road', city: 'Faro', country: 'XX' }
  const refused = await send('POST', '/customers', { ...shop, email: 'cycles', address, nmae: '' })
  t.strictSame(faultsOf(refused).sort(), [
    '/address/country iso3166_1_alpha2',
    '/email email',
    '/nmae additionalProperties',
  ])
})

t.test('an email belongs to one customer, in any case', async (t) => {
  const send = await client()
  const body = { ...shop, email: 'Bakery@Example.com' }
  const taken = [409, { message: 'this email belongs to customer 1', existing_id: 1 }]
  for (const [method, url] of [
    ['POST', '/customers'],
    ['PATCH', '/customers/2'],
  ]) {
    const response = await send(method, url, body)
    t.strictSame([response.statusCode, response.json()], taken, method)
  }
  t.equal((await send('PATCH', '/customers/1', body)).json().email, 'bakery@example.com')
})

t.test('the list is filtered and paged, with the total in a header', async (t) => {
  const send = await client()
  for (const [query, ids, total] of [
    ['', [1, 2, 3], '3'],
    ['limit=1&offset=1', [2], '3'],
    ['plan=free&plan=team', [1, 3], '2'],
    ['q=BOOK', [3], '1'],
    ['q=book&plan=team', [], '0'],
  ]) {
    const page = await send('GET', `/customers?${query}`)
    t.strictSame([page.json().map(({ id }) => id), page.headers['x-total-count']], [ids, total], `?${query}`)
  }
  t.strictSame(faultsOf(await send('GET', '/customers?plan=gold&limit=0')), ['/plan/0 oneof', '/limit min'])
})

t.test('a patch changes only what it sends', async (t) => {
  const send = await client()
  const before = (await send('GET', '/customers/1')).json()
  await send('PATCH', '/customers/1', { name: 'Example Bread' })
  t.strictSame((await send('GET', '/customers/1')).json(), { ...before, name: 'Example Bread' })
  t.strictSame(faultsOf(await send('PATCH', '/customers/1', { email: 'bread' })), ['/email email'])
  const moved = await send('PATCH', '/customers/1', { address: { city: 'Faro' } })
  t.strictSame(moved.json().address, { ...before.address, city: 'Faro' })
  const halfAddress = await send('PATCH', '/customers/2', { address: { city: 'Faro' } })
  t.strictSame(faultsOf(halfAddress), ['/address/street required', '/address/country required'])
})

t.test('a patch clears a discount with null', async (t) => {
  const send = await client()
  const discounts = []
  for (const patch of [{ discount: '5%' }, {}, { discount: '0%' }, { discount: null }]) {
    discounts.push((await send('PATCH', '/customers/1', patch)).json().discount)
  }
  t.strictSame(discounts, ['5%', '5%', '0%', undefined])
})

t.test('a payment is checked by its method', async (t) => {
  const send = await client()
  const pay = (method, customer = 1) => send('POST', `/customers/${customer}/payments`, { amount_cents: 4900, method })
  const paid = (await pay(card)).json()
  t.has(paid, { id: 1, amount_cents: 4900, currency: 'EUR' })
  t.strictSame(paid.method, { kind: 'card', last4: '4242' })
  t.strictSame(faultsOf(await pay({ kind: 'card' })), [
    '/method/number required',
    '/method/expiry required',
    '/method/cvv required',
  ])
  t.strictSame(faultsOf(await pay({ kind: 'transfer' })), ['/method/reference required'])
  t.equal((await pay(card, 99)).statusCode, 404)
})

t.test('a card is good until its month ends', async (t) => {
  const send = await client()
  const payAt = async (time) => {
    const { restore } = t.capture(Date, 'now', () => Date.parse(time))
    const response = await send('POST', '/customers/1/payments', { amount_cents: 1, method: card })
    restore()
    return faultsOf(response) ?? response.statusCode
  }
  t.equal(await payAt('2034-12-31T23:59:59Z'), 201)
  t.strictSame(await payAt('2035-01-01T00:00:00Z'), ['/method/expiry unexpired'])
})

t.test('the setup fee is in whole cents, and sales can neither see nor set it', async (t) => {
  const send = await client()
  const patch = (body, role) => send('PATCH', '/customers/1', body, role)
  t.strictSame(faultsOf(await patch({ setup_fee: '1.005' })), ['/setup_fee multipleOf'])
  t.equal((await patch({ setup_fee: '149.50' })).json().setup_fee, '149.50')
  t.strictSame(faultsOf(await patch({ setup_fee: '0' }, 'sales')), ['/setup_fee only'])
  t.equal((await patch({ name: 'Example Bread' }, 'sales')).statusCode, 200)
  for (const url of ['/customers', '/customers/1', '/exports/customers']) {
    const sees = async (role) => (await send('GET', url, undefined, role)).body.includes('149.50')
    t.strictSame(await Promise.all(['billing', 'sales', null].map(sees)), [true, false, false], url)
  }
})

t.test('half a cent of a discounted price is rounded up', async (t) => {
  const send = await client()
  await send('PATCH', '/customers/1', { discount: '18.5%' })
  t.match((await send('GET', '/invoices/preview')).body, '{"customer_id":1,"amount_cents":3994}')
})

t.test('a payment with an unknown key is refused', async (t) => {
  const send = await client()
  for (const [fields, path] of [
    [{ curency: 'USD', method: card }, '/curency'],
    [{ method: { ...card, currency: 'USD' } }, '/method/currency'],
    [{ method: { kind: 'transfer', reference: 'INV-1', currency: 'USD' } }, '/method/currency'],
  ]) {
    const refused = await send('POST', '/customers/1/payments', { amount_cents: 4900, ...fields })
    t.strictSame(faultsOf(refused), [`${path} additionalProperties`])
  }
})

t.test('a customer with a secret gets a signed webhook for a payment', async (t) => {
  const delivered = []
  const send = await client((request) => delivered.push(request))
  const pay = () => send('POST', '/customers/1/payments', { amount_cents: 4900, method: card })
  await pay()
  t.strictSame(delivered, [])

  await send('PATCH', '/customers/1', { webhook_secret: 'sixteen-letters!' })
  const payment = (await pay()).json()
  const [{ headers, body }] = delivered
  t.strictSame(JSON.parse(body), { customer_id: 1, payment })
  t.equal(headers['X-Signature'], createHmac('sha256', 'sixteen-letters!').update(body).digest('hex'))
})

t.test('an upload is bounded in size and type', async (t) => {
  const send = await client()
  const upload = (content) => send('POST', '/customers/1/attachments', formWith(content))
  const { created_at: _, ...attachment } = (await upload('30 days')).json()
  t.strictSame(attachment, { id: 1, kind: 'other', file_name: 'terms.txt', size: 7 })
  t.strictSame(faultsOf(await upload('x'.repeat(500_001))), ['/file max'])
  const page = formWith('<html></html>', 'terms.pdf', 'application/pdf')
  t.strictSame(faultsOf(await send('POST', '/customers/1/attachments', page)), ['/file mimetype'])
})

t.test('an upload without a name gets one', async (t) => {
  const send = await client()
  t.equal((await send('POST', '/customers/1/attachments', formWith('30 days', ''))).json().file_name, 'unnamed')
})

t.test('the auth tag guards each write, and no read', async (t) => {
  const send = await client()
  for (const [method, url, payload, statuses] of [
    ['GET', '/customers/1', undefined, [200, 200, 200, 200]],
    ['POST', '/customers', shop, [401, 403, 201, 403]],
    ['PATCH', '/customers/1', {}, [401, 403, 200, 403]],
    ['POST', '/customers/1/payments', { amount_cents: 1, method: card }, [401, 403, 403, 201]],
    ['POST', '/customers/1/attachments', formWith('30 days'), [401, 403, 201, 201]],
  ]) {
    const responses = await Promise.all(
      [null, 'guest', 'sales', 'billing'].map((role) => send(method, url, payload, role)),
    )
    t.strictSame(
      responses.map(({ statusCode }) => statusCode),
      statuses,
      `${method} ${url}`,
    )
  }
})

t.test('the cache tag sets the lifetime of the responses that have it', async (t) => {
  const send = await client()
  t.equal((await send('GET', '/prices')).headers['cache-control'], 'private, max-age=3600')
  t.equal((await send('GET', '/customers/1')).headers['cache-control'], undefined)
})

t.test('the root leads to the UI', async (t) => {
  const send = await client()
  t.has(await send('GET', '/'), { statusCode: 302, headers: { location: '/docs' } })
})

t.test('each operation has an id, and lists the statuses that it sends', async (t) => {
  const send = await client()
  const operations = Object.values((await send('GET', '/docs/json?ui=/docs')).json().paths).flatMap(Object.values)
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
  const send = await client()
  const { get, post } = (await validated((await send('GET', '/docs/json')).json())).paths['/customers']
  t.strictSame([post.security, post.description], [[{ demoRole: [] }], 'Needs the role sales or admin.'])
  t.equal(get.security, undefined)
})

t.test('the export and the invoice preview are streams', async (t) => {
  const send = await client()
  await send('PATCH', '/customers/1', { webhook_secret: 'sixteen-letters!', discount: '50%' })
  const exported = (await send('GET', '/exports/customers')).body
  t.strictSame(
    exported
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
    (await send('GET', '/customers')).json(),
  )
  t.notMatch(exported, /sixteen/)
  t.strictSame((await send('GET', '/invoices/preview')).body.split('\n\n'), [
    'event: invoice\nid: 1\ndata: {"customer_id":1,"amount_cents":2450}',
    'event: invoice\nid: 2\ndata: {"customer_id":2,"amount_cents":49900}',
    'event: total\ndata: {"amount_cents":52350}',
    '',
  ])
})
