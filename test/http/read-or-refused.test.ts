import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, dto, goStruct, partial, slice } from '../../src/index.js'
import { getter, int, poster, respond, route, text } from '../support/server.js'

const FORM = 'application/x-www-form-urlencoded'
const outcome = ({ faults, seen }) => faults ?? seen

async function former(body) {
  const send = await route({ body, consumes: [FORM] })
  return async (payload) => outcome(await send({ headers: { 'content-type': FORM }, payload }))
}

t.test('a field name in the place of its wire name', async (t) => {
  const fields = {
    dryRun: { type: 'bool', json: 'dry_run', default: 'false' },
    tagIds: { type: '[]int', json: 'tag_ids' },
  }
  const post = await poster({ ...fields, rows: { type: slice(dto(fields)) } })
  t.strictSame((await post({ dryRun: true, rows: [{ tagIds: [] }] })).faults, ['/dry_run type', '/rows/0/tag_ids type'])
  t.match((await post({ dryRun: true })).json().message, 'dry_run must be sent under this name, and not as dryRun')
  t.strictSame((await post({ dryRun: true, dry_run: false })).seen, { dryRun: false })
  t.strictSame((await (await poster(goStruct(fields)))({ dryRun: true })).seen, { dryRun: false, tagIds: [] })

  const outer = dto({ ...fields, inner: { type: dto({ pageSize: int({ json: 'page_size' }) }) } })
  const get = await getter(outer)
  for (const send of [await former(outer), async (query) => outcome(await get(`/?${query}`))]) {
    t.strictSame(await send('dryRun=1&tagIds[]=1'), ['/dry_run type', '/tag_ids type'])
    t.strictSame(await send('inner[pageSize]=1'), ['/inner/page_size type'])
    t.strictSame(await send('dryRun=1&dry_run=0'), { dryRun: false })
  }
  t.strictSame((await get('/?pageSize=1')).faults, ['/inner/page_size type'])

  const others = await poster({
    a: int({ json: 'b' }),
    c: int({ json: 'a' }),
    madeAt: int({ json: 'made_at', openapi: 'readOnly' }),
  })
  t.strictSame((await others({ a: 1, madeAt: 2 })).seen, { c: 1 })
})

t.test('a blank is not sent only in a form, or in the query of a GET', async (t) => {
  const fields = {
    tenant: text({ validate: 'omitnil,uuid' }),
    dry: { type: 'bool' },
    ids: { type: '[]int' },
    joined: { type: '[]int', schema: ',explode=false' },
    boxed: { type: Type.Array(Type.Integer()) },
  }
  const url = '/?tenant=&dry&ids=&joined=&boxed='
  const send = await route({ querystring: dto(fields) }, { method: ['GET', 'DELETE'] })
  for (const method of ['GET', 'HEAD']) t.strictSame((await send({ method, url })).seen, {})
  t.strictSame((await send({ method: 'DELETE', url })).faults, [
    '/tenant uuid',
    '/dry type',
    '/ids/0 type',
    '/joined/0 type',
    '/boxed/0 type',
  ])
  t.strictSame((await (await route({ querystring: goStruct({ dry: fields.dry }) }))({ url })).seen, { dry: false })

  const headers = await getter({
    n: int({ schema: 'x-n,location=header' }),
    l: { type: '[]int', schema: 'x-l,location=header' },
  })
  t.strictSame((await headers('/', { 'x-n': '' })).faults, ['/x-n type'])
  t.strictSame((await headers('/', { 'x-l': '' })).seen, { l: [] })
})

t.test('a blank in a form for a partial', async (t) => {
  const home = dto({ floor: { type: '*int' } })
  const Pet = dto({
    name: text({ validate: 'required' }),
    kg: { type: '*int' },
    note: { type: '*string' },
    age: int(),
    home: { type: home },
  })
  const send = await former(partial(Pet))
  t.strictSame(await send('kg=&note=&age='), { kg: null, note: null })
  t.strictSame(await send('name='), ['/name required'])
  t.strictSame(await (await former(Pet))('name=a&kg='), { name: 'a' })
  t.strictSame((await (await getter(partial(Pet)))('/?name=&kg=')).seen, {})
})

t.test('a checkbox with its hidden twin', async (t) => {
  const fields = { news: { type: 'bool' } }
  const [send, byGo] = [await former(dto(fields)), await former(goStruct(fields))]
  for (const form of ['news=true&news=false', 'news=0&news=1']) t.strictSame(await send(form), { news: true })
  for (const form of ['news=1&news=x', 'news=1&news=0&news=0']) t.strictSame(await send(form), ['/news type'])
  t.strictSame(await byGo('news=true&news=false'), { news: true })
  t.strictSame(await byGo('news=0&news=1'), ['/news type'])
})

t.test('in a dto, a field is present when it would pass required', async (t) => {
  const fields = {
    lat: int(),
    lon: int({ validate: 'required_with=lat' }),
    role: text(),
    price: int({ validate: 'excluded_without=role' }),
  }
  const sent = { lat: 0, role: '', price: 0 }
  t.strictSame((await (await poster(fields))(sent)).faults, ['/lon required_with', '/price excluded_without'])
  t.equal((await (await poster(goStruct(fields)))(sent)).statusCode, 200)
  const filled = await poster({ role: text(), price: int({ default: '0', validate: 'excluded_without=role' }) })
  t.strictSame((await filled({})).seen, { price: 0 })
  const around = await poster({
    at: { type: goStruct({ lat: int() }) },
    lon: int({ validate: 'required_with=at.lat' }),
  })
  t.equal((await around({ at: {} })).statusCode, 200, 'a zero that was filled in is not present')
})

t.test('in a dto, eqfield compares contents, and plain strings have no order', async (t) => {
  for (const [type, one, other] of [
    ['[]int', [1, 2], [2, 1]],
    ['map[string]int', { a: 1 }, { a: 2 }],
    ['[]byte', 'YQ==', 'Yg=='],
  ]) {
    const fields = { a: { type }, same: { type, validate: 'eqfield=a' }, differs: { type, validate: 'nefield=a' } }
    const post = await poster(fields)
    t.equal((await post({ a: one, same: one, differs: other })).statusCode, 200)
    t.strictSame((await post({ a: one, same: other, differs: one })).faults, ['/same eqfield', '/differs nefield'])
    t.strictSame((await (await poster(goStruct(fields)))({ a: one, same: other, differs: other })).faults, [
      '/differs nefield',
    ])
  }
  await t.rejects(poster({ from: text(), to: text({ validate: 'gtfield=from' }) }), /order only as times/)
})

t.test('a 64-bit integer is not rounded', async (t) => {
  const fields = {
    extra: { type: 'any' },
    id: { type: Type.Integer() },
    open: { type: Type.Object({ a: Type.Unknown() }) },
    float: { type: Type.Union([Type.Integer(), Type.Number()]) },
  }
  const post = await poster(fields)
  for (const big of ['9007199254740993', '-9223372036854775808', '18446744073709551615']) {
    const { faults } = await post(`{"extra":{"a":[${big}]},"id":${big},"open":{"a":[${big}]},"float":${big}}`)
    t.strictSame(faults, ['/extra type', '/id type', '/open/a type'])
  }
  t.equal((await post('{"extra":[9007199254740991,6.02e23],"id":9007199254740991}')).statusCode, 200)
  t.equal((await (await poster(goStruct({ extra: fields.extra })))('{"extra":1e18}')).statusCode, 200)
  t.strictSame((await respond(fields, { extra: 1e18, id: 1e18 })).json(), { extra: 1e18, id: 1e18 })
})

t.test('a list in settings', async (t) => {
  const read = (type, given, tags = {}) => {
    const { value, errors } = createRegistry().decode(dto({ V: { type, ...tags } }), given, { from: 'text' })
    return errors?.map(({ path }) => path) ?? value.V
  }
  for (const V of ['a,b', ' a , b, ', '["a","b"]']) t.strictSame(read('[]string', { V }), ['a', 'b'])
  for (const V of ['1, 2,', '[1, 2]']) t.strictSame(read('[]int', { V }), [1, 2])
  for (const V of ['["a","b"', '[a,b]']) t.strictSame(read('[]string', { V }), ['/V'])
  t.strictSame(read('[]int', { V: '1,,2' }), ['/V/1'])
  t.strictSame(read('[]string', { V: '[::1]:80,b' }), ['[::1]:80', 'b'])
  t.strictSame(read('[]string', { V: 'a,b | c' }, { schema: ',style=pipeDelimited' }), ['a,b', 'c'])
  t.strictSame(read('[]string', new URLSearchParams('V=a,b')), ['a,b'])
  t.equal(read('string', { V: 'of another program' }, { json: 'APP_V' }), undefined)
})
