import { Type as Sinclair } from '@sinclair/typebox'
import t from 'tap'
import Type from 'typebox'
import { createRegistry, dto } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { getter, poster, respond } from '../support/server.js'

const Even = Type.Refine(
  Type.Integer(),
  (n) => n % 2 === 0,
  (n) => `${n} is odd`,
)
const Card = Type.Cyclic(
  {
    Pin: Type.String({ writeOnly: true }),
    Card: Type.Object({ pin: Type.Ref('Pin'), next: Type.Optional(Type.Ref('Card')) }),
  },
  'Card',
)

// A type, a good value, a bad one, and its fault.
const CASES = {
  object: [Type.Object({ n: Type.Integer() }), { n: 1 }, {}, '/n required'],
  tuple: [Type.Tuple([Type.String(), Type.Number()]), ['a', 1], ['a', 'b'], '/1 type'],
  record: [Type.Record(Type.String(), Type.Integer()), { a: 1 }, { a: 'a' }, '/a type'],
  choice: [Type.Enum(['a', 'b']), 'a', 'c', ' enum'],
  nullable: [Type.Union([Type.String(), Type.Null()]), null, 1, ' anyOf'],
  unsafe: [Type.Unsafe({ type: 'string', maxLength: 1 }), 'a', 'ab', ' maxLength'],
  pattern: [Type.String({ pattern: /^a/ }), 'ab', 'ba', ' pattern'],
  format: [Type.String({ format: 'email' }), 'a@example.com', 'a', ' format'],
  cyclic: [Card, { pin: 'p', next: { pin: 'q' } }, { pin: 'p', next: {} }, '/next/pin required'],
  self: [Type.Array(Type.Object({ up: Type.Optional(Type.This()) })), [{ up: {} }], [{ up: [] }], '/0/up type'],
  even: [Even, 2, 1, ' refine'],
  odd: [Type.Refine(Type.Integer(), (n) => n % 2 === 1), 1, 2, ' refine'],
  typeFirst: [Type.Refine(Type.String(), (text) => text.startsWith('a')), 'a', 1, ' type'],
  inner: [Type.Object({ n: Type.Optional(Even) }), { n: 2 }, { n: 1 }, '/n refine'],
  mixed: [Sinclair.Array(Even), [2], [1], '/0 refine'],
}
const column = (pick) => Object.fromEntries(Object.entries(CASES).map(([key, row]) => [key, pick(row, key)]))
const fields = column(([type]) => ({ type }))

t.test('a schema from typebox 1.x is checked', async (t) => {
  const post = await poster(fields)
  const good = column((row) => row[1])
  t.strictSame((await post(good)).seen, good)
  t.strictSame((await post(column((row) => row[2]))).faults, Object.values(column((row, key) => `/${key}${row[3]}`)))
  t.equal((await post({ even: 1 })).json().errors[0].message, '1 is odd')
  t.strictSame((await respond(fields, good)).json(), { ...good, cyclic: { next: {} } })
  t.equal((await respond(fields, { even: 1 })).statusCode, 500)
})

t.test('as a parameter it is read from text', async (t) => {
  const get = await getter({ ids: { type: Type.Array(Even) }, size: { type: Type.Enum([10, 20]) } })
  t.strictSame((await get('/?ids=2&size=10')).seen, { ids: [2], size: 10 })
  t.equal((await get('/?ids=1')).statusCode, 400)
})

for (const version of VERSIONS) {
  t.test(`its document is valid ${version}`, async (t) => {
    const { schemas } = (await documentOf((await poster(fields, inVersion(version))).app)).components
    t.strictSame(schemas.Card.properties.next, { $ref: '#/components/schemas/Card' })
    t.strictSame(schemas.Subject.properties.even, { type: 'integer', 'x-validate': ['refine'] })
    t.notMatch(JSON.stringify(schemas), /"~|patternProperties=/)
  })
}

for (const [type, reason] of [
  [Type.BigInt(), 'the TypeBox type bigint is not JSON'],
  [Type.String({ pattern: /a/i }), 'JSON Schema has no flags'],
  [Type.Ref('Elsewhere'), 'leaves the TypeBox schema'],
  [Type.Object({ user: dto({}) }), 'a DTO cannot stand inside'],
  [Type.String({ '~guard': {} }), '~guard is not JSON Schema'],
]) {
  t.throws(() => createRegistry().schema(dto('Subject', { it: { type } })), { dto: 'Subject', field: 'it', reason })
}

t.test('This works in an object that has an $id', async (t) => {
  const Node = Type.Object({ n: Type.Integer(), next: Type.Optional(Type.This()) }, { $id: 'Node' })
  const post = await poster({ list: { type: Node } })
  t.equal((await post({ list: { n: 1, next: { n: 2 } } })).statusCode, 200)
  t.strictSame((await post({ list: { n: 1, next: { n: 'x' } } })).faults, ['/list/next/n type'])
})
