import { typeCases } from '../support/type-cases.js'

const MAX = Number.MAX_SAFE_INTEGER

for (const [type, min, max] of [
  ['int8', -128, 127],
  ['byte', 0, 255],
  ['uint16', 0, 65_535],
  ['rune', -(2 ** 31), 2 ** 31 - 1],
  ['uint32', 0, 2 ** 32 - 1],
  ['int64', -MAX, MAX],
  ['uint', 0, MAX],
]) {
  const beyond = [BigInt(min) - 1n, BigInt(max) + 1n]
  typeCases(
    { type },
    {
      both: [min, max].map((end) => [end, end]),
      bad: [...beyond.map(Number), '1', 1.5],
      writes: [min, max].flatMap((end) => [BigInt(end), String(end)].map((given) => [given, end])),
      unwritable: [...beyond, ...beyond.map(String), 1.5, '1.5', '1e2', '0x1', '', ' 1', true],
    },
  )
}

typeCases(
  { type: 'int64', json: ',string' },
  {
    both: [['-9223372036854775808', -(2n ** 63n)]],
    bad: ['9223372036854775808', 1],
    texts: [['9223372036854775807', 2n ** 63n - 1n]],
    badTexts: ['9223372036854775808'],
    writes: [
      [7, '7'],
      ['9223372036854775807', '9223372036854775807'],
    ],
    unwritable: [2 ** 53, 2n ** 63n, '9223372036854775808', 1.5],
  },
)

typeCases({ type: 'uint8', json: ',string' }, { writes: [7, 7n, '7'].map((given) => [given, '7']), unwritable: [256n] })

typeCases(
  { type: 'float64' },
  {
    writes: [
      ['19.90', 19.9],
      ['-0.5000', -0.5],
      ['100', 100],
      ['1e-7', 1e-7],
      [5n, 5],
    ],
    unwritable: ['0.10000000000000000001', '9007199254740993', 2n ** 53n + 1n, '1e999', 'NaN', '', ' 1', NaN, true],
  },
)

typeCases(
  { type: 'bool' },
  {
    writes: [
      [0, false],
      [1, true],
      [1n, true],
    ],
    unwritable: [2, -1, '1', 'true', ''],
  },
)
