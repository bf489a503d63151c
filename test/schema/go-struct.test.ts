import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, dto, enumOf, goStruct, omit, partial, pick, ptr, slice, union } from '../../src/index.js'
import { VERSIONS, component } from '../support/document.js'
import { getter, int, poster, respond, route, text } from '../support/server.js'

// How it compares with a real gin is in from-go/gin/, and how with its document in properties/.
const Size = goStruct('Size', { width: int(), unit: text({ default: 'cm' }) })
const YEAR_ONE = new Date('0001-01-01T00:00:00Z')

const ZEROS = [
  ['string', '', ''],
  ['int', 0, 0],
  ['float64', 0, 0],
  ['bool', false, false],
  ['*int', null, null],
  ['any', null, null],
  ['[]string', [], []],
  ['[2]int', [0, 0], [0, 0]],
  ['map[string]int', {}, {}],
  ['[]byte', Buffer.alloc(0), ''],
  ['time.Time', YEAR_ONE, YEAR_ONE.toISOString()],
  ['time.Duration', 0, 0],
  ['uuid.UUID', '00000000-0000-0000-0000-000000000000', '00000000-0000-0000-0000-000000000000'],
  [Size, { width: 0, unit: 'cm' }, { width: 0, unit: '' }],
  [ptr(Size), null, null],
]

t.test('absent and null are the zero value, both ways', async (t) => {
  const columnOf = (at) => Object.fromEntries(ZEROS.map((row, index) => [`f${index}`, at(row)]))
  const All = goStruct(
    'All',
    columnOf(([type]) => ({ type })),
  )
  const post = await poster(All)
  for (const body of [{}, columnOf(() => null), 'null']) {
    t.strictSame(
      (await post(body)).seen,
      columnOf((row) => row[1]),
    )
  }
  t.strictSame(
    (await respond(All, {})).json(),
    columnOf((row) => row[2]),
  )
})

t.test('no two requests share a zero value', async (t) => {
  const post = await poster(
    goStruct('Bag', { tags: { type: '[]string' }, at: { type: 'time.Time' }, size: { type: Size } }),
  )
  const { seen } = await post({})
  seen.tags.push('x')
  seen.at.setTime(5)
  seen.size.width = 9
  t.strictSame((await post({})).seen, { tags: [], at: YEAR_ONE, size: { width: 0, unit: 'cm' } })
})

t.test('nor the zero of a TypeBox field, or of an item', async (t) => {
  const [Notes, Flags] = [Type.Array(Type.String()), Type.Record(Type.String(), Type.Boolean())]
  const post = await poster(goStruct({ notes: { type: Notes }, flags: { type: Flags }, rows: { type: slice(Notes) } }))
  const { seen } = await post({ rows: [null] })
  seen.notes.push('x')
  seen.flags.x = true
  seen.rows[0].push('x')
  t.strictSame((await post({ rows: [null] })).seen, { notes: [], flags: {}, rows: [[]] })
})

t.test('rules judge the zero value, and the document requires what it fails', async (t) => {
  const Role = enumOf('Role', ['admin', 'user'])
  // The field, the rule that refuses it when absent, and a zero that is sent with the rule that refuses that.
  const rows = [
    [int(), undefined, 0],
    [int({ validate: 'required' }), 'required', 0, 'required'],
    [{ type: 'bool', validate: 'required' }, 'required', false, 'required'],
    [{ type: '*int', validate: 'required' }, 'required', 0],
    [int({ validate: 'min=1' }), 'min', 0, 'min'],
    [int({ validate: 'max=5' }), undefined, 0],
    [int({ validate: 'omitempty,min=1' }), undefined, 0],
    [int({ validate: 'min=1', default: '3' }), undefined, 0, 'min'],
    [{ type: '*int', validate: 'max=5' }, 'max', 0],
    [{ type: '*int', validate: 'omitempty,min=1' }, undefined, 0, 'min'],
    [text({ validate: 'email' }), 'email', '', 'email'],
    [{ type: '[]int', validate: 'required' }, 'required', []],
    [{ type: '[]int', validate: 'min=1' }, 'min', [], 'min'],
    [{ type: '[2]int', validate: 'required' }, 'required', [0, 0], 'required'],
    [{ type: Role }, 'oneof', '', 'oneof'],
    [{ type: Role, validate: 'omitempty' }, undefined, ''],
    [{ type: Size, validate: 'required' }, undefined, {}],
  ]
  const Subject = goStruct('Subject', Object.fromEntries(rows.map(([field], at) => [`f${at}`, field])))
  const faultsIn = (column) => rows.flatMap((row, at) => (row[column] ? `/f${at} ${row[column]}` : []))
  const post = await poster(Subject)
  t.strictSame((await post({})).faults.sort(), faultsIn(1).sort())
  t.strictSame((await post(Object.fromEntries(rows.map((row, at) => [`f${at}`, row[2]])))).faults, faultsIn(3))
  for (const version of VERSIONS) {
    const required = faultsIn(1).map((fault) => fault.slice(1).split(' ')[0])
    t.strictSame((await component(Subject, version)).required, required, version)
  }
})

t.test('a nested struct is checked, though it is absent', async (t) => {
  const Stop = goStruct('Stop', { town: text({ validate: 'required' }) })
  const Subject = goStruct('Subject', { from: { type: Stop }, to: { type: ptr(Stop) }, via: { type: slice(Stop) } })
  t.strictSame((await (await poster(Subject))({ via: [null] })).faults, ['/from/town required', '/via/0/town required'])
  t.strictSame((await component(Subject)).required, ['from'])
})

t.test('keys match in any case, the exact one first', async (t) => {
  const closed = { _: { openapi: 'additionalProperties=false' } }
  const post = await poster(
    goStruct('Subject', { ...closed, userId: int({ json: 'user_id' }), été: int(), size: { type: Size } }),
  )
  t.has((await post({ USER_ID: 1, ÉTÉ: 2, Size: { WIDTH: 3 } })).seen, { userId: 1, été: 2, size: { width: 3 } })
  t.has((await post({ user_id: 1, User_Id: 2 })).seen, { userId: 1 })
  t.has((await post({ User_Id: 2, user_id: 1 })).seen, { userId: 1 })
  t.strictSame((await post({ USER_ID: 'x' })).faults, ['/user_id type'])
  t.equal((await post({ userId: 1 })).statusCode, 400)
})

t.test('a readOnly field is zero for the handler in any spelling, and a writeOnly one never goes out', async (t) => {
  const Subject = goStruct('Subject', {
    admin: { type: 'bool', openapi: 'readOnly' },
    hash: text({ json: '-' }),
    password: text({ openapi: 'writeOnly' }),
  })
  const { seen } = await (await poster(Subject))({ admin: true, ADMIN: true, hash: 'x', Hash: 'x' })
  t.strictSame(seen, { password: '', admin: false, hash: '' })
  t.equal((await respond(Subject, { password: 'x', hash: 'x' })).body, '{"admin":false}')
})

t.test('null is a zero also for a struct that has only readOnly fields', async (t) => {
  const post = await poster(slice(goStruct({ id: int({ openapi: 'readOnly' }) })))
  t.strictSame((await post([null])).seen, [{ id: 0 }])
})

t.test('omitempty keeps a zero out of the response', async (t) => {
  const Subject = goStruct('Subject', {
    a: int({ json: ',omitempty' }),
    b: { type: '*int', json: ',omitempty' },
    c: int(),
  })
  t.equal((await respond(Subject, {})).body, '{"c":0}')
  t.equal((await respond(Subject, { a: 0, b: 0 })).body, '{"b":0,"c":0}')
  t.match((await respond(Subject, { c: null })).body, /c is null; make the field a pointer/, 'a null is no zero')
})

t.test('parameters and forms have zeros too, and go by their schema names', async (t) => {
  const Search = goStruct('Search', {
    page: int({ json: 'Page', schema: 'p', validate: 'min=1' }),
    tags: { type: '[]string' },
  })
  const get = await getter(Search)
  t.strictSame((await get('/?p=2')).seen, { page: 2, tags: [] })
  t.strictSame((await get('/?P=2')).faults, ['/p min'])
  const type = 'application/x-www-form-urlencoded'
  const send = await route({ body: Search, consumes: [type] })
  t.strictSame((await send({ headers: { 'content-type': type }, payload: 'p=2' })).seen, { page: 2, tags: [] })
})

t.test('the reading follows each field through spreads, pick, omit, partial and union', async (t) => {
  const Base = goStruct('Base', { n: int(), seats: int({ validate: 'min=1' }) })
  const seenBy = async (type, body) => (await (await poster(type))(body)).seen
  t.strictSame(await seenBy(pick(Base, ['n']), {}), { n: 0 })
  t.strictSame(await seenBy(omit(Base, ['seats']), { N: 4 }), { n: 4 })
  t.strictSame(await seenBy(dto({ ...Base.fields, plain: int() }), { seats: 1, PLAIN: 2 }), { n: 0, seats: 1 })
  t.strictSame(await seenBy(partial(Base), { N: 4, seats: null }), { n: 4 })
  t.strictSame((await (await poster(partial(Base)))({ seats: 0 })).faults, ['/seats min'])
  const Step = union('Step', 'kind', { go: goStruct('Go', { kind: text(), n: int() }) })
  t.strictSame(await seenBy(Step, { kind: 'go' }), { kind: 'go', n: 0 })
})

t.test('a dto inside it, or with the same tag maps, keeps its own reading', async (t) => {
  const fields = { n: int({ validate: 'min=1' }) }
  const post = await poster(goStruct('Outer', { ...fields, inner: { type: dto('Inner', fields) } }))
  t.strictSame((await post({ n: 1, inner: { N: 0 } })).seen, { n: 1, inner: {} })
})

t.test('a struct that holds itself without a pointer stops start-up', async (t) => {
  const Loop = goStruct('Loop', { next: { type: () => Loop } })
  t.throws(() => createRegistry().encode(Loop, {}), /Loop: field next.*make the field a pointer/)
})
