import { Type } from '@sinclair/typebox'
import t from 'tap'
import {
  createRegistry,
  defineTag,
  defineType,
  dto,
  either,
  goStruct,
  map,
  ptr,
  slice,
  union,
} from '../../src/index.js'
import { component } from '../support/document.js'
import { int, json, poster, respond, route, text } from '../support/server.js'

const echo = (type, options = {}) => route({ body: type, response: { 200: type } }, { answer: (body) => body, options })

t.test('a schema judges the value that mod has made', async (t) => {
  const Name = Type.String({ minLength: 3, maxLength: 3 })
  const atLeast = defineTag('atLeast', {
    parse: (_field, _index, size) => Number(size),
    schema: (minLength, schema) => void Object.assign(schema.items ?? schema, { minLength }),
  })
  const asItIs = (value) => value
  for (const [field, wrap, path] of [
    [{ type: Name }, asItIs, '/v'],
    [{ type: ptr(Name) }, asItIs, '/v'],
    [{ type: slice(Name) }, (value) => [value], '/v/0'],
    [{ type: map(Name) }, (value) => ({ k: value }), '/v/k'],
    [{ type: defineType('Name', { type: Name, mod: 'trim' }), mod: undefined }, asItIs, '/v'],
    [text({ atLeast: '3' }), asItIs, '/v'],
    [{ type: '[]string', atLeast: '3' }, (value) => [value], '/v/0'],
  ]) {
    const post = await poster({ v: { mod: 'trim', ...field } }, { tagParsers: [atLeast] })
    t.strictSame((await post({ v: wrap('   ') })).faults, [`${path} minLength`])
    t.strictSame((await post({ v: wrap(' abc ') })).seen, { v: wrap('abc') })
    t.strictSame((await post({ v: wrap(5) })).faults, [`${path} type`])
  }
})

t.test("and the value that a custom tag's transform has made", async (t) => {
  const filled = defineTag('filled', { parse: () => true, transform: (_, list) => list.filter(Boolean) })
  const type = Type.Union([Type.Array(Type.String(), { minItems: 1 }), Type.Null()])
  const post = await poster({ v: { type, filled: '' } }, { tagParsers: [filled] })
  t.strictSame((await post({ v: [''] })).faults, ['/v anyOf'])
  t.strictSame((await post({ v: ['', 'a'] })).seen, { v: ['a'] })
  t.strictSame((await post({ v: null })).seen, { v: null })
})

t.test('a zero time can be sent back in every format', async (t) => {
  for (const [field, sent] of [
    [{ time_format: '02.01.06' }, '01.01.01'],
    [{ time_format: 'Mon 02.01.06', openapi: 'readOnly' }, 'Mon 01.01.01'],
    [{ time_format: 'unixnano' }, 0],
    [{ time_format: 'unixnano', json: ',string' }, '0'],
    [{ time_format: '15:04', json: ',omitzero' }, undefined],
    [{ time_format: '02.01.06', json: ',omitzero' }, undefined],
    [{ type: '[2]time.Time', time_format: '02.01.06' }, ['01.01.01', '01.01.01']],
  ]) {
    const response = await (await echo(goStruct({ v: { type: 'time.Time', ...field } })))(json({}))
    t.strictSame([response.statusCode, response.json().v], [200, sent], JSON.stringify(field))
  }
  const inDto = { v: { type: 'time.Time', time_format: '02.01.06' } }
  t.equal((await respond(inDto, { v: new Date('0001-01-01') })).statusCode, 500, 'a dto has no zero time')
})

t.test('a goStruct takes "" for a zero only where it would send that', async (t) => {
  const post = await poster(goStruct({ ip: { type: 'net.IP' }, quoted: text({ json: ',string' }) }))
  t.strictSame((await post({ ip: '', quoted: '""' })).seen, { ip: '', quoted: '' })
  t.strictSame((await post({ quoted: '' })).faults, ['/quoted type'])
})

t.test('a readOnly field whose zero could not be sent stays absent', async (t) => {
  const State = union('State', 'is', { open: dto({ is: text() }) })
  for (const type of [
    State,
    Type.String({ minLength: 1 }),
    Type.Union([Type.String(), Type.Number()]),
    dto({ by: text({ validate: 'required' }) }),
    goStruct({ state: { type: State } }),
  ]) {
    const Subject = goStruct('Subject', { n: int(), v: { type, openapi: 'readOnly' } })
    const response = await (await echo(Subject))(json({}))
    t.strictSame([response.seen, response.json()], [{ n: 0 }, { n: 0 }])
    t.equal((await component(Subject)).required, undefined)
  }
  const Sent = goStruct('Subject', { state: { type: State } })
  t.strictSame((await (await poster(Sent))({})).faults, ['/state/is required'])
  t.match((await respond(Sent, {})).json().message, /field state is required/)
})

t.test('how an inner field is spelled, or held, changes no verdict', async (t) => {
  const Boxed = defineType('Boxed', { type: 'int', decode: (n) => ({ n }), encode: ({ n }) => n })
  for (const [field, zero, other] of [
    [{ type: 'int64' }, 0, 1],
    [{ type: 'int64', json: ',string' }, '0', '1'],
    [{ type: defineType('Id', { type: 'uint64', json: ',string' }) }, '0', '1'],
    [{ type: Boxed }, 0, 1],
  ]) {
    for (const make of [dto, goStruct]) {
      const Inner = make({ id: field, kept: { type: Boxed, openapi: 'readOnly' } })
      const post = await poster(
        make({
          inner: { type: Inner },
          note: text({ validate: 'required_with=inner' }),
          all: { type: slice(Inner), validate: 'unique' },
        }),
      )
      const ofZero = make === dto ? ['/note required_with'] : undefined
      t.strictSame((await post({ inner: {} })).faults, ofZero)
      t.strictSame((await post({ inner: { id: zero }, all: [{}, { id: other }] })).faults, ofZero)
      t.strictSame((await post({ inner: { id: other } })).faults, ['/note required_with'])
      t.strictSame((await post({ all: [{}, { id: zero }] })).faults, ['/all unique'])
    }
  }
})

t.test('an item of a default is spelled like a lone value of its type', async (t) => {
  const Id = defineType('Id', { type: 'int64', json: ',string' })
  const Flag = defineType('Flag', { type: 'bool', json: ',string' })
  const Wait = either(['time.Duration', 'string', () => map(Wait)])
  const defaultOf = (type, given) => createRegistry().decode(dto({ v: { type, default: given } }), {}).value.v
  for (const [type, given, value] of [
    [slice(Id), '[1,"9007199254740993"]', [1n, 9007199254740993n]],
    [map(ptr(Flag)), '{"a":true,"b":null}', { a: true, b: null }],
    [slice(Wait), '["2s","never"]', [2000, 'never']],
    [Wait, '{"a":{"b":"2s"}}', { a: { b: 2000 } }],
    [slice(either([Id, slice(Id)])), '[1,[2]]', [1n, [2n]]],
    [slice(either(['string', 'int'])), '["5",5]', ['5', 5]],
  ]) {
    t.strictSame(defaultOf(type, given), value, given)
  }
  t.throws(() => defaultOf(slice(Id), '[9007199254740993]'), /does not fit/, 'JSON has lost its last digit')
  t.throws(() => defaultOf(slice(Wait), '[true]'), /fits no member/)
})

t.test('a writeOnly type is never a whole response', async (t) => {
  const Secret = defineType('Secret', { type: 'string', openapi: 'writeOnly' })
  const types = [Secret, ptr(Secret), slice(Secret), map(slice(Secret)), slice(Type.String({ writeOnly: true }))]
  for (const type of types) {
    await t.rejects(route({ response: { 200: type } }), { name: 'TagError', message: /writeOnly/ })
    await t.rejects(route({ response: { 200: dto({ all: { type, body: 'structured' } }) } }), /field all.*writeOnly/)
    t.throws(() => createRegistry().encode(type, []), /writeOnly/)
  }
  t.strictSame((await (await poster(slice(Secret)))(['a'])).seen, ['a'])
})
