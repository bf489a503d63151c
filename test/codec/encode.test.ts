import t from 'tap'
import { dto, map, ptr, slice } from '../../src/index.js'
import { int, respond, text } from '../support/server.js'

t.test('each type has its wire form', async (t) => {
  const tricky = `"\\\n\u0000\ud800 😀${'long '.repeat(10)}`
  for (const [field, v, wire] of [
    [text(), tricky, tricky],
    [text(), 'a"', 'a"'],
    [{ type: 'bool' }, false, false],
    [{ type: 'float64' }, 1e21, 1e21],
    [{ type: 'time.Time' }, new Date(0), '1970-01-01T00:00:00.000Z'],
    [{ type: '[]byte' }, new Uint8Array([1, 0, 255]).subarray(1), 'AP8='],
    [{ type: 'int64', json: ',string' }, -(2n ** 63n), '-9223372036854775808'],
    [{ type: '*bool', json: ',string' }, true, 'true'],
    [text({ json: ',string' }), 'a', '"a"'],
    [{ type: '[]string' }, ['a', '"'], ['a', '"']],
    [{ type: '[]*string' }, ['a', null], ['a', null]],
    [{ type: 'map[string]string' }, { '"': 'a', gone: undefined }, { '"': 'a' }],
    [{ type: 'any' }, { at: new Date(0) }, { at: '1970-01-01T00:00:00.000Z' }],
  ]) {
    t.strictSame((await respond({ first: text(), v: field, last: int() }, { first: 'f', v, last: 1 })).json(), {
      first: 'f',
      v: wire,
      last: 1,
    })
  }
})

t.test('a float is written as JSON.stringify writes it', async (t) => {
  const floats = [
    0,
    -0,
    0.01,
    0.1,
    0.29,
    1.005,
    1.1,
    19.99,
    -19.99,
    0.1 + 0.2,
    10_737_418.23,
    10_737_418.24,
    5e-324,
    1e21,
  ]
  t.equal((await respond(slice('float64'), floats)).body, JSON.stringify(floats))
})

t.test('a value that the DTO does not describe is a 500 that names the field', async (t) => {
  for (const [field, v] of [
    [text(), 1],
    [text(), null],
    [int(), 'one'],
    [int(), 1.5],
    [{ type: 'uint8' }, 256],
    [{ type: 'float64' }, Infinity],
    [{ type: 'bool' }, 2],
    [{ type: 'time.Time' }, '2020-01-01 00:00:00'],
    [{ type: 'time.Time' }, new Date(8e15)],
    [{ type: 'int64', json: ',string' }, 2n ** 63n],
    [{ type: '[2]int' }, [1]],
    [{ type: '[]int' }, [undefined]],
    [{ type: 'map[string]int' }, new Set()],
    [{ type: 'any' }, () => {}],
    [text({ validate: 'required' }), undefined],
    [{ type: '*int', validate: 'required' }, null],
  ]) {
    t.match((await respond({ v: field }, { v })).json(), { statusCode: 500, message: /^Subject: field v/ })
  }

  const Loop = dto({ next: { type: () => Loop } })
  const loop = {}
  t.equal((await respond(Loop, Object.assign(loop, { next: loop }))).statusCode, 500)
})

t.test('private and undeclared fields stay in, at any depth', async (t) => {
  const User = dto({
    _: { openapi: 'additionalProperties=true' },
    name: text(),
    pin: text({ openapi: 'writeOnly' }),
    hash: text({ json: '-' }),
  })
  const user = new (class {
    pin = 'p'
    hash = 'h'
    other = 'o'
    get name() {
      return 'n'
    }
  })()
  t.strictSame((await respond(map(slice(ptr(User))), { k: [user, null] })).json(), { k: [{ name: 'n' }, null] })
})

t.test('omitempty and omitzero follow Go', async (t) => {
  const zeros = {
    s: '',
    n: 0,
    b: false,
    list: [],
    dict: {},
    raw: Buffer.alloc(0),
    pointer: 0,
    nil: null,
    any: 0,
    at: new Date('0001-01-01T00:00:00Z'),
    box: { n: 0 },
  }
  const types = {
    s: 'string',
    n: 'int',
    b: 'bool',
    list: '[]int',
    dict: 'map[string]int',
    raw: '[]byte',
    pointer: '*int',
    nil: '*int',
    any: 'any',
    at: 'time.Time',
    box: dto({ n: int() }),
  }
  const keptBy = async (tags) =>
    Object.keys(
      (
        await respond(Object.fromEntries(Object.entries(types).map(([key, type]) => [key, { type, ...tags }])), zeros)
      ).json(),
    )
  t.strictSame(await keptBy({ json: ',omitempty' }), ['pointer', 'any', 'at', 'box'])
  t.strictSame(await keptBy({ json: ',omitzero' }), ['list', 'dict', 'raw', 'pointer', 'any'])
  t.strictSame((await respond({ n: int({ json: ',omitempty', validate: 'required' }) }, { n: 0 })).json(), { n: 0 })
})

t.test('validateResponses runs the rules on what is sent', async (t) => {
  const fields = {
    id: int({ validate: 'required,min=1', openapi: 'readOnly' }),
    pin: text({ validate: 'required', openapi: 'writeOnly' }),
    hint: text({ validate: 'eqfield=pin' }),
  }
  t.equal((await respond(fields, { id: 0 })).statusCode, 200)
  t.equal((await respond(fields, { id: 1, hint: 'h' }, { validateResponses: true })).statusCode, 200)
  t.has((await respond(fields, { id: 0 }, { validateResponses: true })).json(), {
    statusCode: 500,
    message: 'response/id must be at least 1',
  })
})

t.test('a value of type any may hold a safe bigint, but not a circle', async (t) => {
  const fields = { free: { type: 'any' } }
  const circle = {}
  circle.self = circle
  t.equal((await respond(fields, { free: { n: 5n } })).body, '{"free":{"n":5}}')
  for (const free of [circle, { n: 2n ** 60n }]) t.equal((await respond(fields, { free })).statusCode, 500)
})
