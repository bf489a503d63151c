import t from 'tap'
import { defineError, defineRule, defineType, dto, either, map, ptr, slice, union } from '../../src/index.js'
import { int, route, text } from '../support/server.js'

const Hint = dto('Hint', {
  kind: text({ validate: 'required' }),
  helpUrl: text({ json: 'help_url', default: '/help' }),
})
const bodyOf = (fields, body) => new (defineError(409, dto(fields)))(body).body

t.test("an error is sent with its defaults, whatever the app's own rules and tags", async (t) => {
  const Gone = defineError(
    410,
    dto({ code: text({ json: 'why', validate: 'required,loud', default: 'GONE', db: 'c' }) }),
  )
  const loud = defineRule('loud', { check: (value) => value === value.toUpperCase(), message: 'must be loud' })
  const answer = () => Promise.reject(new Gone({}))
  const response = await (await route({ errors: [Gone] }, { answer, options: { rules: [loud], ignoreTags: ['db'] } }))()
  t.strictSame([response.statusCode, response.json()], [410, { why: 'GONE' }])
})

t.test("a default is a handler's value, and each error has its own", async (t) => {
  const Cents = defineType('Cents', { type: 'int', default: '5', decode: (n) => ({ n }), encode: ({ n }) => n })
  const Late = defineError(
    409,
    dto({
      since: { type: 'time.Time', default: '2031-03-09T00:00:00Z' },
      hints: { type: slice(Hint), default: '[{"kind":"a"},{"kind":"b","help_url":"/b"}]' },
      fee: { type: Cents },
      extra: { type: 'any', default: '{"a":[]}' },
    }),
  )
  const [first, second] = [new Late({}).body, new Late({}).body]
  t.strictSame(first, {
    since: new Date('2031-03-09T00:00:00Z'),
    hints: [
      { kind: 'a', helpUrl: '/help' },
      { kind: 'b', helpUrl: '/b' },
    ],
    fee: { n: 5 },
    extra: { a: [] },
  })
  for (const key of Object.keys(first)) t.not(first[key], second[key])
  t.not(first.extra.a, second.extra.a)
})

t.test('defaults are filled in at any depth, in a copy', async (t) => {
  const given = Object.freeze({ kind: 'hint' })
  const whole = { kind: 'hint', helpUrl: '/help' }
  class Getter {
    get kind() {
      return 'hint'
    }
  }
  for (const [type, value, filled] of [
    [Hint, given, whole],
    [Hint, new Getter(), whole],
    [Hint, { kind: 'private', toJSON: () => given }, whole],
    [ptr(Hint), null, null],
    [slice(Hint), [given], [whole]],
    [map(Hint), { a: given }, { a: whole }],
    [union('Advice', 'kind', { hint: Hint }), given, whole],
    [either([Hint, dto('Other', { id: int({ validate: 'required,own' }) })]), given, whole],
  ]) {
    t.strictSame(bodyOf({ v: { type } }, Object.freeze({ v: value })), { v: filled })
  }
})

t.test('a default replaces no value, and hides none under a wire name', async (t) => {
  const fields = { retryIn: { type: '*int', json: 'retry_in', default: '5' } }
  for (const body of [{ retryIn: 0 }, { retryIn: null }, { retry_in: 9 }]) t.equal(bodyOf(fields, body), body)
})
