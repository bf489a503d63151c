import t from 'tap'
import { defineRule } from '../../src/index.js'
import { VERSIONS, component } from '../support/document.js'
import { ruleCases } from '../support/rule-cases.js'
import { poster, text } from '../support/server.js'

const good = ['a', ' a ', '\n0', '😀']
const bad = ['', ' ', '\t\r\n', '\u00a0\u2003\u3000']

ruleCases('notblank', { good: [...good, undefined], bad })
ruleCases('omitempty,notblank', { good: [''], bad: [' '] })
ruleCases('notblank', { type: '*string', good: ['a'], bad: [' '] })
ruleCases('dive,notblank', { type: '[]string', good: [['a']], bad: [['a', ' ']] })

t.test("the document's pattern gives the verdict of notblank", async (t) => {
  for (const version of VERSIONS) {
    const pattern = new RegExp(
      (await component({ v: text({ validate: 'notblank' }) }, version)).properties.v.pattern,
      'u',
    )
    t.strictSame(
      [...good, ...bad].filter((each) => pattern.test(each)),
      good,
    )
  }
})

t.test("a program's own notblank takes its place", async (t) => {
  const rules = [defineRule('notblank', { check: (value) => value !== 'blank' })]
  const post = await poster({ v: text({ validate: 'notblank' }) }, { rules })
  t.strictSame([(await post({ v: ' ' })).seen, (await post({ v: 'blank' })).faults], [{ v: ' ' }, ['/v notblank']])
})

t.test('on an array or a map, notblank asks for an item', async (t) => {
  const post = await poster({
    list: { type: '[]int', validate: 'notblank' },
    named: { type: 'map[string]int', validate: 'notblank' },
  })
  t.strictSame((await post({ list: [], named: {} })).faults, ['/list notblank', '/named notblank'])
  t.equal((await post({ list: [0], named: { a: 0 } })).statusCode, 200)
})
