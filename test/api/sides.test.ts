import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, defineType, dto, either, goStruct, partial, slice } from '../../src/index.js'

const registry = createRegistry()
const written = (type, value, side) => JSON.parse(registry.encode(type, value, { side }))
const faults = (type, json, side) =>
  registry.decode(type, json, { side }).errors?.map(({ path, rule }) => `${path} ${rule}`)
const through = (type, value, side) => registry.decode(type, written(type, value, side), { side }).value

const Cents = defineType('Cents', { type: 'string', decode: BigInt, encode: String })
const Account = dto('Account', {
  id: { type: 'int', validate: 'required', openapi: 'readOnly' },
  fullName: { type: 'string', json: 'full_name', mod: 'trim', validate: 'min=2' },
  password: { type: 'string', validate: 'required', openapi: 'writeOnly' },
  plan: { type: 'string', default: 'free' },
  balance: { type: Cents },
  shelf: { type: 'string', json: '-' },
})
const account = { id: 1, fullName: 'Ana', password: 'p', plan: 'pro', balance: 5n, shelf: 's' }

t.test('each side has its own fields', async (t) => {
  const { id, password, shelf, ...shared } = account
  t.strictSame(through(Account, account, 'input'), { ...shared, password })
  t.strictSame(through(Account, account, 'output'), { ...shared, id })
  t.strictSame(through(Account, account, 'both'), { ...shared, id, password })
  t.strictSame(faults(Account, { full_name: 'A' }, 'both'), ['/id required', '/full_name min', '/password required'])
  t.strictSame(faults(Account, {}, 'output'), ['/id required'])
  t.throws(() => written(Account, { id }, 'input'), /field password is required/)
})

t.test('a response is read as it was sent: with no default, no mod, and no objection to a new key', async (t) => {
  const Closed = dto({ ...Account.fields, _: { openapi: 'additionalProperties=false' } })
  const json = { id: 1, full_name: ' Ana', added: true }
  t.strictSame(registry.decode(Closed, json, { side: 'output' }), { value: { id: 1, fullName: ' Ana' } })
})

t.test("a client takes a goStruct's zeros, which the server sends whatever the rules say", async (t) => {
  const Go = goStruct({
    mail: { type: 'string', validate: 'required,email' },
    tags: { type: '[]string', validate: 'min=1' },
    next: { type: '*int', validate: 'required' },
    count: { type: 'int', json: ',omitempty', validate: 'required' },
  })
  t.strictSame(through(Go, {}, 'output'), { mail: '', tags: [], next: null, count: 0 })
  t.strictSame(faults(Go, { mail: 'no' }, 'output'), ['/mail email'])
})

t.test('omitempty does not act where the reader would make another value of the absence', async (t) => {
  const fields = {
    note: { type: 'string', json: ',omitempty' },
    tries: { type: 'int', json: ',omitempty', default: '3' },
  }
  const empty = { note: '', tries: 0 }
  t.strictSame(written(dto(fields), empty, 'output'), {})
  t.strictSame(written(dto(fields), empty, 'input'), { tries: 0 })
  t.strictSame(written(partial(dto(fields)), empty, 'input'), empty)
  t.strictSame(written(dto(fields), empty, 'both'), empty)
  t.strictSame(written(goStruct(fields), empty, 'both'), { tries: 0 })
  t.strictSame(through(goStruct(fields), {}, 'input'), { note: '', tries: 3 })
})

t.test('a zero that was filled in does not start to require other fields', async (t) => {
  const Go = goStruct({ card: { type: 'string', requires: 'cvv' }, cvv: { type: either(['string', 'int']) } })
  t.strictSame(through(Go, registry.decode(Go, {}).value, 'both'), { card: '' })
  t.strictSame(through(Go, {}, 'output'), { card: '' })
})

t.test('the keys that a DTO lets in are written again, but not in a response', async (t) => {
  const Open = dto({ _: { openapi: 'additionalProperties=true' }, ...Account.fields })
  const value = { ...account, 'a"b': [1] }
  t.strictSame(Object.keys(written(Open, value, 'both')), ['id', 'full_name', 'password', 'plan', 'balance', 'a"b'])
  t.strictSame(Object.keys(written(Open, value, 'input')), ['full_name', 'password', 'plan', 'balance', 'a"b'])
  t.notOk('a"b' in written(Open, value, 'output'))
})

t.test('the side reaches into TypeBox fields and the members of an either', async (t) => {
  const box = Type.Object({ id: Type.Integer({ readOnly: true }), pin: Type.String({ writeOnly: true }) })
  const key = (openapi, json) => ({ type: 'int', validate: 'required', openapi, json })
  const A = dto({ sent: key('writeOnly', 'a_sent'), a: key('readOnly', 'a') })
  const B = dto({ asked: key('writeOnly', 'b_sent'), b: key('readOnly', 'b') })
  const Holder = dto({ box: { type: box }, one: { type: either([A, B]) } })
  const value = { box: { id: 1, pin: 'p' }, one: { asked: 1, b: 2 } }
  t.strictSame(through(Holder, value, 'input'), { box: { pin: 'p' }, one: { asked: 1 } })
  t.strictSame(through(Holder, value, 'output'), { box: { id: 1 }, one: { b: 2 } })
  t.strictSame(through(Holder, value, 'both'), value)
})

t.test('a whole value that is private to the other side is refused', async (t) => {
  const Ids = slice(Type.Integer({ readOnly: true }))
  t.throws(() => written(Ids, [1], 'input'), /a readOnly value cannot be a whole request/)
  t.strictSame(written(Ids, [1], 'both'), [1])
})

t.test('an unknown option or value throws', async (t) => {
  t.throws(() => registry.decode(Account, {}, { side: 'docs' }), /side must be one of input, output, both, not "docs"/)
  t.throws(() => registry.decode(Account, {}, { from: 'env' }), /from must be one of json, text/)
  t.throws(() => registry.decode(Account, {}, { form: 'text' }), /unknown option "form" \(did you mean "from"/)
  t.throws(() => registry.encode(Account, account, { from: 'text' }), /encode: unknown option "from"/)
  t.throws(() => registry.encode(Account, account, 'both'), /options are an object/)
  t.strictSame([[1], [2]].map(registry.encode.bind(null, slice('int'))), ['[1]', '[2]'])
})

t.test("a DTO's own validate refuses text that a built-in tag cannot read", async (t) => {
  const { validate } = dto({ name: { type: 'string', mod: 'slugify' } })['~standard']
  t.throws(() => validate({ name: 'A b' }), { name: 'TagError', tag: 'mod' })
})
