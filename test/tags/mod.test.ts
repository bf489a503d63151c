import t from 'tap'
import { defineTag, dto } from '../../src/index.js'
import { VERSIONS, component } from '../support/document.js'
import { int, poster, respond, text } from '../support/server.js'
import { textSenders } from '../support/type-cases.js'

const calls = []
const clamp = defineTag('clamp', {
  parse: (_field, _index, most) => Number(most),
  transform: (most, value) => (calls.push(value), Math.min(most, value)),
})
const suffix = defineTag('suffix', { parse: (_field, _index, end) => end, transform: (end, value) => value + end })
const options = { tagParsers: [clamp, suffix] }

/** A field, what is sent for it, and what the handler gets or the faults. */
for (const [field, v, expected] of [
  [text({ mod: 'trim' }), '\t a b\n', { v: 'a b' }],
  [text({ mod: 'ltrim' }), ' a ', { v: 'a ' }],
  [text({ mod: 'rtrim' }), ' a ', { v: ' a' }],
  [text({ mod: 'ucase,lcase' }), 'aÉ', { v: 'aé' }],
  [text({ mod: 'lcase, ucase' }), 'aé', { v: 'AÉ' }],
  [text({ mod: 'trim' }), 1, ['/v type']],
  [text({ mod: 'trim' }), undefined, {}],
  [text({ mod: 'trim', validate: 'required' }), '  ', ['/v required']],
  [text({ mod: 'trim', validate: 'omitempty,email' }), ' ', { v: '' }],
  [text({ mod: 'trim,lcase', validate: 'max=1,oneof=a' }), ' A ', { v: 'a' }],
  [text({ mod: 'ucase', default: 'nl' }), undefined, { v: 'NL' }],
  [{ type: '*string', mod: 'trim' }, null, { v: null }],
  [{ type: '[]*string', mod: 'dive,trim' }, [' a', null], { v: ['a', null] }],
  [{ type: '[]string', mod: 'lcase', validate: 'unique' }, ['a', 'A'], ['/v unique']],
  [{ type: '[]string', mod: 'trim', validate: 'dive,required' }, ['a', ' '], ['/v/1 required']],
  [{ type: 'map[string][]string', mod: 'lcase' }, { Key: ['A'] }, { v: { Key: ['a'] } }],
  [int({ clamp: '10', validate: 'max=10' }), 99, { v: 10 }],
  [int({ clamp: '10', validate: 'min=20' }), 99, ['/v min']],
  [text({ suffix: ' ', mod: 'trim' }), ' a ', { v: 'a ' }],
]) {
  t.test(`${JSON.stringify(field)} with ${JSON.stringify(v)}`, async (t) => {
    const { seen, faults } = await (await poster({ v: field }, options))({ v })
    t.strictSame(seen ?? faults, expected)
  })
}

t.test('a transform gets only values of its type', async (t) => {
  const post = await poster({ v: { type: '*int', clamp: '10' } }, options)
  calls.length = 0
  for (const v of [undefined, null, 'text', 1.5, 11]) await post({ v })
  t.strictSame(calls, [11])
})

t.test('a transform that throws, or is async, keeps the request from the handler', async (t) => {
  for (const transform of [() => JSON.parse('{'), async (_meta, value) => value, () => undefined]) {
    const tagParsers = [defineTag('broken', { parse: () => true, transform })]
    t.has(await (await poster({ v: text({ broken: 'yes' }) }, { tagParsers }))({ v: 'a' }), {
      statusCode: 500,
      seen: undefined,
    })
  }
})

t.test('a rule between fields sees both values changed, whichever comes first', async (t) => {
  const post = await poster({ again: text({ mod: 'trim', validate: 'eqfield=email' }), email: text({ mod: 'lcase' }) })
  t.strictSame((await post({ again: 'a ', email: 'A' })).seen, { again: 'a', email: 'a' })
})

t.test('mod holds in parameters and forms, and leaves a response alone', async (t) => {
  const v = text({ mod: 'ucase', validate: 'uppercase' })
  for (const [place, send] of Object.entries(await textSenders(v))) {
    t.strictSame((await send('nl')).seen, { v: 'NL' }, place)
  }
  t.strictSame((await respond({ v }, { v: 'nl' })).json(), { v: 'nl' })
  t.strictSame((await respond({ v: text({ mod: 'ucase' }) }, { v: 'nl' }, { validateResponses: true })).json(), {
    v: 'nl',
  })
})

t.test('the document lists mod as x-mod', async (t) => {
  for (const version of VERSIONS) {
    const { properties } = await component({ v: text({ mod: 'trim,lcase' }) }, version)
    t.strictSame(properties.v, { type: 'string', 'x-mod': ['trim', 'lcase'] })
  }
})

for (const [field, reason] of [
  [text({ mod: 'trimm' }), /did you mean "trim"/],
  [text({ mod: 'trim=x' }), /trim=x/],
  [int({ mod: 'trim' }), /changes strings/],
  [{ type: '[]byte', mod: 'trim' }, /changes strings/],
  [{ type: dto({ a: text() }), mod: 'trim' }, /changes strings/],
]) {
  t.test(`a bad mod stops start-up: ${reason}`, (t) =>
    t.rejects(poster({ v: field }), { field: 'v', tag: 'mod', reason }),
  )
}
