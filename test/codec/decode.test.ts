import t from 'tap'
import { dto, map, ptr, slice } from '../../src/index.js'
import { int, poster, text } from '../support/server.js'

t.test('each type takes its own JSON and no other', async (t) => {
  for (const [field, good, bad] of [
    [{ type: 'string' }, [['""', '']], ['1', 'null']],
    [{ type: 'bool' }, [['false', false]], ['0', '"true"']],
    [
      { type: 'int8' },
      [
        ['-128', -128],
        ['1.0', 1],
      ],
      ['128', '1.5', '"1"'],
    ],
    [{ type: 'uint64' }, [['9007199254740991', 2 ** 53 - 1]], ['-1', '9007199254740992']],
    [{ type: 'float32' }, [['1e-3', 0.001]], ['1e999', '"1"']],
    [
      { type: 'any' },
      [
        ['null', null],
        ['[{"a":1}]', [{ a: 1 }]],
      ],
      ['[1e999]'],
    ],
    [
      { type: '*int' },
      [
        ['null', null],
        ['0', 0],
      ],
      ['[]'],
    ],
    [{ type: '[]byte' }, [['"AP8="', Buffer.from([0, 255])]], ['"AP8"', '"_-8="', '[0]']],
    [{ type: 'map[string]int' }, [['{"constructor":1}', { constructor: 1 }]], ['[]']],
    [
      { type: 'time.Time' },
      [['"2000-02-29T01:00:00.123456789+01:00"', new Date('2000-02-29T00:00:00.123Z')]],
      [
        '"1900-02-29T00:00:00Z"',
        '"2024-13-01T00:00:00Z"',
        '"2024-01-00T00:00:00Z"',
        '"2024-01-01T24:00:00Z"',
        '"2024-01-01T00:00:00"',
        '"2024-01-01"',
        '0',
      ],
    ],
    [
      { type: 'uint64', json: ',string' },
      [['"18446744073709551615"', 2n ** 64n - 1n]],
      ['"18446744073709551616"', '"-1"', '" 1"', '1'],
    ],
    [{ type: 'int8', json: ',string' }, [['"-5"', -5]], ['"128"']],
    [{ type: 'float64', json: ',string' }, [['"1.5"', 1.5]], ['"1e999"', '"NaN"']],
    [{ type: 'bool', json: ',string' }, [['"true"', true]], ['true']],
    [{ type: 'string', json: ',string' }, [['"\\"a\\""', 'a']], ['"a"', '"\\"a\\"b\\""']],
  ]) {
    const post = await poster({ v: field })
    for (const [sent, v] of good) t.strictSame((await post(`{"v":${sent}}`)).seen, { v }, `${field.type} takes ${sent}`)
    for (const sent of bad) {
      t.strictSame((await post(`{"v":${sent}}`)).faults, ['/v type'], `${field.type} refuses ${sent}`)
    }
  }
})

t.test('a fixed array fails as len', async (t) => {
  t.has((await (await poster({ pair: { type: '[2]int' } }))({ pair: [1] })).json().errors, [
    { path: '/pair', rule: 'len', param: '2' },
  ])
})

t.test('the wire name comes from json, then schema, then the key; an absent field has no key', async (t) => {
  const post = await poster({
    a: int({ json: 'j', schema: 's' }),
    b: int({ schema: 'sb' }),
    c: int(),
    d: int(),
    e: int({ json: '-' }),
  })
  t.strictSame((await post({ j: 1, s: 9, a: 9, sb: 2, c: 3, e: 9, other: 9 })).seen, { a: 1, b: 2, c: 3 })
})

t.test('defaults fill what is absent, at any depth and afresh', async (t) => {
  const Line = dto({
    unitCount: int({ json: 'unit_count', default: '1' }),
    extra: { type: 'any', default: '{"seen":[]}' },
  })
  const post = await poster({
    made: { type: Line, default: '{"unit_count":2}' },
    absent: { type: Line },
    deep: { type: map(slice(ptr(Line))) },
    since: { type: 'time.Time', default: '2020-01-01T00:00:00Z' },
    big: { type: 'int64', json: ',string', default: '9007199254740993' },
    server: int({ default: '1', openapi: 'readOnly' }),
  })
  const expected = {
    made: { unitCount: 2, extra: { seen: [] } },
    deep: { k: [null, { unitCount: 0, extra: { seen: [] } }] },
    since: new Date('2020-01-01T00:00:00Z'),
    big: 9007199254740993n,
  }
  const { seen } = await post({ deep: { k: [null, { unit_count: 0 }] } })
  t.strictSame(seen, expected)
  seen.made.extra.seen.push(1)
  seen.since.setTime(0)
  t.strictSame((await post({ deep: { k: [null, { unit_count: 0 }] } })).seen, expected)
})

t.test('requires is judged on what was sent, and gives one entry a field', async (t) => {
  const post = await poster({
    card: { type: '*string', requires: 'holderName,code,id' },
    iban: text({ requires: 'holder_name', default: 'none' }),
    holderName: text({ json: 'holder_name', default: 'anonymous' }),
    code: text({ validate: 'required_with=card' }),
    id: int({ openapi: 'readOnly', requires: 'code' }),
  })
  t.equal((await post({ id: 1 })).statusCode, 200)
  t.strictSame((await post({ card: null })).faults, ['/holder_name requires', '/code requires'])
  t.strictSame((await post({ card: 'c', iban: 'i' })).faults, ['/code required_with', '/holder_name requires'])
  t.equal((await post({ card: 'c', holder_name: '', code: '1' })).statusCode, 200)
})

t.test('unknown keys are dropped, refused or kept', async (t) => {
  const fields = { userName: text({ json: 'user' }), id: int({ openapi: 'readOnly' }), role: text({ json: '-' }) }
  const body = { user: 'u', userName: 1, id: 'x', role: 'admin', colour: [1] }
  const under = async (openapi) => (await poster({ _: { openapi }, ...fields }))(body)
  t.strictSame((await under('')).seen, { userName: 'u' })
  t.strictSame((await under('additionalProperties=true')).seen, { userName: 'u', colour: [1] })
  t.strictSame(
    (await under('additionalProperties=false')).faults,
    ['userName', 'role', 'colour'].map((key) => `/${key} additionalProperties`),
  )
})

t.test('null is for pointers and nullable DTOs, unless the field is required', async (t) => {
  const Box = dto({ _: { openapi: 'nullable=true' } })
  const post = await poster({
    a: { type: slice(Box) },
    b: { type: Box, validate: 'required' },
    c: { type: dto({}) },
    d: { type: 'any', validate: 'required' },
  })
  t.strictSame((await post({ a: [null], b: {}, d: '' })).seen, { a: [null], b: {}, d: '' })
  t.strictSame((await post({ b: null, c: null, d: null })).faults, ['/b required', '/c type', '/d required'])
})
