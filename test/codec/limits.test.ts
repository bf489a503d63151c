import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, dto, slice } from '../../src/index.js'
import { getter, int, poster, respond, serve, text } from '../support/server.js'

const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels)

t.test('maxDepth counts arrays and objects, the body being the first', async (t) => {
  for (const type of ['any', '[]any', Type.Unknown()]) {
    const post = await poster({ v: { type } }, { maxDepth: 4 })
    t.equal((await post(`{"v":${nested(3)}}`)).statusCode, 200)
    for (const levels of [4, 100_000]) {
      t.has((await post(`{"v":${nested(levels)}}`)).json().errors, [{ rule: 'maxDepth', param: '4' }])
    }
  }
  const open = await poster({ _: { openapi: 'additionalProperties=true' } })
  t.strictSame((await open(`{"v":${nested(64)}}`)).faults, ['/v maxDepth'])
})

t.test('the deepest nesting that may be allowed does not overflow the stack', async (t) => {
  const Link = dto({ next: { type: () => Link } })
  const post = await poster(Link, { maxDepth: 1000 })
  const chain = (links) => `${'{"next":'.repeat(links - 1)}{}${'}'.repeat(links - 1)}`
  t.strictSame([(await post(chain(1000))).statusCode, (await post(chain(1001))).statusCode], [200, 400])
  await t.rejects(
    serve(() => {}, { maxDepth: 1001 }),
    /maxDepth/,
  )
  await t.rejects(
    serve(() => {}, { maxErrors: 0 }),
    /maxErrors/,
  )
})

t.test('decoding stops at maxErrors', async (t) => {
  let looked = 0
  const rows = Array.from({ length: 1000 }, () => ({
    get n() {
      return ++looked + 0.5
    },
  }))
  t.equal(createRegistry().decode(slice(dto({ n: int() })), rows).errors.length, 20)
  t.equal(looked, 20)
  t.strictSame(
    (await (await poster({ a: int(), b: int(), c: int() }, { maxErrors: 2 }))({ a: '', b: '', c: '' })).faults,
    ['/a type', '/b type'],
  )
})

t.test('an array that is too long is refused before its items are read', async (t) => {
  t.strictSame(
    (await (await poster({ v: { type: '[]int', validate: 'omitempty,max=2' } }))({ v: ['a', 'b', 'c'] })).faults,
    ['/v max'],
  )
})

t.test('a key in a path is cut to 100 characters, and escaped', async (t) => {
  const post = await poster({ v: { type: 'map[string]int' } })
  t.strictSame((await post({ v: { ['😀'.repeat(5000)]: '', 'a/~': '' } })).faults, [
    `/v/${'😀'.repeat(100)} type`,
    '/v/a~1~0 type',
  ])
})

t.test('no key changes a prototype', async (t) => {
  const poisoned = '{"__proto__":{"admin":true}}'
  const post = await poster({ a: { type: 'any' } })
  for (const body of [
    poisoned,
    poisoned.replace('p', '\\u0070'),
    poisoned.replace('_', '\\u005F'),
    '{"a":{"constructor":{"prototype":{}}}}',
  ]) {
    t.match((await post(body)).json(), { statusCode: 400, message: /__proto__/ })
  }
  t.strictSame((await post('{"a":"\\u00e9 prototype"}')).seen, { a: 'é prototype' })
  const { value } = createRegistry().decode(dto({ v: { type: 'map[string]any' } }), JSON.parse(`{"v":${poisoned}}`))
  t.equal(value.v.admin, undefined)

  const get = await getter({ p: { type: 'map[string]map[string]string', schema: 'p,style=deepObject' } })
  t.strictSame((await get('/?p[__proto__][admin]=1')).faults, ['/p type'])
  t.equal(JSON.stringify((await get('/?p[constructor][prototype]=1')).seen), '{"p":{"constructor":{"prototype":"1"}}}')
  t.equal({}.admin, undefined)
})

t.test('names, defaults and patterns stay text in generated code', async (t) => {
  const odd = '"]; throw 1; /*\'`${x}\u2028'
  const fields = {
    [odd]: { type: '[]string', default: JSON.stringify([odd]), validate: 'dive,pattern=throw 1; /\\*' },
    constructor: text(),
    proto: text({ json: '__proto__' }),
  }
  t.strictSame({ ...(await (await poster(fields))({})).seen }, { [odd]: [odd], constructor: undefined })
  t.equal((await respond(fields, { [odd]: [], proto: 'p' })).body, `{${JSON.stringify(odd)}:[],"__proto__":"p"}`)
})
