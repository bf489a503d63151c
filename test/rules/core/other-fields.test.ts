// Conditional and cross-field rules.
import t from 'tap'
import { dto, goStruct } from '../../../src/index.js'
import { int, poster, text } from '../../support/server.js'

const others = {
  kind: text(),
  count: int({ json: 'item_count' }),
  flag: { type: 'bool' },
  price: { type: 'decimal.Decimal' },
  note: { type: '*string' },
  tags: { type: '[]int' },
  at: { type: 'time.Time' },
  inner: { type: dto({ word: text(), n: int() }) },
}

function cases(validate, good, bad, type = 'string') {
  t.test(`${type} ${validate}`, async (t) => {
    const post = await poster({ v: { type, validate }, ...others })
    for (const body of good) t.equal((await post(body)).statusCode, 200, `takes ${JSON.stringify(body)}`)
    for (const body of bad) t.match((await post(body)).faults, [/^\/v/], `refuses ${JSON.stringify(body)}`)
  })
}

cases(
  "required_if=kind 'on hold' item_count 0",
  [{}, { kind: 'on hold', item_count: 1 }, { kind: 'on hold', v: 'x' }],
  [{ kind: 'on hold' }, { kind: 'on hold', v: '' }],
)
cases('required_if=note nil', [{ note: '' }, { v: 0 }], [{}, { note: null }], 'int')
cases('required_if=tags 2', [{ tags: [2] }], [{ tags: [0, 0] }])
cases('required_if=flag true', [{}, { flag: false }, { flag: true, v: 'x' }], [{ flag: true }])
cases('required_if=price 1.5', [{ price: '1.51' }], [{ price: '1.50' }])
cases('skip_unless=kind a', [{}], [{ kind: 'a' }])
cases('required_unless=kind a count 1', [{ kind: 'a' }, { item_count: 1 }], [{}])
cases('required_with=count note', [{}, { note: null }], [{ item_count: 0 }, { note: '' }])
cases('required_with_all=kind tags', [{ kind: 'a' }], [{ kind: 'a', tags: [] }])
cases('required_without=kind count', [{ kind: 'a', item_count: 1 }], [{ kind: 'a' }])
cases('required_without_all=kind inner', [{ kind: 'a' }, { inner: { n: 0 } }], [{}, { kind: '' }])
cases('required_without=kind|required_without=count', [{ kind: 'a' }], [{}])
cases('excluded_if=kind a', [{ kind: 'a' }, { kind: 'a', v: '' }, { v: 'x' }], [{ kind: 'a', v: 'x' }])
cases('excluded_unless=kind a', [{ kind: 'a', v: 'x' }], [{ v: 'x' }])
cases('excluded_with=kind count', [{ v: 'x' }], [{ item_count: 1, v: 'x' }])
cases('excluded_with_all=kind count', [{ kind: 'a', v: 'x' }], [{ kind: 'a', item_count: 1, v: 'x' }])
cases('excluded_without=kind count', [{ kind: 'a', item_count: 1, v: 'x' }], [{ kind: 'a', v: 'x' }])
cases('excluded_without_all=kind count', [{ kind: 'a', v: 'x' }], [{ v: 'x' }])

cases('eqfield=kind', [{}, { v: '' }, { kind: '' }, { kind: 'a', v: 'a' }], [{ kind: 'a' }, { v: 'a' }])
cases('eqfield=tags', [{ tags: [1], v: [1] }], [{ tags: [1], v: [2] }], '[]int')
cases('eqcsfield=inner.n', [{ inner: { n: 1 }, v: 1 }], [{ v: 1 }], 'int')
cases('nefield=count', [{}, { v: 1 }], [{ v: 0 }], 'int')
cases('necsfield=inner.word', [{ v: 'a' }], [{ inner: { word: 'a' }, v: 'a' }])
cases(
  'gtefield=at',
  [{ at: '2020-01-01T01:00:00+01:00', v: '2020-01-01T00:00:00Z' }],
  [{ at: '2020-01-01T00:00:01Z', v: '2020-01-01T00:00:00Z' }],
  'time.Time',
)
cases('ltfield=count', [{ item_count: 2, v: 1 }, { v: 1 }], [{ item_count: 1, v: 1 }], 'int')
cases('dive,ltefield=count', [{ item_count: 1, v: [1] }], [{ item_count: 1, v: [1, 2] }], '[]int')
cases('gtcsfield=inner.word', [{ inner: { word: 'aa' }, v: 'b' }], [{ inner: { word: 'b' }, v: 'aa' }])
cases('gtecsfield=inner.n', [{ inner: { n: 1 }, v: 1 }], [{ inner: { n: 2 }, v: 1 }], 'int')
cases('ltcsfield=inner.n', [{ inner: { n: 2 }, v: 1 }], [{ inner: { n: 1 }, v: 1 }], 'int')
cases('ltecsfield=inner.n', [{ inner: { n: 1 }, v: 1 }], [{ inner: { n: 0 }, v: 1 }], 'int')
cases('fieldcontains=kind', [{ kind: 'b', v: 'abc' }], [{ kind: 'x', v: 'abc' }])
cases('fieldexcludes=kind', [{ kind: 'x', v: 'abc' }], [{ kind: 'b', v: 'abc' }])

t.test('in a goStruct, omitempty skips a required_with that comes after it', async (t) => {
  const v = text({ validate: 'omitempty,required_with=kind' })
  const post = await poster(goStruct({ v, ...others }))
  t.equal((await post({ kind: 'a' })).statusCode, 200)
})

t.test('the message names the other field as it travels', async (t) => {
  const post = await poster({ v: text({ validate: 'required_if=count 2' }), ...others })
  t.has((await post({ item_count: 2 })).json().errors, [
    { rule: 'required_if', param: 'count 2', message: 'is required when item_count is 2' },
  ])
})

t.test('a field that is refused itself raises nothing in the rules that read it', async (t) => {
  const post = await poster({ v: text({ validate: 'required_without=count' }), ...others })
  t.strictSame((await post({ item_count: 'one' })).faults, ['/item_count type'])
})
