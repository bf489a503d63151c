import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, dto, map, slice } from '../../../src/index.js'
import { documentOf } from '../../support/document.js'
import { poster, respond } from '../../support/server.js'

const name = Type.String()
const isKind = (kind) => ({ properties: { kind: { const: kind } }, required: ['kind'] })
const plain = (schema) => Type.Unsafe(schema)
const row = { name: 'ana', pin: 'p' }
const ana = { name: 'ana' }

// Each case is a type, what is given, and what is left of it; nothing, where the whole field is private.
function cases(mark) {
  const pin = Type.String(mark)
  const marking = { properties: { pin: mark } }
  const Open = Type.Object({ name, pin: name })
  const Kinded = (options) => Type.Object({ kind: name, name, pin: name }, options)
  const cards = Type.Module({ Pin: pin, Card: Type.Object({ name, pin: Type.Ref('Pin') }), Open })
  const others = Type.Module({ Pin: name, Card: Type.Object({ name, pin: Type.Ref('Pin') }) })
  const closed = { additionalProperties: false }
  const [a, b] = ['a', 'b'].map((kind) => ({ kind, ...row }))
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
    then: [Type.Array(Kinded({ if: isKind('a'), then: marking })), [a, b], [{ kind: 'a', ...ana }, b]],
    else: [Type.Array(Kinded({ if: isKind('a'), else: marking })), [a, b], [a, { kind: 'b', ...ana }]],
    'a then that requires it': [
      Type.Object({ name, pin: Type.Optional(pin) }, { if: true, then: { required: ['pin'] } }),
      row,
      ana,
    ],
    'a then that declares': [Type.Object({}, { if: true, then: Type.Object({ name, pin }) }), row, ana],
    'a then on an open object': [plain({ type: 'object', if: true, then: marking }), row, ana],
    dependentSchemas: [Type.Object(Open.properties, { dependentSchemas: { name: marking } }), row, ana],
    dependencies: [Type.Object(Open.properties, { dependencies: { name: marking } }), row, ana],
    dependentRequired: [Type.Object({ name, pin }, { dependentRequired: { name: ['pin'] } }), row, ana],
    unevaluatedProperties: [Type.Intersect([Type.Object({ name })], { unevaluatedProperties: pin }), row, ana],
    unevaluatedItems: [
      plain({ prefixItems: [Open], unevaluatedItems: Type.Object({ name, pin }) }),
      [row, row],
      [row, ana],
    ],
    contains: [Type.Array(Type.Unknown(), { contains: marking }), [row], [ana]],
    'oneOf beside anyOf': [plain({ anyOf: [Open], oneOf: [marking] }), row, ana],
    'a oneOf of required keys': [
      Type.Object({ name, pin }, { oneOf: [{ required: ['name'] }, { required: ['pin'] }] }),
      ana,
      ana,
    ],
    'a branch that fits only afterwards': [
      Type.Object({ name, pin: name, old: pin }, { if: { not: { required: ['old'] } }, then: marking }),
      { ...row, old: 'o' },
      ana,
    ],
    'closed branches that it fits neither of': [
      Type.Union([Type.Partial(Open, closed), Type.Object({ name, pin, old: pin }, closed)]),
      { ...row, old: 1 },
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

t.test('a key is still required where the condition that marks it fails', async (t) => {
  const type = Type.Object(
    { kind: Type.String({ default: 'b' }), id: name },
    { if: { properties: { kind: { const: 'a' } } }, then: { properties: { id: { readOnly: true } } } },
  )
  const post = await poster({ it: { type } })
  t.strictSame((await post({ it: { kind: 'b' } })).faults, ['/it/id required'])
  t.strictSame((await post({ it: { id: 'i' } })).seen, { it: { id: 'i', kind: 'b' } })
})

t.test('a default takes the place of a value that a condition drops', async (t) => {
  const type = Type.Object(
    { role: Type.String({ default: 'user' }) },
    { if: true, then: { properties: { role: { readOnly: true } } } },
  )
  t.strictSame((await (await poster({ it: { type } }))({ it: { role: 'admin' } })).seen, { it: { role: 'user' } })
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
  const rows = { type: Type.Union([Type.Array(Row, { maxItems: 1 }), Type.Object({ all: Type.Boolean() })]) }
  const { statusCode, body } = await respond({ rows }, { rows: [1, 2].map((n) => ({ n, pin: 'PRIVATE' })) })
  t.equal(statusCode, 500)
  t.notMatch(body, /PRIVATE/)
})
