import { Value } from '@sinclair/typebox/value'
import t from 'tap'
import { createRegistry, defineRule, defineTag, dto, getTagMetadata, parseJsonTag, slice } from '../../src/index.js'
import { component, documentOf } from '../support/document.js'
import { int, poster, route, text } from '../support/server.js'

const raw = (name, more = {}) => defineTag(name, { parse: (_field, _index, value) => value, ...more })

t.test('a parser sees its field once for each registry', async (t) => {
  const calls = []
  const note = defineTag('note', {
    parse: (field, index, value) => calls.push({ ...field, index }) && value,
    default: ({ name }) => `no note on ${name}`,
  })
  const D = dto('D', { _: { note: 'whole' }, a: int(), b: { type: '*time.Time', note: 'n', db: 'col' } })
  const registry = createRegistry({ tagParsers: [note], ignoreTags: ['db'] })
  registry.decode(slice(D), [])
  const { fields, self } = registry.metadata(D)
  t.strictSame(
    [...fields, self].map((field) => getTagMetadata(field, note)),
    ['no note on a', 'n', 'whole'],
  )
  t.strictSame(calls[0], { name: 'b', index: 1, type: '*time.Time', kind: 'time', tags: { note: 'n', db: 'col' } })
  t.equal(calls.length, 2)
})

t.test("a tag's edits hold in the server and the document alike", async (t) => {
  const edit = raw('edit', { schema: (json, schema) => Object.assign(schema, JSON.parse(json)) })
  const options = { tagParsers: [edit] }
  const fields = {
    _: { edit: '{"maxProperties":3}' },
    looser: text({ validate: 'max=1', edit: '{"maxLength":3}' }),
    id: text({ edit: '{"format":"uuid"}' }),
    filled: int({ edit: '{"default":4}' }),
    server: int({ edit: '{"readOnly":true}' }),
  }
  const post = await poster(fields, options)
  t.strictSame((await post({ looser: 'abc', server: 1 })).seen, { looser: 'abc', filled: 4 })
  t.strictSame((await post({ looser: 'abcd', id: 'x' })).faults, ['/looser maxLength', '/id format'])
  t.strictSame((await post({ a: 1, b: 1, c: 1, d: 1 })).faults, [' maxProperties'])
  t.has(await component(fields, '3.1.0', options), {
    maxProperties: 3,
    properties: { looser: { maxLength: 3 }, filled: { default: 4 } },
  })
  await t.rejects(poster({ f: text({ edit: '{"maxLength":"long"}' }) }, options), { field: 'f', tag: 'edit' })
})

t.test("an edit on _ may reach into the DTO's properties, also for a response's description", async (t) => {
  const about = raw('about', {
    schema: (name, schema) => {
      schema.description = `By ${schema.properties[name].type}`
    },
  })
  const { app } = await route(
    { response: { 200: dto({ _: { about: 'id' }, id: int() }) } },
    { options: { tagParsers: [about] } },
  )
  t.equal((await documentOf(app)).paths['/'].post.responses[200].description, 'By integer')
})

t.test('check sees the decoded value, its parent and the request', async (t) => {
  const seen = []
  const owner = raw('owner', {
    check: (role, value, { field, parent, request }) => {
      seen.push([field.name, value, parent.total, request.method])
      return value === 0 ? `needs ${role}` : undefined
    },
  })
  const post = await poster(
    { discount: int({ json: 'off', owner: 'admin', validate: 'max=5' }), total: int({ default: '9' }) },
    { tagParsers: [owner] },
  )
  t.strictSame((await post({ off: 0 })).json().errors, [
    { in: 'body', path: '/off', rule: 'owner', message: 'needs admin' },
  ])
  t.equal((await post({})).statusCode, 200)
  t.strictSame((await post({ off: 6 })).faults, ['/off max'])
  t.strictSame(seen, [
    ['discount', 0, 9, 'POST'],
    ['discount', undefined, 9, 'POST'],
  ])
})

t.test('a check on _ judges the whole DTO', async (t) => {
  const sum = raw('sum', {
    check: (total, { a, b }) => (a + b === Number(total) ? undefined : `must add up to ${total}`),
  })
  const post = await poster({ share: { type: dto({ _: { sum: '10' }, a: int(), b: int() }) } }, { tagParsers: [sum] })
  t.strictSame(
    [(await post({ share: { a: 1, b: 9 } })).faults, (await post({ share: { a: 1, b: 1 } })).faults],
    [undefined, ['/share sum']],
  )
})

t.test('a custom rule takes part in the language', async (t) => {
  const below = defineRule('below', {
    check: (value, param, { parent }) => value < parent[param].length,
    message: (param) => `must be an index of ${param}`,
    kinds: ['int'],
  })
  const fields = {
    picks: { type: '[]int', validate: 'dive,eq=-1|below=names', default: '[0]' },
    names: { type: '[]string', validate: 'required' },
  }
  const post = await poster(fields, { rules: [below] })
  t.has((await post({ picks: [-1, 0, 1], names: ['a'] })).json().errors, [
    { path: '/picks/2', message: 'must be -1, or must be an index of names' },
  ])
  t.strictSame((await post({})).faults, ['/names required'], 'a check that trips over a refused field is no 500')
  await t.rejects(poster({ f: text({ validate: 'below' }) }, { rules: [below] }), { reason: /kind string/ })
  await t.rejects(poster({ f: int({ validate: 'below' }) }), { reason: /unknown rule/ })
})

t.test('a default must pass a custom rule', async (t) => {
  const rules = [defineRule('even', { check: (value) => value % 2 === 0 })]
  await t.rejects(poster({ n: int({ validate: 'even', default: '1' }) }, { rules }), { tag: 'default' })
})

t.test('an asynchronous check is a 500, never a pass', async (t) => {
  const options = {
    rules: [defineRule('slow', { check: async () => false })],
    tagParsers: [raw('slow', { check: async () => 'no' })],
  }
  for (const field of [int({ validate: 'slow' }), int({ slow: '' })]) {
    t.match((await (await poster({ n: field }, options))({ n: 1 })).json(), { statusCode: 500, message: /promise/ })
  }
})

t.test('a tag replaces a built-in one', async (t) => {
  const snake = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)
  const json = defineTag('json', { parse: parseJsonTag, default: ({ name }) => ({ name: snake(name) }) })
  t.strictSame((await (await poster({ firstName: text() }, { tagParsers: [json] }))({ first_name: 'a' })).seen, {
    firstName: 'a',
  })
})

t.test('a registry built from another has its tags and rules', async (t) => {
  const small = createRegistry({ tagParsers: [raw('one')], rules: [defineRule('never', { check: () => false })] })
  const large = createRegistry({ tagParsers: [...small.all(), raw('two')] })
  t.has(large.decode(dto({ a: int({ one: '', two: '', validate: 'never' }) }), { a: 1 }).errors, [{ rule: 'never' }])
  t.strictSame(
    small.all().map(({ name }) => name),
    [
      'time_format',
      'json',
      'schema',
      'body',
      'validate',
      'default',
      'requires',
      'openapi',
      'mod',
      'doc',
      'xml',
      'undecided',
      'one',
    ],
  )
  t.throws(() => createRegistry({ tagParsers: [{}] }), /defineTag/)
})

t.test("a registry's schemas work with TypeBox itself", async (t) => {
  const Tree = dto('Tree', {
    id: int({ validate: 'required', openapi: 'readOnly' }),
    pin: text({ openapi: 'writeOnly,hidden' }),
    note: { type: '*string', validate: 'max=1' },
    kids: { type: () => slice(Tree) },
  })
  const [input, output, docs] = ['input', 'output', 'docs'].map((side) => createRegistry().schema(Tree, side))
  t.strictSame(
    [input, output, docs].map(({ properties }) => Object.keys(properties).join()),
    ['pin,note,kids', 'id,note,kids', 'id,note,kids'],
  )
  t.strictSame(
    [{ kids: [{ note: null }] }, { kids: [{ note: 'ab' }] }].map((value) => Value.Check(input, value)),
    [true, false],
  )
  t.notOk(Value.Check(output, {}))
})
