import t from 'tap'
import { dto, map } from '../../src/index.js'
import { VERSIONS, component } from '../support/document.js'
import { getter, int, poster, respond, route } from '../support/server.js'
import { multipart, typeCases, urlEncoded } from '../support/type-cases.js'

const scores = { type: 'map[int8]int' }

typeCases(scores, {
  both: [{}, { 0: 1, 127: 2, '-128': 3 }].map((value) => [value, value]),
  bad: [[], 'a'],
  writes: [1, 1n, '1'].map((key) => [new Map([[key, 5]]), { 1: 5 }]),
  unwritable: [{ a: 1 }, { 128: 1 }, { '01': 1 }, new Map([[1.5, 1]]), new Map([1, '1'].map((key) => [key, 5]))],
})

for (const [type, keys] of [
  ['map[int8]int', ['128', '-129', 'a', '', '1.0', '1e1', '01', '+1', '-0', ' 1']],
  ['map[uint]int', ['-1', '9007199254740992']],
]) {
  t.test(`${type} refuses a key that is not its integer, in its one spelling`, async (t) => {
    const post = await poster({ v: { type } })
    for (const key of keys) t.strictSame((await post({ v: { [key]: 1 } })).faults, [`/v/${key} type`], `"${key}"`)
  })
}

t.test('rules on keys see numbers', async (t) => {
  const post = await poster({ v: { ...scores, validate: 'dive,keys,min=10,endkeys,max=5' } })
  t.strictSame((await post({ v: { 10: 5 } })).seen, { v: { 10: 5 } })
  t.strictSame((await post({ v: { 9: 5, 11: 6 } })).faults, ['/v/9 min', '/v/11 max'])
})

t.test("map(T, 'int') holds DTOs, and stands alone", async (t) => {
  const Rows = map(dto({ n: int({ json: 'count' }) }), 'int')
  const post = await poster(Rows)
  t.strictSame((await post({ 7: { count: 1 } })).seen, { 7: { n: 1 } })
  t.strictSame((await post({ x: {} })).faults, ['/x type'])
  t.strictSame((await respond(Rows, new Map([[7, { n: 1 }]]))).json(), { 7: { count: 1 } })
})

t.test('integer keys in a query, a form and a default', async (t) => {
  const get = await getter({ v: { ...scores, schema: 'v,style=deepObject' } })
  t.strictSame((await get('/?v[3]=1&v[-2]=4')).seen, { v: { 3: 1, '-2': 4 } })
  t.strictSame((await get('/?v[x]=1')).faults, ['/v/x type'])

  const consumes = ['application/x-www-form-urlencoded', 'multipart/form-data']
  const send = await route({ body: dto({ v: { ...scores, default: '{"1":2}' } }), consumes })
  for (const form of [urlEncoded, multipart]) {
    t.strictSame((await send(form({ v: '{"3":1}' }))).seen, { v: { 3: 1 } })
    t.strictSame((await send(form({ other: '1' }))).seen, { v: { 1: 2 } })
  }
  await t.rejects(poster({ v: { ...scores, default: '{"a":2}' } }), { tag: 'default' })
})

t.test('the document gives the keys, in 3.0 as an extension', async (t) => {
  const [modern, old] = await Promise.all(
    VERSIONS.map(async (each) => (await component({ v: scores }, each)).properties.v),
  )
  t.has(modern, { additionalProperties: { type: 'integer' }, propertyNames: { pattern: '^(0|-?[1-9][0-9]*)$' } })
  t.has(old, { additionalProperties: { type: 'integer' }, propertyNames: undefined })
  t.match(old['x-validate'], [/^propertyNames=/])
})

for (const type of ['map[float64]int', 'map[time.Duration]int', 'map[int]']) {
  t.test(`${type} stops start-up`, (t) => t.rejects(poster({ v: { type } }), { name: 'TagError', tag: 'type' }))
}
