import t from 'tap'
import { ruleCases } from '../support/rule-cases.js'
import { poster } from '../support/server.js'
import { typeCases } from '../support/type-cases.js'

const type = 'decimal.Decimal'
const same = (...values) => values.map((value) => [value, value])

typeCases(
  { type },
  {
    both: same('19.90', '-0.001', '0', '123456789012345678901234567890.123456789'),
    bad: [19.9, '', '1e3', '1,5', '.5', '5.', ' 1', 'NaN', '0x10'],
    texts: same('19.90', '-7'),
    badTexts: ['1.2.3', 'ten'],
    writes: [
      [19.9, '19.9'],
      [2n ** 70n, '1180591620717411303424'],
      [1e21, '1000000000000000000000'],
      [-1.5e-7, '-0.00000015'],
    ],
    unwritable: [NaN, Infinity, 'ten', true, {}],
    schema: { type: 'string', format: 'decimal', pattern: '^[+-]?[0-9]+(\\.[0-9]+)?$' },
  },
)

ruleCases('gt=0', { type, good: ['0.000000000000000000001', '10'], bad: ['0', '0.00', '-0', '-1'] })
ruleCases('min=-1.5,max=9.99', { type, good: ['-1.50', '-1.49', '009.990'], bad: ['-1.51', '-10', '10', '9.991'] })
ruleCases('lt=9007199254740993', { type, good: ['9007199254740992'], bad: ['9007199254740993'] })
ruleCases('eq=1.5', { type, good: ['1.50', '+1.5'], bad: ['15', '1.05'] })
ruleCases('unique', { type: `[]${type}`, good: [['1', '10', '0.1']], bad: [['1.0', '1']] })

t.test('two decimals compare as numbers', async (t) => {
  const post = await poster({ low: { type }, high: { type, validate: 'gtfield=low' } })
  for (const [low, high] of [
    ['9.99', '10'],
    ['-10', '-9.99'],
    ['-0.11', '-0.1'],
    ['0.1', '0.10000000000000000001'],
  ]) {
    t.equal((await post({ low, high })).statusCode, 200, `${high} is above ${low}`)
    t.strictSame((await post({ low: high, high: low })).faults, ['/high gtfield'])
  }
})

t.test('a bound that is no decimal stops start-up', (t) =>
  t.rejects(poster({ v: { type, validate: 'min=low' } }), { tag: 'validate', reason: /not a decimal number/ }),
)
