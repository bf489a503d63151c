import { Readable, Writable } from 'node:stream'
import { runInNewContext } from 'node:vm'
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createCodec } from '../../src/api/registry.js'
import { output } from '../../src/codec/encode/output.js'
import { nodeWriter } from '../../src/http/response-kinds.js'
import { defineType, dto, either, goStruct, map, ptr, slice, union } from '../../src/index.js'
import { int, respond, text } from '../support/server.js'
import { responder } from '../support/type-cases.js'

const sent = async (field, value, options) => (await respond({ v: field }, { v: value }, options)).json()
const Card = dto('Card', { kind: text(), number: text({ validate: 'required' }) })
const Payment = union('Payment', 'kind', { card: Card })
const MASKED = { kind: 'card', number: '****' }

t.test('toJSON is called wherever an object stands, and not again on its result', async (t) => {
  const again = () => ({ kind: 'card', number: 'twice' })
  const card = { kind: 'card', number: '4111', toJSON: () => ({ ...MASKED, toJSON: again }) }
  const masking = (holder, json) => Object.assign(holder, { toJSON: () => json })
  for (const [title, type, value, wire] of [
    ['a DTO', Card, card, MASKED],
    ['an item', slice(Card), [card], [MASKED]],
    ["a map's value", map(Card), { a: card }, { a: MASKED }],
    ['a union', Payment, card, MASKED],
    ['an either', either([Card, 'int']), card, MASKED],
    ['any', 'any', card, MASKED],
    ['a TypeBox field', Type.Object({ kind: Type.String(), number: Type.String() }), card, MASKED],
    ["what a type's encode gives", defineType('Held', { type: Card, encode: () => card }), 1, MASKED],
    ['an array', '[]int', masking([1, 2], [0]), [0]],
    ['a page as an array', '[]int', masking({}, [0]), [0]],
    ['a Map', 'map[string]int', masking(new Map([['a', 1]]), {}), {}],
    ['a Date with its own', 'time.Time', masking(new Date(5), '2000-01-01T00:00:00Z'), '2000-01-01T00:00:00.000Z'],
    ['null', ptr(Card), masking({}, null), null],
    ['nothing', Card, masking({}, undefined), undefined],
    ['nothing in a map', map(Card), { a: masking({}, undefined) }, {}],
  ]) {
    t.strictSame(await sent({ type }, value), wire === undefined ? {} : { v: wire }, title)
  }
  t.strictSame((await respond(Card, card)).json(), MASKED, 'the whole response')
  t.strictSame(await sent({ type: Card, json: ',omitzero' }, masking({ number: '4111' }, {})), {}, 'omitzero')
})

t.test('a value under its wire name is a 500 that names the field', async (t) => {
  for (const make of [dto, goStruct]) {
    const Row = make('Row', { totalDue: int({ json: 'total_due' }) })
    const answer = await responder(slice(Row))
    t.strictSame((await answer([{ totalDue: 1, total_due: 2 }])).json(), [{ total_due: 1 }])
    t.equal(
      (await answer([{ totalDue: 1 }, { total_due: 500 }])).json().message,
      'Row: field totalDue must be given under that name, and not as total_due, but [1].totalDue is missing',
    )
    t.equal((await answer([{ totalDue: undefined, total_due: 2 }])).statusCode, 200, 'the key is there')
    t.match(await sent({ type: Row, json: ',omitzero' }, { total_due: 500 }), { message: /v\.totalDue is missing/ })
  }
  const Swapped = dto({ shown: text({ json: 'name' }), name: text({ json: '-' }) })
  t.strictSame((await respond(Swapped, { name: 'private' })).json(), {}, "another field's name")
  const Shape = union('Shape', 'shape_kind', { dot: dto('Dot', { shapeKind: text({ json: 'shape_kind' }) }) })
  t.match(await sent({ type: Shape }, { shape_kind: 'dot' }), { message: /v\.shapeKind is missing/ })
})

t.test('what has yet to be read is no object without fields', async (t) => {
  const unread = [
    ['a stream', Readable.from([1])],
    ['a stream', new Writable()],
    ['a stream', new ReadableStream()],
    ['a Promise', Promise.resolve({})],
    ['a Promise', { then() {} }],
    ['a fetch Response', new Response('{}')],
    ['an async iterable', { async *[Symbol.asyncIterator]() {} }],
    ['a Buffer', Buffer.from('a')],
  ]
  const Loose = dto({ n: int() })
  const Box = Type.Object({ n: Type.Optional(Type.Integer()) })
  for (const [field, hold = (value) => value] of [
    [{ type: Loose }],
    [{ type: Loose, json: ',omitzero' }],
    [{ type: 'map[string]any', json: ',omitempty' }],
    [{ type: Payment }],
    [{ type: either([Loose, 'int']) }],
    [{ type: Box }],
    [{ type: Type.Array(Box) }, (value) => [value]],
    [{ type: 'any' }],
    [{ type: 'any' }, (value) => ({ value })],
  ]) {
    const answer = await responder({ v: field })
    for (const [kind, value] of field.type === 'any' ? unread.slice(0, -1) : unread) {
      t.match((await answer({ v: hold(value) })).json(), { statusCode: 500, message: new RegExp(` is ${kind}$`) })
    }
  }
})

t.test("a 500 has declared names and indexes, and never a map's key", async (t) => {
  const Short = dto({ tags: { type: '[]string', validate: 'dive,max=1' } })
  const Records = Type.Record(Type.String(), Type.Object({ tags: Type.Array(Type.Integer()) }))
  for (const [field, said] of [
    [{ type: map(dto({ tags: { type: '[]int' } })) }, 'v[*].tags[0] is a string'],
    [{ type: Records }, 'v/*/tags/0 must be integer, but v[*].tags[0] is a string'],
    [{ type: map(Short) }, 'response/v/*/tags/0 must have at most 1 character'],
    [{ type: either([map(Short), 'int']) }, 'response/v/*/tags/0 must'],
    [{ type: 'map[string]any', validate: 'dive,keys,max=1,endkeys' }, 'response/v/* as a key'],
  ]) {
    const { message } = await sent(field, { SECRET: { tags: ['SECRET'] } }, { validateResponses: true })
    t.match(message, said)
    t.notMatch(message, 'SECRET')
  }
})

t.test('a day does not shift', async (t) => {
  const { TZ } = process.env
  t.teardown(() => (TZ === undefined ? delete process.env.TZ : (process.env.TZ = TZ)))
  const answer = await responder({
    time: { type: 'time.Time', time_format: '2006-01-02' },
    text: text({ validate: 'datetime=2006-01-02' }),
  })
  // On this day São Paulo had no midnight.
  for (const zone of ['Europe/Amsterdam', 'Pacific/Kiritimati', 'America/Los_Angeles', 'America/Sao_Paulo']) {
    process.env.TZ = zone
    for (const day of [
      new Date(2018, 10, 4),
      runInNewContext('new Date(2018, 10, 4)'),
      new Date(2018, 10, 4).toJSON(),
      new Date('2018-11-04T00:00:00Z'),
      new Date('2018-11-04T23:59:00Z'),
      '2018-11-04',
      '2018-11-04T00:00:00+01:00',
      '2018-11-04T23:30:00-08:00',
      '2018-11-04 00:00:00+09',
    ]) {
      const wire = (await answer({ time: day, text: day })).json()
      t.strictSame(wire, { time: '2018-11-04', text: '2018-11-04' }, `${zone}: ${day}`)
    }
  }
  const zoned = { type: 'time.Time', time_format: '2006-01-02Z07:00' }
  t.strictSame(await sent(zoned, '2018-11-04+01:00'), { v: '2018-11-04Z' })
  const dayOrTime = text({ validate: 'datetime=2006-01-02T15:04:05Z07:00|datetime=2006-01-02' })
  t.strictSame(await sent(dayOrTime, '2018-11-04T09:00:00Z'), { v: '2018-11-04T09:00:00Z' })
})

t.test("Postgres's text is a time in a response", async (t) => {
  t.strictSame(await sent({ type: 'time.Time' }, '2031-03-09 09:00:00-02'), { v: '2031-03-09T11:00:00.000Z' })
  t.strictSame(await sent({ type: 'time.Time', time_format: 'unix' }, '1970-01-01 01:00:05+01'), { v: 5 })
})

t.test('an encoding holds its request until it ends, also around another', async (t) => {
  const codec = createCodec({})
  const write = nodeWriter(codec.prepare(slice('string')), codec, undefined)
  const asks = { toJSON: () => output.request() ?? 'none' }
  const nests = (request) => ({ toJSON: () => JSON.parse(write([asks], request))[0] })
  t.equal(write([asks, nests('inner'), nests(), asks], 'outer'), '["outer","inner","none","outer"]')
  t.throws(() => write([1], 'failed'))
  t.equal(output.request(), undefined)
})
