import Fastify from 'fastify'
import t from 'tap'
import structTags, {
  ValidationError,
  createRegistry,
  defineType,
  dto,
  goStruct,
  partial,
  ptr,
  slice,
} from '../../src/index.js'

const registry = createRegistry()
const of = (type, validate?, tags = {}) => ({ type, ...(validate && { validate }), ...tags })

/** The patched record, or its faults. */
function patched(D, stored, sent) {
  const changes = registry.decode(partial(D), sent)
  if (changes.errors) throw new ValidationError(changes.errors)
  const { value, errors } = registry.patch(D, stored, changes.value)
  return value ?? errors.map(({ path, rule }) => `${path} ${rule}`)
}

const Address = dto({
  city: of('string', 'required', { json: 'city_name' }),
  zip: of('string'),
  lines: of('[]string', undefined, { default: '["none"]' }),
})
const User = dto({ home: of(ptr(Address), undefined, { json: 'home_address' }), labels: of('map[string]int') })

t.test('a route merges a nested DTO, and refuses with wire names', async (t) => {
  const rows = [{ home: Object.freeze({ city: 'Delft', geo: 1 }) }, { home: null }]
  const app = Fastify()
  await app.register(structTags)
  app.patch('/:at', { schema: { body: partial(User), response: { 200: User } } }, async ({ params, body }) => {
    const { value, errors } = app.structTags.patch(User, Object.freeze(rows[params.at]), body)
    if (errors) throw new ValidationError(errors)
    return value
  })
  const send = (url) => app.inject({ method: 'PATCH', url, payload: { home_address: { zip: '1' } } })
  t.strictSame((await send('/0')).json(), { home_address: { city_name: 'Delft', zip: '1' } })
  t.strictSame((await send('/1')).json().errors, [
    { in: 'body', path: '/home_address/city_name', rule: 'required', message: 'is required' },
  ])
})

t.test('maps are replaced, null is stored, and other keys stay', async (t) => {
  const stored = { home: { city: 'Delft' }, labels: { a: 1 }, tenant: 7 }
  t.strictSame(patched(User, stored, { home_address: null, labels: { b: 2 } }), {
    home: null,
    labels: { b: 2 },
    tenant: 7,
  })
})

t.test('a new nested DTO gets its own defaults and zeros', async (t) => {
  const create = () => patched(User, {}, { home_address: { city_name: 'Delft' } }).home
  t.strictSame(create(), { city: 'Delft', lines: ['none'] })
  t.not(create().lines, create().lines)
  const Go = goStruct({ inner: of(ptr(goStruct({ a: of('int', 'min=1'), b: of('[]int'), c: of('*int') }))) })
  t.strictSame(patched(Go, { inner: null }, { inner: { a: 1 } }), { inner: { a: 1, b: [], c: null } })
  t.strictSame(patched(Go, { inner: null }, { inner: {} }), ['/inner/a min'])
})

t.test('rules read stored values as their types', async (t) => {
  const Cents = defineType('Cents', { type: 'int', decode: (cents) => ({ cents }), encode: ({ cents }) => cents })
  for (const [type, stored, below, above] of [
    ['int', '9', 8, 10],
    ['int64', 9n, 8, 10],
    ['decimal.Decimal', '9.50', '9.5', '10'],
    ['time.Time', '2031-03-09 09:00:00+00', '2031-03-09T08:00:00Z', '2031-03-09T10:00:00Z'],
    [Cents, { cents: 9 }, 8, 10],
  ]) {
    const Range = dto({ from: of(type), to: of(type, 'gtfield=from') })
    t.strictSame(patched(Range, { from: stored }, { to: below }), ['/to gtfield'])
    t.equal(patched(Range, { from: stored, to: null }, { to: above }).from, stored)
    t.strictSame(patched(Range, { from: null, to: stored }, { from: above }), ['/to gtfield'])
    t.strictSame(patched(Range, { from: stored, to: null }, {}), { from: stored, to: null })
  }
})

t.test('conditions, items and requires are judged, and no other rule', async (t) => {
  const Order = dto({
    kind: of('string', 'min=4'),
    iban: of('*string', 'required_if=kind bank'),
    most: of('int'),
    sizes: of('[]int', 'dive,ltefield=most'),
    street: of('string', undefined, { requires: 'city' }),
    city: of('string'),
  })
  t.strictSame(patched(Order, { kind: 'x', street: null }, {}), { kind: 'x', street: null })
  t.strictSame(patched(Order, { iban: null }, { kind: 'bank' }), ['/iban required_if'])
  t.strictSame(patched(Order, { kind: 'bank', iban: 'NL' }, { iban: null }), ['/iban required_if'])
  t.strictSame(patched(Order, { sizes: [1, '5'] }, { most: 4 }), ['/sizes/1 ltefield'])
  t.strictSame(patched(Order, { street: 'Quay', city: null }, {}), ['/city requires'])
})

t.test('a goStruct keeps its zeros absent', async (t) => {
  const Go = goStruct({ tags: of('[]string'), owner: of('string', 'required_with=tags'), n: of('int', 'required') })
  t.strictSame(patched(Go, { tags: [], owner: '', n: 1 }, { n: 2 }), { tags: [], owner: '', n: 2 })
  t.strictSame(patched(Go, { tags: [], owner: null, n: '0' }, { tags: ['a'] }), ['/n required', '/owner required_with'])
})

t.test('a writeOnly field need not be stored, and a readOnly one must', async (t) => {
  const Login = dto({ user: of('string'), pin: of('string', 'required', { openapi: 'writeOnly' }) })
  const Item = dto({ id: of('int', 'required', { openapi: 'readOnly' }) })
  const Account = dto({ login: of(Login), items: of(slice(Item)) })
  t.strictSame(patched(Account, { login: {} }, { login: { user: 'a' } }), { login: { user: 'a' } })
  t.strictSame(patched(Account, {}, { login: { user: 'a' } }), ['/login/pin required'])
  t.strictSame(patched(Account, {}, { items: [{}] }), ['/items/0/id required'])
  t.strictSame(registry.patch(Account, {}, { items: [{ id: 1 }] }), { value: { items: [{ id: 1 }] } })
})

t.test('an instance keeps its class, and its setters do not run', async (t) => {
  class Row {
    #city = 'Delft'
    columns = { zip: '1' }
    get city() {
      return this.#city
    }
    get zip() {
      return this.columns.zip
    }
    set zip(zip) {
      this.columns.zip = zip
    }
  }
  const row = new Row()
  const value = patched(Address, row, { zip: '2' })
  t.strictSame([value instanceof Row, value.city, value.zip, row.zip], [true, 'Delft', '2', '1'])
})

t.test('an open DTO takes new keys, but changes no stored key or prototype', async (t) => {
  const Open = dto({ _: { openapi: 'additionalProperties=true' }, constructor: of('string') })
  const value = patched(Open, { tenant: 7 }, JSON.parse('{"__proto__":{"admin":true},"tenant":7}'))
  t.strictSame([Object.keys(value), value.admin], [['tenant', '__proto__'], undefined])
  t.strictSame(patched(Open, { tenant: 7 }, { tenant: 8 }), ['/tenant additionalProperties'])
})

t.test('a recursive DTO is merged as deep as the patch goes, also in a cycle', async (t) => {
  const Link = dto('Link', { name: of('string', 'required'), next: of(() => Link) })
  const ring = { name: 'a' }
  ring.next = ring
  const { next } = patched(Link, ring, { next: { next: { name: 'b' } } })
  t.strictSame([next.name, next.next.name, ring.name], ['a', 'b', 'a'])
})

t.test('a wrong argument throws', async (t) => {
  t.throws(() => registry.patch(slice(User), {}, {}), /patch takes a DTO/)
  t.throws(() => registry.patch(User, undefined, {}), /the stored record must be an object/)
  t.throws(() => registry.patch(User, Promise.resolve({}), {}), /the stored record must be an object/)
  t.throws(() => registry.patch(User, {}, undefined), /the changes must be an object/)
})
