import { Type } from '@sinclair/typebox'
import t from 'tap'
import { dto, partial } from '../../src/index.js'
import { VERSIONS, component, documentOf, inVersion } from '../support/document.js'
import { getter, poster, respond } from '../support/server.js'

const Tree = Type.Recursive((This) => Type.Object({ n: Type.Integer(), kids: Type.Optional(Type.Array(This)) }), {
  $id: 'Tree',
})
const Login = Type.Object({
  id: Type.Integer({ readOnly: true }),
  password: Type.Union([Type.String(), Type.Null()], { writeOnly: true }),
  lang: Type.String({ default: 'en' }),
})
const fields = {
  pair: { type: Type.Tuple([Type.String({ format: 'email' }), Type.Number({ multipleOf: 0.01 })]) },
  tree: { type: Tree, openapi: 'description=The root' },
  set: { type: Type.Array(Type.Unknown(), { uniqueItems: true }) },
  word: { type: Type.String({ maxLength: 5, pattern: '^a' }), validate: 'min=2,pattern=z$' },
  scores: { type: Type.Record(Type.String(), Type.Union([Type.Number({ exclusiveMinimum: 0 }), Type.Null()])) },
  login: { type: Type.Union([Login, Type.Literal('guest')]) },
}

t.test('a TypeBox field fails under its keyword, and takes rules too', async (t) => {
  const post = await poster(fields)
  const good = {
    pair: ['a@example.com', 19.99],
    tree: { n: 1, kids: [{ n: 2 }] },
    set: ['1', 1],
    word: 'az',
    scores: { a: null },
  }
  t.strictSame((await post(good)).seen, good)
  const bad = {
    pair: ['a', 1],
    tree: { n: 1, kids: [{}] },
    set: [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
    word: 'bz',
    scores: { a: 0 },
  }
  t.strictSame((await post(bad)).faults, [
    '/pair/0 format',
    '/tree/kids/0/n required',
    '/set uniqueItems',
    '/word pattern',
    '/scores/a anyOf',
  ])
  t.strictSame((await post({ word: 'a' })).faults, ['/word min'])
})

t.test('defaults, readOnly and writeOnly hold inside it', async (t) => {
  t.strictSame((await (await poster(fields))({ login: { id: 7, password: 'p' } })).seen, {
    login: { password: 'p', lang: 'en' },
  })
  t.strictSame((await respond(fields, { login: { id: 7, password: 'p', lang: 'de', hash: 'h' } })).json(), {
    login: { id: 7, lang: 'de' },
  })
  const Prefs = dto({ prefs: { type: Login } })
  t.strictSame((await (await poster(partial(Prefs)))({ prefs: { password: 'p' } })).seen, { prefs: { password: 'p' } })
  t.equal((await respond(fields, { tree: { n: 'one' } })).statusCode, 500)
})

t.test('as a parameter it is read from text', async (t) => {
  const get = await getter({
    ids: { type: Type.Array(Type.Integer()) },
    size: { type: Type.Union([Type.Integer(), Type.Literal('all')]) },
  })
  t.strictSame((await get('/?ids=1&size=2')).seen, { ids: [1], size: 2 })
  t.strictSame((await get('/?size=all')).seen, { size: 'all' })
})

for (const version of VERSIONS) {
  t.test(`its document is valid ${version}`, async (t) => {
    const { schemas } = (await documentOf((await poster(fields, inVersion(version))).app)).components
    t.strictSame(schemas.Tree.properties.kids.items, { $ref: '#/components/schemas/Tree' })
    t.equal(schemas.Tree.description, undefined)
  })
}

t.test('3.0 spells a list of types as anyOf', async (t) => {
  const { properties } = await component({ v: { type: Type.Unsafe({ type: ['string', 'integer'] }) } }, '3.0.3')
  t.strictSame(properties.v, { anyOf: [{ type: 'string' }, { type: 'integer' }] })
})

t.test('required adds to the `not` that a TypeBox field of any type has', async (t) => {
  const { properties } = await component({ v: { type: Type.Not(Type.String()), validate: 'required' } })
  t.has(properties.v, { not: { type: 'string' }, allOf: [{ not: { type: 'null' } }] })
})
