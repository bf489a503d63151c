import { Readable } from 'node:stream'
import t from 'tap'
import * as lib from '../../src/index.js'
import { documentOf } from '../support/document.js'
import { int, json, route, serve, text } from '../support/server.js'
import { warned } from '../support/warnings.js'

const { createRegistry, defineError, defineTag, defineType, dto, either, goStruct, lines, map, ptr, slice, union } = lib

const only = defineTag('only', {
  parse: (_field, _index, role) => role,
  visible(role, { request, parent }) {
    if (request.headers['x-role'] === 'broken') throw Object.assign(new Error('PRIVATE'), { statusCode: 403 })
    return request.headers['x-role'] === role || request.headers['x-role'] === parent.owner
  },
})
const options = { tagParsers: [only], validateResponses: true }
const secret = (tags = {}) => text({ only: 'doctor', validate: 'required', ...tags })
const Patient = dto('Patient', { notes: secret(), name: text({ validate: 'required' }) })
const Secret = defineType('Secret', { type: 'string', only: 'doctor' })
const ana = { name: 'ana', notes: 'PRIVATE', owner: 'ana' }
const body = (type, tags = {}) => ({ type, body: 'structured', ...tags })
const inHeader = { notes: secret({ schema: 'x-notes,location=header' }) }
const as = (role) => ({ headers: { 'x-role': role } })
const responding = (type, answer, status = 200) =>
  route(type === Taken ? { errors: [Taken] } : { response: { [status]: type } }, { method: 'GET', answer, options })

async function* slowly() {
  for (let count = 0; count < 3; count++) yield await new Promise((resolve) => setImmediate(resolve, ana))
}

const Taken = defineError(409, Patient)
const raise = (error) => Promise.reject(error)
const Visit = dto('Visit', { kind: text(), notes: secret() })
const Room = dto('Room', { floor: int({ validate: 'required' }) })
const ways = {
  'a nested DTO': [dto({ all: { type: map(slice(ptr(Patient))) } }), () => ({ all: { a: [ana] } })],
  'a union': [union('Entry', 'kind', { visit: Visit }), () => ({ ...ana, kind: 'visit' })],
  'an either': [either([Patient, Room]), () => ana],
  'a streamed array': [slice(Patient), slowly],
  lines: [lines(Patient), slowly],
  events: [lib.events(Patient), slowly],
  'a header': [dto({ ...inHeader, name: text() }), () => ana],
  'the header of a stream': [dto({ ...inHeader, all: body(lines('int')) }), () => ({ ...ana, all: [1] })],
  'a body field': [dto({ notes: body('string', { only: 'doctor' }) }), () => ana],
  'a streamed body field': [dto({ all: body(slice(Secret)) }), () => ({ ...ana, all: Readable.from(['PRIVATE']) })],
  'a defineError': [Taken, () => raise(new Taken(ana)), 409],
  'a thrown error': [
    dto({ message: secret() }),
    () => raise(Object.assign(new Error('PRIVATE'), { statusCode: 409, owner: 'ana' })),
    409,
  ],
  'a serializer': [Patient, (_seen, reply) => (reply.serializer((value) => JSON.stringify(value)), ana)],
  'a goStruct': [goStruct({ notes: secret() }), () => ana],
  'a type': [dto({ notes: { type: ptr(Secret) } }), () => ana],
  'a partial of a type': [lib.partial(dto({ notes: { type: Secret } })), () => ana],
  'the items of a type': [dto({ all: { type: map(slice(Secret)) } }), () => ({ ...ana, all: { a: ['PRIVATE'] } })],
  'a field that others name': [
    dto({ notes: text({ only: 'doctor', validate: 'required_with=name' }), name: text({ requires: 'notes' }) }),
    () => ana,
  ],
  'a field that a rule reads': [
    dto({ notes: secret(), other: text({ validate: 'required_without=notes' }) }),
    () => ana,
  ],
}
for (const [name, [type, answer, status = 200]] of Object.entries(ways)) {
  t.test(`visible holds in ${name}`, async (t) => {
    const send = await responding(type, answer, status)
    const answers = await Promise.all(['doctor', 'clerk', 'ana', 'broken'].map((role) => send(as(role))))
    t.strictSame(
      answers.map(({ statusCode, headers, body }) => [statusCode, JSON.stringify([headers, body]).includes('PRIVATE')]),
      [
        [status, true],
        [status, false],
        [status, true],
        [500, false],
      ],
    )
  })
}

t.test('only true shows a field, and every tag must say so', async (t) => {
  for (const visible of [() => 1, () => 'true', () => undefined, async () => true, () => raise(new Error('late'))]) {
    const tagParsers = [
      defineTag('a', { parse: String, visible: () => true }),
      defineTag('b', { parse: () => 0, visible }),
    ]
    const Both = dto({ one: text({ a: '' }), two: text({ a: '', b: '' }) })
    t.equal(createRegistry({ tagParsers }).encode(Both, { one: '1', two: '2' }), '{"one":"1"}')
  }
})

t.test('a registry hides only in a response, and its client fills in no zero', async (t) => {
  const requests = []
  const never = defineTag('only', { parse: () => 0, visible: (_meta, { request }) => (requests.push(request), false) })
  const registry = createRegistry({ tagParsers: [never] })
  const Go = goStruct({ notes: secret(), age: int() })
  t.equal(registry.encode(Go, {}), '{"age":0}')
  t.strictSame(registry.decode(Go, { age: 0 }, { side: 'output' }), { value: { age: 0 } })
  for (const side of ['input', 'both']) t.match(registry.encode(Patient, ana, { side }), 'PRIVATE')
  t.strictSame(requests, [undefined])
  t.strictSame(registry.schema(Patient, 'output').required, ['name'])
  t.strictSame(registry.schema(Patient, 'input').required, ['notes', 'name'])
})

t.test('a hidden body closes its source', async (t) => {
  const all = Readable.from(['PRIVATE'])
  const response = await (await responding(dto({ all: body(slice(Secret)) }), () => ({ all })))(as('clerk'))
  t.strictSame([response.body, all.destroyed], ['', true])
})

t.test('what cannot be left out stops start-up', async (t) => {
  const Envelope = defineType('Envelope', { type: dto({ all: body('string') }), only: 'doctor' })
  for (const [type, message] of [
    [Secret, /cannot be a whole response/],
    [Envelope, /cannot be a whole response/],
    [lines(Secret), /cannot be a whole response/],
    [lib.events({ note: Secret }), /cannot be a whole response/],
    [dto({ _: { only: 'doctor' } }), /belongs on a field/],
    [dto({ all: body(lines('int'), { only: 'doctor' }) }), /cannot be hidden/],
    [dto({ all: { type: '[]byte', body: 'file', only: 'doctor' } }), /cannot be hidden/],
    [union('Entry', 'kind', { a: dto({ kind: secret() }) }), /cannot be hidden/],
    [dto({ one: { type: either([Secret, 'int']) } }), /may hide it/],
    [either([dto('Notes', { notes: secret() }), Room]), /cannot be told apart/],
  ]) {
    await t.rejects(responding(type, Object), { message })
  }
})

t.test('the document promises no such field', async (t) => {
  const Go = goStruct('Go', { inner: { type: goStruct('Inner', { notes: text({ only: 'doctor' }), next: int() }) } })
  const Chart = dto('Chart', { notes: secret(), name: text({ validate: 'required', requires: 'notes' }) })
  const schema = {
    querystring: dto({ notes: secret() }),
    body: Chart,
    response: { 200: Chart, 201: dto({ ...inHeader, go: body(Go) }) },
  }
  const app = await serve((app) => app.post('/', { schema }, async () => ({})), { ...options, docs: true })
  const { components, paths } = await documentOf(app)
  const { responses, parameters } = paths['/'].post
  const chart = components.schemas[responses[200].content['application/json'].schema.$ref.split('/').at(-1)]
  t.strictSame([chart.required, chart.dependentRequired], [['name'], undefined])
  t.notOk(responses[201].headers['x-notes'].required)
  t.equal(parameters[0].required, true)
})

t.test("the reader's examples ask no tag", async (t) => {
  const Inner = goStruct('Inner', { notes: text({ only: 'doctor' }) })
  const Go = goStruct('Go', {
    id: text({ only: 'doctor', validate: 'len=1,len=2', openapi: 'readOnly' }),
    inner: { type: Inner },
  })
  const schema = { response: { 200: Go, 201: Patient } }
  const app = await serve((app) => app.get('/', { schema }, async () => ({})), { ...options, docs: true })
  t.equal((await app.inject('/docs/json?ui=/docs')).statusCode, 200)
})

t.test('sent', async (t) => {
  let seen
  const watch = defineTag('watch', {
    parse: () => true,
    check: (_meta, _value, { field, sent }) => void (sent && seen.push(field.name)),
  })
  const sentIn = async (schema, request) => {
    seen = []
    const response = await (await route(schema, { options: { tagParsers: [watch] } }))(request)
    t.equal(response.statusCode, 200)
    return seen
  }
  const flat = {
    a: text({ json: 'wire', default: 'x', watch: '' }),
    b: { type: 'bool', watch: '' },
    c: { type: '[]int', watch: '' },
    d: { type: '*int', watch: '' },
  }
  const form = { headers: { 'content-type': 'application/x-www-form-urlencoded' }, payload: 'wire=x' }
  for (const Flat of [dto(flat), goStruct(flat)]) {
    t.strictSame(await sentIn({ body: Flat }, json({})), [])
    t.strictSame(await sentIn({ body: Flat }, json({ wire: 'x', d: null })), ['a', 'd'])
    t.strictSame(await sentIn({ body: Flat, consumes: [form.headers['content-type']] }, form), ['a'])
    t.strictSame(await sentIn({ querystring: Flat }, { url: '/?b=false' }), ['b'])
  }
  t.strictSame(await sentIn({ body: goStruct(flat) }, json({ WIRE: null })), ['a'])
  const header = dto({ h: text({ schema: 'x-h,location=header', default: 'x', watch: '' }) })
  t.strictSame(await sentIn({ input: header }, {}), [])
  t.strictSame(await sentIn({ input: header }, { headers: { 'x-h': 'x' } }), ['h'])
  const nested = dto({ inner: { type: slice(dto(flat)), default: '[{"wire":"y"}]' }, last: text({ watch: '' }) })
  t.strictSame(await sentIn({ body: nested }, json({ last: '' })), ['last'])
  t.strictSame(await sentIn({ body: nested }, json({ inner: [{ wire: 'y' }] })), ['a'])
})

t.test('a thrown error that does not fit shows no guarded field', async (t) => {
  const Conflict = dto({ message: secret(), code: secret(), why: text({ validate: 'required' }) })
  const error = Object.assign(new Error('PRIVATE'), { statusCode: 409, code: 'PRIVATE' })
  const send = await responding(Conflict, () => raise(error), 409)
  const response = await warned(t, [/does not fit the DTO of status 409/], () => send(as('clerk')))
  t.strictSame(response.json(), { statusCode: 409, error: 'Conflict', message: 'Conflict' })
})
