import { get as httpGet } from 'node:http'
import fastifyCookie from '@fastify/cookie'
import t from 'tap'
import { dto } from '../../../src/index.js'
import { getter, int, route, serve, text } from '../../support/server.js'

const Point = dto({ x: int(), y: int({ schema: 'why', json: 'y_json' }) })
const VALUES = { scalar: ['int', 5], list: ['[]int', [3, 4]], object: [Point, { x: 1, y: 2 }] }

/** Where the text goes for a location. */
const SEND = {
  query: (sent) => [`/?${sent}`],
  path: (sent) => [`/${sent}`],
  header: (sent) => ['/', { p: sent }],
  cookie: (sent) => ['/', { cookie: sent }],
}

const STYLES = [
  ['query', 'form', true, { scalar: 'p=5', list: 'p=3&p=4', object: 'x=1&why=2' }, []],
  [
    'query',
    'form',
    false,
    { scalar: 'p=5', list: 'p=3%2C4', object: 'p=x,1,why,2' },
    [
      ['object', 'p=x,1,why'],
      ['list', 'p=3,,4'],
    ],
  ],
  ['query', 'spaceDelimited', false, { list: 'p=3+4', object: 'p=x%201%20why%202' }, [['list', 'p=3,4']]],
  ['query', 'pipeDelimited', false, { list: 'p=3|4', object: 'p=x|1|why|2' }, []],
  ['query', 'pipeDelimited', true, { list: 'p=3&p=4' }, []],
  [
    'query',
    'deepObject',
    true,
    { object: 'p[x]=1&p[why]=2' },
    [
      ['object', 'p=1'],
      ['object', 'p[x=1'],
      ['object', 'p[x][y]=1'],
      ['object', 'p[x]=1&p[x]=2'],
    ],
  ],
  ['path', 'simple', false, { scalar: '5', list: '3,4', object: 'x,1,why,2' }, []],
  ['path', 'simple', true, { list: '3,4', object: 'x=1,why=2' }, [['object', 'x,1']]],
  ['path', 'label', false, { scalar: '.5', list: '.3,4', object: '.x,1,why,2' }, [['scalar', '5']]],
  ['path', 'label', true, { list: '.3.4', object: '.x=1.why=2' }, []],
  [
    'path',
    'matrix',
    false,
    { scalar: ';p=5', list: ';p=3,4', object: ';p=x,1,why,2' },
    [
      ['scalar', ';q=5'],
      ['scalar', ';p=5;p=6'],
    ],
  ],
  ['path', 'matrix', true, { scalar: ';p=5', list: ';p=3;p=4', object: ';x=1;why=2' }, [['list', ';p=3;q=4']]],
  ['header', 'simple', false, { scalar: '5', list: '3 , 4', object: 'x,1,why,2' }, []],
  ['header', 'simple', true, { object: 'x=1, why=2' }, []],
  ['cookie', 'form', false, { scalar: 'a=b; p="5"', list: 'p=3%2C4', object: 'p=x,1,why,2' }, [['scalar', 'p=%zz']]],
  ['cookie', 'form', true, { list: 'p=3; p=4', object: 'x=1&why=2' }, []],
]

for (const [location, style, explode, good, bad] of STYLES) {
  t.test(`${location}, ${style}, explode=${explode}`, async (t) => {
    const send = async (form, sent) => {
      const schema = `p,location=${location},style=${style},explode=${explode}`
      return (await getter({ p: { type: VALUES[form][0], schema } }, location === 'path' ? '/:p' : '/'))(
        ...SEND[location](sent),
      )
    }
    for (const [form, sent] of Object.entries(good)) {
      t.strictSame((await send(form, sent)).seen, { p: VALUES[form][1] }, sent)
    }
    for (const [form, sent] of bad) {
      t.has((await send(form, sent)).json().errors, [{ in: location, rule: 'type' }], sent)
    }
  })
}

t.test('text is read strictly', async (t) => {
  const get = await getter({
    n: int(),
    f: { type: 'float64' },
    b: { type: '[]bool' },
    s: text(),
    big: { type: 'int64', json: ',string' },
  })
  t.strictSame((await get('/?n=-07&f=1e2&b=ON&b=f&s=%20a+%C3%A9&big=9007199254740993')).seen, {
    n: -7,
    f: 100,
    b: [true, false],
    s: ' a é',
    big: 9007199254740993n,
  })
  t.strictSame((await get('/?n=&f=&b=&s=')).seen, { s: '' })
  t.strictSame((await get('/?n=1e2&f=0x1&b=yes&s=a&s=b')).faults, ['/n type', '/f type', '/b/0 type', '/s type'])
})

t.test('a bad percent escape is refused in a declared parameter only', async (t) => {
  const get = await getter({ s: text() })
  for (const query of ['s=100%', 's=%E9']) {
    t.match((await get(`/?${query}`)).json().errors, [{ path: '/s', message: /percent/ }])
  }
  t.strictSame((await get('/?s=%25&utm=100%')).seen, { s: '%' })
})

t.test('deepObject nests, and a spread map takes what no other field does', async (t) => {
  const Filter = dto({
    price: { type: dto({ min: int() }) },
    tags: { type: '[]string' },
    sort: text({ default: 'id' }),
  })
  const get = await getter({
    f: { type: Filter, schema: 'f,style=deepObject' },
    rest: { type: 'map[string]int' },
    page: int(),
  })
  t.strictSame((await get('/?f[price][min]=1&f[tags][]=a&f[tags][]=b&page=2&z=3')).seen, {
    f: { price: { min: 1 }, tags: ['a', 'b'], sort: 'id' },
    rest: { z: 3 },
    page: 2,
  })
})

t.test('rules hold across places, and places may share a name', async (t) => {
  const get = await getter(
    {
      id: int({ schema: 'id,location=path' }),
      after: int({ schema: 'id', validate: 'gtfield=id', requires: 'zone' }),
      zone: text({ schema: 'X-Zone,location=header' }),
      internal: text({ json: '-' }),
      skipped: text({ schema: '-' }),
      trace: text({ json: '-', schema: 'trace' }),
    },
    '/:id(^\\d+)',
  )
  t.strictSame((await get('/1?id=2&internal=x&skipped=x&trace=t', { 'x-zone': 'z' })).seen, {
    id: 1,
    after: 2,
    zone: 'z',
    trace: 't',
  })
  t.has((await get('/2?id=1')).json().errors, [
    { in: 'query', path: '/id', rule: 'gtfield' },
    { in: 'header', path: '/X-Zone', rule: 'requires', param: 'id' },
  ])
})

t.test('additionalProperties judges the query', async (t) => {
  const under = async (value) =>
    (
      await getter({
        _: { openapi: `additionalProperties=${value}` },
        n: int({ schema: 'count' }),
        zone: text({ schema: 'z,location=header' }),
      })
    )('/?count=1&n=x&z=2')
  t.strictSame((await under(true)).seen, { n: 1, z: '2' })
  t.strictSame((await under(false)).faults, ['/n additionalProperties', '/z additionalProperties'])
})

t.test('an object whose values are all empty is absent', async (t) => {
  t.strictSame(
    (await (await getter({ range: { type: dto({ from: int({ validate: 'required' }), to: int() }) } }))('/?from=&to='))
      .seen,
    {},
  )
})

t.test('readOnly does not keep a field out of the path', async (t) => {
  const get = await getter({ id: int({ schema: 'id,location=path', openapi: 'readOnly' }) }, '/:id')
  t.strictSame((await get('/1')).seen, { id: 1 })
})

t.test('a part takes the defaults of its own place', async (t) => {
  const send = await route(
    { params: dto({ ids: { type: '[]int', schema: 'ids,style=label' }, rest: text({ schema: '*' }) }) },
    { method: 'GET', url: '/:ids/*' },
  )
  t.strictSame((await send({ url: '/.1,2/a/b' })).seen, { ids: [1, 2], rest: 'a/b' })
})

t.test('the headers part keeps undeclared headers, but none under a field name', async (t) => {
  const send = await route(
    { headers: dto({ role: text({ schema: 'X-Role' }), tries: int({ schema: 'X-Tries' }) }) },
    { method: 'GET' },
  )
  t.has((await send({ headers: { role: 'admin', 'X-TRIES': '2', other: 'o' } })).seen, {
    role: undefined,
    tries: 2,
    other: 'o',
  })
})

t.test('a header that comes twice is an error for a scalar, and one list for an array', async (t) => {
  const { app } = await route(
    {
      input: dto({
        one: text({ schema: 'One,location=header' }),
        all: { type: '[]int', schema: 'All,location=header' },
      }),
    },
    { method: 'GET', answer: (input) => input },
  )
  const address = await app.listen({ port: 0 })
  t.teardown(() => app.close())
  const send = (headers) =>
    new Promise((resolve) =>
      httpGet(address, { headers }, async (response) => resolve(JSON.parse((await response.toArray()).join('')))),
    )
  t.strictSame(await send({ one: 'a, b', all: ['1,2', '3'] }), { one: 'a, b', all: [1, 2, 3] })
  t.match(await send({ one: ['a', 'b'] }), { message: 'headers/One must be sent only once' })
})

t.test('cookies are read the same beside @fastify/cookie', async (t) => {
  const input = dto({ visits: int({ schema: 'visits,location=cookie' }) })
  const app = await serve(async (app) => {
    await app.register(fastifyCookie)
    app.get('/', { schema: { input } }, async (request) => [request.input.visits, request.cookies.visits])
  })
  t.strictSame((await app.inject({ url: '/', cookies: { visits: '3' } })).json(), [3, '3'])
})

t.test('cookies as browsers send them', async (t) => {
  for (const [type, cookie, p] of [
    ['string', 'p=near; p=far', 'near'],
    ['int', 'p=5; p=x', 5],
    ['any', 'p=a; p=b', 'a'],
    ['[]int', 'p=5; p=6', [5, 6]],
    [
      dto({ x: int(), p: int(), all: { type: '[]int' } }),
      'x=1; all=1; p=3; x=2; all=2; p=4',
      { x: 1, p: 3, all: [1, 2] },
    ],
    ['map[string]string', 'a=1; a=2', { a: '1' }],
    ['map[string]any', 'a=1; a=2', { a: ['1', '2'] }],
    ['string', 'p=100%', '100%'],
    ['string', 'p="a%20b%ff"', 'a%20b%ff'],
    ['[]string', 'p=%zz; p=a%20b', ['%zz', 'a b']],
  ]) {
    const get = await getter({ p: { type, schema: 'p,location=cookie' } })
    t.strictSame((await get('/', { cookie })).seen, { p }, cookie)
  }
})
