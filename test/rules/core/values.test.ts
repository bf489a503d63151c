// Bounds, choices, uniqueness and the rules from JSON Schema.
import { dto, slice } from '../../../src/index.js'
import { ruleCases } from '../../support/rule-cases.js'
import { int, text } from '../../support/server.js'

const [past, future] = ['2001-01-01T00:00:00Z', '2999-01-01T00:00:00Z']

ruleCases('min=2', { good: ['ab', '😀😀'], bad: ['', '😀'] })
ruleCases('max=2', { good: ['', '😀😀'], bad: ['abc'] })
ruleCases('len=2', { type: 'map[string]int', good: [{ a: 1, b: 1 }], bad: [{}] })
ruleCases('len=2', { type: '[]byte', good: ['AAA='], bad: ['AA=='] })
ruleCases('len=0x10', { type: 'int', good: [16], bad: [10] })
ruleCases('gt=1,lt=3', { type: '[]int', good: [[1, 2]], bad: [[1], [1, 2, 3]] })
ruleCases('gt=0.5,lte=1', { type: 'float64', good: [0.51, 1], bad: [0.5, 1.01] })
ruleCases('gte=-1,lt=1_000', { type: 'int', good: [-1, 999], bad: [-2, 1000] })
for (const rule of ['gt', 'gte']) ruleCases(rule, { type: 'time.Time', good: [future], bad: [past] })
for (const rule of ['lt', 'lte']) ruleCases(rule, { type: 'time.Time', good: [past], bad: [future] })
ruleCases('min=2', { type: 'any', good: ['ab', 2, [1, 2], null], bad: ['a', 1, {}, true] })

ruleCases('eq=a0x7Cb', { good: ['a|b'], bad: ['a'] })
ruleCases('eq=true', { type: 'bool', good: [true], bad: [false] })
ruleCases('ne=', { good: ['a'], bad: [''] })
ruleCases('ne=1', { type: '[]int', good: [[], [1, 1]], bad: [[5]] })
ruleCases('eq_ignore_case=Straße.', { good: ['STRAßE.'], bad: ['STRASSE.', 'straßex'] })
ruleCases('ne_ignore_case=root', { good: ['roots'], bad: ['ROOT'] })
ruleCases("oneof='a, b' c it\\'s", { good: ['a, b', 'c', "it's"], bad: ['a', 'C', ''] })
ruleCases('oneof=1 2', { type: '[]int', good: [[], [2, 1]], bad: [[1, 3]] })
ruleCases('noneof=1 2', { type: 'uint8', good: [0], bad: [2] })
ruleCases("oneofci='dark blue' red", { good: ['Dark Blue', 'RED'], bad: ['dark'] })
ruleCases('noneofci=admin', { good: ['admins'], bad: ['Admin'] })
ruleCases('isdefault', { type: 'int', good: [0], bad: [1] })

const Row = dto({ id: int({ json: 'row_id' }), note: text() })
ruleCases('unique', {
  type: '[]any',
  good: [[1, '1', [1], '[1]']],
  bad: [
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
  ],
})
ruleCases('unique', { type: 'map[string]int', good: [{ a: 1, b: 2 }], bad: [{ a: 1, b: 1 }] })
ruleCases('unique', { type: '[]time.Time', good: [[past, future]], bad: [[past, '2001-01-01T01:00:00+01:00']] })
ruleCases('unique', {
  type: slice(Row),
  good: [[{ row_id: 1 }, { row_id: 1, note: 'n' }]],
  bad: [[{ row_id: 1 }, { row_id: 1, note: '' }]],
})
ruleCases('unique=row_id', { type: slice(Row), good: [[{ row_id: 1 }, {}]], bad: [[{ row_id: 0 }, { note: 'n' }]] })

ruleCases('pattern=^\\p{Lu}.$', { good: ['É😀'], bad: ['éa'] })
ruleCases('multipleOf=0.01', { type: 'float64', good: [19.99, -0.07, 1e21, 0], bad: [0.001, 0.1 + 0.2, 1e-9] })
ruleCases('multiple_of=3', { type: 'int', good: [9007199254740990], bad: [9007199254740991] })
