// Names as real clients write them, in queries and both kinds of form.
import formbody from '@fastify/formbody'
import { Type } from '@sinclair/typebox'
import axios from 'axios'
import qs from 'qs'
import t from 'tap'
import { dto, enumOf, slice, union } from '../../src/index.js'
import { chromiumPath, launch } from '../example/swagger-ui.js'
import { int, route, serve, text } from '../support/server.js'

const [FORM, MULTIPART] = ['application/x-www-form-urlencoded', 'multipart/form-data']
const Row = dto('Row', { name: text(), n: int() })
const Tree = dto('Tree', { n: int(), next: { type: () => Tree } })
const Step = union('Step', 'kind', {
  go: dto({ kind: text(), to: { type: slice(Row) }, then: { type: () => Step } }),
  stop: dto({ kind: text(), to: int() }),
})
const Search = dto('Search', {
  q: text(),
  page: int(),
  ids: { type: '[]int' },
  tags: { type: '[]string' },
  roles: { type: slice(enumOf('Role', ['admin', 'user'])) },
  literal: text({ json: 'ids[all]' }),
  since: { type: 'time.Time' },
  ruby: { type: 'time.Time', time_format: 'Mon Jan 02 15:04:05 -0700 2006' },
  sort: text({ validate: 'oneof=asc desc' }),
  by: { type: dto('By', { year: int(), months: { type: '[]int' } }) },
  rows: { type: slice(Row) },
  grid: { type: '[][]int' },
  meta: { type: 'map[string]any', schema: 'meta,style=deepObject' },
  labels: { type: 'map[string]string', schema: 'labels,style=deepObject' },
  tree: { type: Tree, schema: 'tree,style=deepObject' },
  box: { type: Type.Object({ w: Type.Integer() }), schema: 'box,style=deepObject' },
})

/** An app that takes the DTO in the query and in both forms. `take` gives what the handler last got. */
async function appFor(Dto, { Query = Dto, prepare = () => {}, serverOptions = {} } = {}) {
  const seen = []
  const app = await serve(
    async (app) => {
      await prepare(app)
      app.get('/', { schema: { querystring: Query } }, async ({ query }) => seen.push(query) && 'ok')
      app.post('/', { schema: { body: Dto, consumes: [FORM, MULTIPART] } }, async ({ body }) => seen.push(body) && 'ok')
    },
    { maxDepth: 8 },
    { forceCloseConnections: true, ...serverOptions },
  )
  return { app, take: () => seen.splice(0).pop() }
}

function multipart(pairs) {
  const parts = [...new URLSearchParams(pairs)].map(
    ([name, value]) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`,
  )
  return { headers: { 'content-type': `${MULTIPART}; boundary=b` }, payload: `${parts.join('')}--b--` }
}

const CARRIERS = {
  query: (pairs) => ({ url: `/?${pairs}` }),
  form: (pairs) => ({ method: 'POST', url: '/', headers: { 'content-type': FORM }, payload: pairs }),
  multipart: (pairs) => ({ method: 'POST', url: '/', ...multipart(pairs) }),
}

/** A row is the pairs, and the handler's value or the path and message of the one error. */
async function checkRows(t, { app, take }, rows, carriers = Object.keys(CARRIERS)) {
  for (const [pairs, expected, message] of rows) {
    for (const carrier of carriers) {
      const response = await app.inject(CARRIERS[carrier](pairs))
      const name = `${carrier}: ${pairs.slice(0, 100)}`
      if (!message) t.strictSame(response.statusCode === 200 ? take() : response.body, expected, name)
      else {
        const errors = response.statusCode === 400 ? response.json().errors : []
        t.match(errors.map((error) => `${error.path} ${error.message}`).join('\n'), message, name)
        t.strictSame(
          errors.map(({ path }) => path),
          [expected],
          name,
        )
      }
    }
  }
}

const FLAT = {
  q: 'a&b=c+d é',
  page: 2,
  ids: [3, 1, 2],
  roles: ['user', 'admin'],
  since: new Date('2030-01-31T09:30:00Z'),
  by: { year: 2030, months: [1, 12] },
}
const LISTS = { ...FLAT, tags: ['a,b', 'c'], meta: { a: { b: ['x', 'y'] } }, labels: { 'app.kind': 'web' } }
const NESTED = {
  ...LISTS,
  ids: Array.from({ length: 25 }, (_, index) => 25 - index),
  rows: [{ name: 'a', n: 1 }, { name: 'b' }],
  grid: [[1, 2], [3]],
}

t.test('axios', async (t) => {
  const { app, take } = await appFor(Search)
  t.teardown(() => app.close())
  const client = axios.create({ baseURL: await app.listen({ port: 0, host: '127.0.0.1' }), proxy: false })
  const asForm = { headers: { 'content-type': FORM } }
  for (const [name, send] of [
    ['params', (params) => client.get('/', { params })],
    ['params with indexes', (params) => client.get('/', { params, paramsSerializer: { indexes: true } })],
    ['params without brackets', (params) => client.get('/', { params, paramsSerializer: { indexes: null } })],
    ['params with dots', (params) => client.get('/', { params, paramsSerializer: { dots: true } })],
    ['a form', (data) => client.post('/', data, asForm)],
    ['multipart', (data) => client.postForm('/', data)],
    ['multipart with dots', (data) => client.postForm('/', data, { formSerializer: { dots: true, indexes: true } })],
  ]) {
    await send(NESTED)
    t.strictSame(take(), NESTED, name)
  }
})

t.test('axios sends JSON text as name{}', async (t) => {
  const served = await appFor(Search)
  const sent = (params) => axios.getUri({ url: '', params }).slice(1)
  const { by, rows } = NESTED
  const everywhere = [
    [sent({ 'other{}': by, page: 2 }), { page: 2 }],
    [sent({ 'by{}': by, page: 2 }), { by, page: 2 }],
    [sent({ 'rows{}': rows, ids: [1, 2] }), { rows, ids: [1, 2] }],
    [sent({ 'by{}': { year: 'soon' } }), '/by/year', /integer/],
    ['by{}={', '/by', /JSON/],
    ['by{}={"year":1}&by={"year":2}', '/by', /only once/],
    ['by{}={"year":1}&by[year]=2', '/by', /not both/],
  ]
  await checkRows(t, served, everywhere)
  const meta = sent({ 'meta{}': { a: 1 } })
  await checkRows(t, served, [[meta, '/meta', /as in meta\[key\]=value/]], ['form', 'multipart'])
  await checkRows(t, served, [[meta, { meta: { a: 1 } }]], ['query'])
})

t.test('axios sends files as scans[]', async (t) => {
  const send = await route(
    { body: dto({ scans: { type: '[]file' } }), consumes: [MULTIPART] },
    { answer: ({ scans }) => Promise.all(scans.map(async (scan) => [scan.name, await scan.text()])) },
  )
  const scans = [new File(['one'], 'b.txt'), new File(['two'], 'a.txt')]
  for (const indexes of [false, true, null]) {
    const form = new Response(axios.toFormData({ scans }, new FormData(), { indexes }) as FormData)
    const headers = { 'content-type': form.headers.get('content-type') }
    const response = await send({ headers, payload: Buffer.from(await form.arrayBuffer()) })
    t.strictSame(response.json().flat(), ['b.txt', 'one', 'a.txt', 'two'], `indexes: ${indexes}`)
  }
})

const QS_VALUES = { indices: NESTED, brackets: LISTS, repeat: LISTS, comma: FLAT }
const qsRows = (allowDots) =>
  Object.entries(QS_VALUES).map(([arrayFormat, value]) => [qs.stringify(value, { arrayFormat, allowDots }), value])

t.test('qs and URLSearchParams', async (t) => {
  const rows = [{ name: 'a' }, { name: 'b' }]
  const params = new URLSearchParams({ q: 'a b+c', ids: [1, 2], page: '' })
  await checkRows(t, await appFor(Search), [
    ...qsRows(false),
    ...qsRows(true),
    [qs.stringify({ rows }, { arrayFormat: 'brackets' }), '/rows', /an index for each item/],
    [qs.stringify({ rows }, { arrayFormat: 'repeat' }), '/rows', /an index for each item/],
    [qs.stringify({ meta: { rows } }, { arrayFormat: 'brackets' }), '/meta/rows', /an index for each item/],
    [qs.stringify({ page: null, ids: [] }, { allowEmptyArrays: true }), {}],
    [String(params), { q: 'a b+c', ids: [1, 2] }],
  ])
})

t.test('an app that parses with qs', async (t) => {
  const parser = (sent) => qs.parse(sent)
  // Early versions of Fastify have no routerOptions.
  const serverOptions = process.env.TEST_FASTIFY
    ? { querystringParser: parser }
    : { routerOptions: { querystringParser: parser } }
  const rows = [
    ...qsRows(false),
    ['by.year=1&rows.0.n=2', { by: { year: 1 }, rows: [{ n: 2 }] }],
    ['ids[900]=2&ids[30]=1', { ids: [1, 2] }],
    ['page=1&page[]=2', '/page', /only once/],
    ['page[a]=1', '/page', /integer/],
  ]
  const prepare = (app) => app.addContentTypeParser(FORM, { parseAs: 'string' }, async (_request, body) => parser(body))
  await checkRows(t, await appFor(Search, { prepare, serverOptions }), rows, ['query', 'form'])
  const withPlugin = await appFor(Search, { prepare: (app) => app.register(formbody, { parser }) })
  await checkRows(t, withPlugin, qsRows(false), ['form'])
})

t.test('each spelling has one meaning', async (t) => {
  const since = new Date('2030-01-31T07:30:00Z')
  const served = await appFor(Search)
  await checkRows(t, served, [['ids=1&ids[]=2', { ids: [1, 2] }]], ['form', 'multipart'])
  await checkRows(t, served, [['ids=1&ids[]=2', '/ids', /not both/]], ['query'])
  await checkRows(t, served, [
    ['ids[10]=3&ids[9]=2&ids[00]=1', { ids: [1, 2, 3] }],
    [`ids[${'9'.repeat(400)}]=2&ids[4294967294]=1`, { ids: [1, 2] }],
    ['rows[4294967294][n]=1', { rows: [{ n: 1 }] }],
    ['ids=1,2&ids=3', { ids: [1, 2, 3] }],
    ['tags=a,b&roles=user,admin', { tags: ['a,b'], roles: ['user', 'admin'] }],
    ['ids[all]=yes&ids[]=1', { ids: [1], literal: 'yes' }],
    ['rows[0].name=a&rows.0[n]=1', { rows: [{ name: 'a', n: 1 }] }],
    ['meta[a][2031]=x&meta[b][]=y&meta.c.0=z', { meta: { a: { 2031: 'x' }, b: ['y'], c: ['z'] } }],
    ['box[w]=1&box[more][a]=x&box[more][b]=y', { box: { w: 1, more: { a: 'x', b: 'y' } } }],
    ['q.raw=1&other[a]=1&by[other][a]=1&by[other][b]=1&by[year]=1', { by: { year: 1 } }],
    ['__proto__[page]=1&constructor[prototype][page]=1', {}],
    ['since=2030-01-31T09:30:00+02:00', { since }],
    ['since=2030-01-31+09:30:00+02:00', { since }],
    ['ruby=Thu+Jan+31+09:30:00++0200+2030', { ruby: since }],
    ['q=&page=&sort=&since=&ids[]=&by[year]=&rows[0][n]=', { q: '' }],
  ])
  await served.app.inject('/?meta[constructor][prototype][x]=1')
  t.equal(JSON.stringify(served.take()), '{"meta":{"constructor":{"prototype":{"x":"1"}}}}')
  t.equal({}.page ?? {}.x, undefined)
})

t.test('a name that is meant for a field and cannot be read is refused', async (t) => {
  await checkRows(t, await appFor(Search), [
    ['page[]=1', '/page', /one value/],
    ['page=1&page[0]=1', '/page', /one value/],
    ['by[year]=1&by.year=1', '/by/year', /only once/],
    ['ids[0]=1&ids[00]=2', '/ids/0', /only once/],
    ['meta[a][b]=1&meta.a.b=2', '/meta/a', /only once/],
    ['box[w]=1&box[x]=1&box.x=2', '/box', /only once/],
    ['meta[a]=1&meta[a][b]=2', '/meta/a', /not both/],
    ['ids[a]=1', '/ids', /an index/],
    ['ids[-1]=1', '/ids', /an index/],
    ['ids[=1', '/ids', /as in ids\[0\]=value/],
    ['by[year]x=1', '/by', /as in by\[key\]=value/],
    ['ids[0][a]=1', '/ids/0', /one value/],
    ['ids=1,,2', '/ids/1', /integer/],
    ['by[year][gt]=1', '/by/year', /one value/],
    ['by[0][year]=1', '/by', /no array/],
    ['by[]=1', '/by', /no array/],
    ['by[__proto__][year]=1', '/by', /__proto__/],
    ['meta.a.__proto__.x=1', '/meta/a', /__proto__/],
    ['rows[0][__proto__]=1', '/rows/0', /__proto__/],
    ['since=2030-01-31T09:30:00+25:00', '/since', /RFC 3339/],
  ])
})

t.test('beside an exploded map, a name that goes on from a scalar is one of its keys', async (t) => {
  const rest = { type: 'map[string]string', schema: 'rest,explode' }
  await checkRows(t, await appFor(dto({ page: int(), ids: { type: '[]int' }, rest })), [
    ['page[size]=1', { rest: { 'page[size]': '1' } }],
    ['page=2&page[size]=1&page[]=3&ids[]=4', { page: 2, ids: [4], rest: { 'page[size]': '1', 'page[]': '3' } }],
    ['ids[a]=1', '/ids', /an index/],
  ])
})

t.test('a key that cannot be decoded is a fault of its field, and any other such name is ignored', async (t) => {
  const rows = [
    ['labels[%ff]=x', '/labels', /UTF-8/],
    ['labels%5B%ff%5D=x', '/labels', /UTF-8/],
    ['labels%5b100%%5d=x', '/labels', /UTF-8/],
    ['labels[a]=x&labels[%ff]=y', '/labels', /UTF-8/],
    ['labels[%ff]=x&labels[%fe]=y', '/labels', /must/],
    ['meta[a][%c3]=x', '/meta', /UTF-8/],
    ['ids[%ff]=1', '/ids', /UTF-8/],
    ['labels[%c3%a9]=x', { labels: { é: 'x' } }],
    ['other[%ff]=x&page=2', { page: 2 }],
    ['%ff[a]=x&page%ff=1&page=2', { page: 2 }],
  ]
  // The names of a multipart body are not percent-encoded.
  await checkRows(t, await appFor(Search), rows, ['query', 'form'])
})

t.test('a union in a form is read as the variant that was sent', async (t) => {
  const rows = [
    ['step[kind]=stop&step[to]=1', { step: { kind: 'stop', to: 1 } }],
    ['step[kind]=go&step[to][0][n]=1', { step: { kind: 'go', to: [{ n: 1 }] } }],
    [
      'step.kind=go&step.then.kind=go&step.then.then.kind=stop&step.then.then.to=1',
      { step: { kind: 'go', then: { kind: 'go', then: { kind: 'stop', to: 1 } } } },
    ],
    ['step[kind]=fly', '/step/kind', /one of/],
  ]
  await checkRows(t, await appFor(dto({ step: { type: Step } }), { Query: dto({}) }), rows, ['form', 'multipart'])
})

t.test('deep names meet maxDepth', async (t) => {
  const { app } = await appFor(Search)
  for (const [pairs, rule] of [
    [`meta${'[a]'.repeat(7)}=1`, undefined],
    [`meta${'[a]'.repeat(9)}=1`, 'maxDepth'],
    [`meta${'.a'.repeat(2000)}=1`, 'maxDepth'],
    [`meta[a]${'[0]'.repeat(2000)}=1`, 'maxDepth'],
    [`tree${'[next]'.repeat(6)}[n]=1`, undefined],
    [`tree${'[next]'.repeat(1000)}[n]=1`, 'maxDepth'],
  ]) {
    for (const [carrier, requestOf] of Object.entries(CARRIERS)) {
      const { statusCode, body } = await app.inject(requestOf(pairs))
      t.equal(statusCode === 200 ? undefined : JSON.parse(body).errors[0].rule, rule, `${carrier}: ${pairs.length}`)
    }
  }
})

const Booking = dto('Booking', {
  name: text({ validate: 'required' }),
  note: text(),
  email: text({ validate: 'email' }),
  seats: int({ default: '2' }),
  room: text({ validate: 'oneof=front back', default: 'front' }),
  agreed: { type: 'bool' },
  news: { type: 'bool', default: 'false' },
  days: { type: '[]int' },
  meals: { type: '[]string' },
  at: { type: 'time.Time', time_format: '2006-01-02T15:04' },
  until: { type: 'time.Time', time_format: '2006-01-02' },
  guests: { type: slice(dto({ name: text({ validate: 'required' }), age: int() })) },
})
const INPUTS = `
  <input name="name" value="Zoë & co"> <input name="note"> <input name="email" type="email">
  <input name="seats" type="number"> <select name="room"><option value="">Choose</option></select>
  <input name="agreed" type="checkbox" checked> <input name="news" type="checkbox">
  <select name="days" multiple><option selected>1<option>2<option selected>3</select>
  <select name="meals[]" multiple><option selected>soup, cold<option selected>fish</select>
  <input name="at" type="datetime-local" value="2030-01-31T09:30"> <input name="until" type="date">
  <input name="guests[0][name]" value="Ana"> <input name="guests[0][age]" value="7">
  <input name="guests[1][name]"> <input name="guests[1][age]"> <button name="send">Send</button>`
const BOOKED = {
  name: 'Zoë & co',
  note: '',
  seats: 2,
  room: 'front',
  agreed: true,
  news: false,
  days: [1, 3],
  meals: ['soup, cold', 'fish'],
  at: new Date('2030-01-31T09:30:00Z'),
  guests: [{ name: 'Ana', age: 7 }],
}
const skip = !chromiumPath && 'Chromium is not on PATH, and CHROMIUM_PATH is not set'

t.test('an HTML form in Chromium', { skip, timeout: 120_000 }, async (t) => {
  const prepare = (app) =>
    app.get('/form', ({ query }, reply) =>
      reply.type('text/html; charset=utf-8').send(`<form action="/" ${query.how}>${INPUTS}</form>`),
    )
  const { app, take } = await appFor(Booking, { prepare })
  t.teardown(() => app.close())
  const [origin, browser] = await Promise.all([app.listen({ port: 0, host: '127.0.0.1' }), launch()])
  t.teardown(() => browser.close())
  const page = await browser.newPage()
  for (const how of ['method=get', 'method=post', `method=post enctype=${MULTIPART}`]) {
    await page.goto(`${origin}/form?${new URLSearchParams({ how })}`)
    await Promise.all([page.waitForURL(({ pathname }) => pathname === '/'), page.click('button')])
    t.strictSame([await page.innerText('body'), take()], ['ok', BOOKED], how)
  }
})
