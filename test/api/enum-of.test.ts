import t from 'tap'
import { dto, enumOf, map, partial, ptr, slice } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { getter, poster, respond, route } from '../support/server.js'
import { textSenders } from '../support/type-cases.js'

enum Levels {
  Low,
  High = 5,
}
enum Colors {
  Red = 'red',
  Blue = 'blue',
}

const Role = enumOf('Role', ['admin', 'user'], { doc: 'Who asks', mod: 'lcase' })
const Level = enumOf('Level', Levels)

/** What an enum is made of, its values, and one of the same type that it lacks. */
for (const [title, source, values, outsider] of [
  ['a list', ['a', 'b', 'a'], ['a', 'b'], 'A'],
  ['text that means something in a tag', ['a b', "c,'|", ''], ['a b', "c,'|", ''], 'a'],
  ['integers', [-1, 0], [-1, 0], 1],
  ['a numeric TypeScript enum', Levels, [0, 5], 1],
  ['a string TypeScript enum', Colors, ['red', 'blue'], 'Red'],
  ['a const object', { On: 'on', Off: 'off' }, ['on', 'off'], 'toString'],
]) {
  t.test(`an enum of ${title}`, async (t) => {
    const Choice = enumOf('Choice', source)
    const post = await poster(slice(Choice))
    t.strictSame([Choice.values, (await post(values)).seen], [values, values])
    t.strictSame((await post([outsider, true, null])).faults, ['/0 oneof', '/1 type', '/2 type'])
  })
}

const Member = dto({ role: { type: Role, default: 'user' }, level: { type: Level, validate: 'ne=5' } })

for (const [title, descriptor, body, expected] of [
  ['alone', Role, '"ADMIN"', { seen: 'admin' }],
  ['alone', Level, '1', { faults: [' oneof'] }],
  ['in a map', map(Role), { a: 'user', b: 'root' }, { faults: ['/b oneof'] }],
  ['behind a pointer', slice(ptr(Level)), [null, 5], { seen: [null, 5] }],
  ['with a default', Member, {}, { seen: { role: 'user' } }],
  ["with a field's own rule", Member, { level: 5 }, { faults: ['/level ne'] }],
  ['in a partial', partial(Member), { role: 'root' }, { faults: ['/role oneof'] }],
]) {
  t.test(`an enum ${title}`, async (t) => {
    const { seen, faults } = await (await poster(descriptor))(body)
    t.strictSame(faults ? { faults } : { seen }, expected)
  })
}

t.test('an enum in parameters and forms', async (t) => {
  for (const [place, send] of Object.entries(await textSenders({ type: Level }))) {
    t.strictSame([(await send('5')).seen, (await send('1')).faults], [{ v: 5 }, ['/v oneof']], place)
  }
  const get = await getter({ roles: { type: slice(Role), schema: 'roles' } })
  t.strictSame((await get('/?roles=User&roles=admin')).seen, { roles: ['user', 'admin'] })
})

t.test('a response is held to an enum only under validateResponses', async (t) => {
  t.strictSame((await respond(Member, { role: 'root' })).json(), { role: 'root' })
  t.equal((await respond(Member, { role: 'root' }, { validateResponses: true })).statusCode, 500)
})

for (const [source, reason] of [
  [[], /at least one value/],
  [{}, /at least one value/],
  ['admin', /at least one value/],
  [['a', 1], /all strings or all integers/],
  [[1.5], /all strings or all integers/],
  [[null], /all strings or all integers/],
]) {
  t.test(`enumOf refuses ${JSON.stringify(source)}`, async (t) =>
    t.throws(() => enumOf('Bad', source), { name: 'TagError', dto: 'Bad', reason }),
  )
}

t.test('a default outside the enum, or a second enum of its name, stops start-up', async (t) => {
  await t.rejects(poster({ v: { type: Role, default: 'root' } }), { field: 'v', tag: 'default' })
  await t.rejects(poster({ a: { type: Level }, b: { type: enumOf('Level', [0]) } }), {
    name: 'TagError',
    message: /Level/,
  })
})

for (const version of VERSIONS) {
  t.test(`enums are components of the ${version} document`, async (t) => {
    const { app } = await route({ body: Member }, { options: inVersion(version) })
    t.has((await documentOf(app)).components.schemas, {
      Role: { type: 'string', enum: ['admin', 'user'], description: 'Who asks', 'x-mod': ['lcase'] },
      Level: { type: 'integer', enum: [0, 5] },
    })
  })
}
