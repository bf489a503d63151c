// What stands around the rules: order, alternatives, omit…, dive and keys.
import t from 'tap'
import { ruleCases } from '../support/rule-cases.js'
import { poster, text } from '../support/server.js'

ruleCases('omitempty,min=2', { good: ['', 'ab'], bad: ['a'] })
ruleCases('min=2,omitempty', { good: ['ab'], bad: [''] })
ruleCases('omitempty,min=2', { type: '*int', good: [null, 2], bad: [0] })
ruleCases('omitempty,min=1', { type: '[]int', good: [[1]], bad: [[]] })
ruleCases('omitnil,min=2', { type: '*string', good: [null], bad: [''] })
ruleCases('omitzero,min=2', { type: '*int', good: [null, 0], bad: [1] })
ruleCases('omitzero,min=2', { type: '[]int', good: [[]], bad: [[1]] })
ruleCases('required', { type: '*string', good: [''], bad: [null, undefined] })
ruleCases('required', { type: '[]int', good: [[]], bad: [null] })
ruleCases('excludes= ', { good: ['ab'], bad: ['a b'] })

t.test('the first rule that fails is the one reported, and a|b is reported whole', async (t) => {
  const post = await poster({ v: text({ validate: 'max=9,email|len=2,lowercase' }) })
  t.has((await post({ v: 'NOT AN EMAIL' })).json().errors, [{ rule: 'max', param: '9' }])
  t.strictSame((await post({ v: 'ABC' })).json().errors, [
    {
      in: 'body',
      path: '/v',
      rule: 'email|len=2',
      message: 'must be a valid email address, or must have exactly 2 characters',
    },
  ])
  t.strictSame((await post({ v: 'AB' })).faults, ['/v lowercase'])
})

t.test('dive reaches items and keys, level by level', async (t) => {
  const post = await poster({
    v: { type: 'map[string][]*string', validate: 'min=1,dive,keys,alpha,endkeys,max=2,dive,required,len=1' },
  })
  t.equal((await post({ v: { a: ['x'] } })).statusCode, 200)
  t.strictSame((await post({ v: { 1: [], a: ['x', 'y', 'z'], b: [null, 'xx'], c: [5] } })).faults, [
    '/v/1 alpha',
    '/v/a max',
    '/v/b/0 required',
    '/v/b/1 len',
    '/v/c/0 type',
  ])
})

t.test('rules on a quoted integer are exact past 2^53', async (t) => {
  const post = await poster({
    v: { type: 'int64', json: ',string', validate: 'gt=9007199254740992,noneof=9007199254740995' },
  })
  const statuses = await Promise.all(
    ['2', '3', '5'].map(async (last) => (await post({ v: `900719925474099${last}` })).statusCode),
  )
  t.strictSame(statuses, [400, 200, 400])
})
