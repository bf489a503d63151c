import { ruleCases } from '../../support/rule-cases.js'

ruleCases('email', {
  good: [
    'mei@shop.test',
    "o'neil+news@a-b.shop.test",
    'zoë@bücher.test',
    '"mei li"@shop.test',
    '"a\\"@b"@shop.test',
    'a@b.c.-d',
  ],
  bad: [
    ...['', 'mei', '@shop.test', 'mei@', 'mei@shop', 'mei@@shop.test', 'Mei <mei@shop.test>', 'mei@shop.test\n'],
    ...['.mei@shop.test', 'mei.@shop.test', 'm..ei@shop.test', 'mei li@shop.test', '🙂@shop.test'],
    ...['""@shop.test', '"a"b"@shop.test', '"a\\"@shop.test'],
    ...[
      'mei@shop.test.',
      'mei@shop..test',
      'mei@-shop.test',
      'mei@shop-.test',
      'mei@a_b.test',
      'mei@192.0.2.1',
      'mei@[192.0.2.1]',
    ],
  ],
})
