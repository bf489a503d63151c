import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, dto, map, slice } from '../../src/index.js'
import { documentOf } from '../support/document.js'
import { poster, respond } from '../support/server.js'

const name = Type.String()
const plain = (schema) => Type.Unsafe(schema)
const row = { name: 'ana', pin: 'p' }
const ana = { name: 'ana' }

// Each case is a type, what is given, and what is left of it; nothing, where the whole field is private.
function cases(mark) {
  const pin = Type.String(mark)
  const marking = { properties: { pin: mark } }
  const Open = Type.Object({ name, pin: name })
  const cards = Type.Module({ Pin: pin, Card: Type.Object({ name, pin: Type.Ref('Pin') }), Open })
  const others = Type.Module({ Pin: name, Card: Type.Object({ name, pin: Type.Ref('Pin') }) })
  return {
    'a module': [cards.Import('Card'), row, ana],
    'the root of a module': [cards.Import('Pin'), 'p'],
    'two modules with the same names': [
      Type.Tuple([cards.Import('Card'), others.Import('Card')]),
      [row, row],
      [ana, row],
    ],
    recursion: [
      Type.Recursive((This) => Type.Object({ name, pin, next: Type.Optional(This) })),
      { ...row, next: row },
      { ...ana, next: ana },
    ],
    'a pointer': [Type.Object({ name, old: pin, pin: plain({ $ref: '#/properties/old' }) }), row, ana],
    'an anchor': [
      Type.Object({ name, pin: plain({ $dynamicRef: '#pin' }) }, { $defs: { p: { $dynamicAnchor: 'pin', ...pin } } }),
      row,
      ana,
    ],
    'a mark beside the reference that requires it': [Type.Intersect([cards.Import('Open'), plain(marking)]), row, ana],
    'a then that requires it': [
      Type.Object({ name, pin: Type.Optional(pin) }, { if: true, then: { required: ['pin'] } }),
      row,
      ana,
    ],
    dependentRequired: [Type.Object({ name, pin }, { dependentRequired: { name: ['pin'] } }), row, ana],
    'an object or null': [Type.Union([Type.Object({ name, pin }), Type.Null()]), row, ana],
    'a oneOf of required keys': [
      Type.Object({ name, pin }, { oneOf: [{ required: ['name'] }, { required: ['pin'] }] }),
      ana,
      ana,
    ],
    'a record': [Type.Record(name, cards.Import('Pin')), row, {}],
    items: [Type.Array(pin), ['p']],
    'a place in a tuple': [Type.Tuple([name, pin]), ['ana', 'p']],
    'slice()': [slice(cards.Import('Pin')), ['p']],
    'map()': [map(pin), row],
  }
}

for (const [title, [type, given, left]] of Object.entries(cases({ writeOnly: true }))) {
  t.test(`writeOnly holds through ${title}`, async (t) => {
    t.strictSame((await respond({ it: { type } }, { it: given })).json(), left ? { it: left } : {})
  })
}

for (const [title, [type, given, left]] of Object.entries(cases({ readOnly: true }))) {
  t.test(`readOnly holds through ${title}`, async (t) => {
    const post = await poster({ it: { type, validate: 'required' } })
    const expected = left ? { it: left } : {}
    t.strictSame((await post({ it: given })).seen, expected)
    t.strictSame((await post(expected)).seen, expected)
  })
}

for (const mark of ['readOnly', 'writeOnly']) {
  const pin = Type.String({ [mark]: true })
  const Card = Type.Object({ name, pin })
  const byReference = Type.Module({ Card, Either: Type.Union([Type.Ref('Card'), Type.Object({})]) }).Import('Either')
  t.test(`${mark} in one branch of a union stops start-up`, async (t) => {
    const reason = new RegExp(`field it: .*${mark} cannot stand in one branch.*put it on the whole union`)
    for (const type of [Type.Union([pin, Type.Null()]), plain({ oneOf: [Card, Type.Object({})] }), byReference]) {
      await t.rejects(poster({ it: { type } }), reason)
    }
  })
  t.test(`${mark} under a condition stops start-up`, async (t) => {
    const conditions = {
      if: Card,
      then: Card,
      else: Card,
      not: Card,
      contains: Card,
      unevaluatedProperties: pin,
      dependentSchemas: { name: Card },
    }
    for (const [keyword, schema] of Object.entries(conditions)) {
      await t.rejects(
        poster({ it: { type: plain({ [keyword]: schema }) } }),
        new RegExp(`${mark} cannot stand under "${keyword}"`),
      )
    }
  })
}

t.test('a condition sees the defaults, and may add its own', async (t) => {
  const type = Type.Object(
    { kind: Type.String({ default: 'a' }) },
    {
      if: { properties: { kind: { const: 'a' } }, required: ['kind'] },
      then: { properties: { size: { default: 1 } } },
    },
  )
  const post = await poster({ it: { type } })
  t.strictSame((await post({ it: {} })).seen, { it: { kind: 'a', size: 1 } })
  t.strictSame((await post({ it: { kind: 'b' } })).seen, { it: { kind: 'b' } })
})

t.test('the document marks an array whose items are private', async (t) => {
  const { app } = await poster({ pins: { type: Type.Array(Type.String({ writeOnly: true })) } })
  t.equal((await documentOf(app)).components.schemas.Subject.properties.pins.writeOnly, true)
})

for (const [type, reason] of [
  [Type.Recursive((This) => Type.Union([name, This])), /refers to itself with no object or array between/],
  [plain({ $ref: '#/$defs/gone' }), /leaves the TypeBox schema/],
]) {
  t.throws(() => createRegistry().schema(dto({ it: { type } })), reason)
}

t.test('an array that fits no branch of a union is a 500 without its private fields', async (t) => {
  const Row = Type.Object({ n: Type.Integer(), pin: Type.Optional(Type.String({ writeOnly: true })) })
  const rows = { type: Type.Union([Type.Array(Row, { maxItems: 1 }), Type.Null()]) }
  const { statusCode, body } = await respond({ rows }, { rows: [1, 2].map((n) => ({ n, pin: 'PRIVATE' })) })
  t.equal(statusCode, 500)
  t.notMatch(body, /PRIVATE/)
})
