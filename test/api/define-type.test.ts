import { Decimal } from 'decimal.js'
import t from 'tap'
import { defineTag, defineType, dto, map, omit, partial, pick, ptr, slice, union } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { getter, int, poster, respond, route, serve, text } from '../support/server.js'
import { textSenders } from '../support/type-cases.js'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const money = (text) => new Decimal(text)

const Money = defineType('Money', {
  type: 'string',
  validate: 'numeric',
  openapi: 'format=decimal,examples=19.90',
  decode: money,
  encode: (value) => value.toFixed(2),
})
const Slug = defineType('Slug', { type: 'string', mod: 'trim', validate: 'lowercase,max=5', doc: 'In a URL' })
const Day = defineType('Day', { type: 'time.Time', time_format: '2006-01-02' })
const Cents = defineType('Cents', { type: 'int', decode: (cents) => cents / 100, encode: (whole) => whole * 100 })
const Tags = defineType('Tags', { type: '[]string', validate: 'max=2', decode: (tags) => new Set(tags) })
const Offer = dto('Offer', {
  kind: text(),
  price: { type: Money, json: 'cost', validate: 'required' },
  tax: { type: Money, default: '0.5' },
})
const offer = { kind: 'offer', price: money(2), tax: money(1) }
const sentOffer = { kind: 'offer', cost: '2.00', tax: '1.00' }

/** A descriptor, what travels, and what the handler holds. */
const PLACES = {
  'a field': [Offer, sentOffer, offer],
  'a slice': [slice(Money), ['1.50', '2.00'], [money(1.5), money(2)]],
  'a map': [map(Money), { a: '1.50' }, { a: money(1.5) }],
  'a pointer': [slice(ptr(Money)), ['1.50', null], [money(1.5), null]],
  'a deferred type': [dto({ v: { type: () => map(slice(Cents), 'int') } }), { v: { 1: [250] } }, { v: { 1: [2.5] } }],
  'the whole body': [Cents, 250, 2.5],
  'the whole body, as an object': [Money, '1.50', money(1.5)],
  'the whole body, as an array': [Tags, ['a'], new Set(['a'])],
  'another type': [slice(defineType('Price', { type: Money, validate: 'max=4' })), ['1.50'], [money(1.5)]],
  'a type with a time_format': [slice(Day), ['2024-02-29'], [new Date('2024-02-29')]],
  partial: [partial(Offer), { cost: '2.00' }, { price: money(2) }],
  pick: [pick(Offer, ['price']), { cost: '2.00' }, { price: money(2) }],
  omit: [omit(Offer, ['price']), { tax: '1.00' }, { tax: money(1) }],
  'a union': [union('Deal', 'kind', { offer: Offer, none: dto({ kind: text() }) }), sentOffer, offer],
}

for (const [place, [descriptor, wire, held]] of Object.entries(PLACES)) {
  t.test(`a type is decoded and encoded in ${place}`, async (t) => {
    const send = await route({ body: descriptor, response: { 200: descriptor } }, { answer: (body) => body })
    const response = await send({ headers: { 'content-type': 'application/json' }, payload: JSON.stringify(wire) })
    t.strictSame([response.seen, response.json()], [held, wire])
  })
}

t.test('a type is read from parameters and forms', async (t) => {
  for (const [type, good, held, bad, rule] of [
    [Money, '1.50', money(1.5), 'ten', 'numeric'],
    [Cents, '250', 2.5, '2.5', 'type'],
  ]) {
    for (const [place, send] of Object.entries(await textSenders({ type }))) {
      t.strictSame([(await send(good)).seen, (await send(bad)).faults], [{ v: held }, [`/v ${rule}`]], place)
    }
  }
  const get = await getter({ all: { type: slice(Cents), schema: 'all' }, tags: { type: Tags, schema: 'tags' } })
  t.strictSame((await get('/?all=100&all=50&tags=a')).seen, { all: [1, 0.5], tags: new Set(['a']) })
})

t.test('a type is written to a response header', async (t) => {
  const fields = { v: { type: Money, schema: 'X-Sum,location=header' }, body: { type: dto({}), body: 'structured' } }
  t.equal((await respond(fields, { v: money(3), body: {} })).headers['x-sum'], '3.00')
})

const Needed = defineType('Needed', { type: 'string', validate: 'required' })
const Size = defineType('Size', { type: 'int', default: '20' })

/** A field, what is sent for it, and what the handler gets or the faults. */
for (const [title, field, v, expected] of [
  ['a default is what travels', { type: Money, default: '1.5' }, undefined, { v: money(1.5) }],
  ["a field's rules see what travels", { type: Money, validate: 'max=3' }, '1.50', ['/v max']],
  ["the type's rules come first", { type: Money, validate: 'max=3' }, 'plenty', ['/v numeric']],
  ["the field's required comes before them", { type: Money, validate: 'required' }, '', ['/v required']],
  ["omitempty does not skip the type's rules", { type: Money, validate: 'omitempty' }, '', ['/v numeric']],
  ['the wrong JSON type is refused', { type: Money }, 1.5, ['/v type']],
  ["both mods run before the type's rules", { type: Slug, mod: 'lcase' }, ' ABCDE ', { v: 'abcde' }],
  ['dive reaches what travels', { type: slice(Money), validate: 'dive,max=1' }, ['1', '10'], ['/v/1 max']],
  ["a type's required holds for its field", { type: Needed }, undefined, ['/v required']],
  ["a type's required does not hold behind ptr", { type: ptr(Needed) }, undefined, {}],
  ["a type's default holds for its field", { type: Size }, undefined, { v: 20 }],
  ["a field's default outranks it", { type: Size, default: '5' }, undefined, { v: 5 }],
  ['a field may change the time_format', { type: Day, time_format: 'unix' }, 1, { v: new Date(1000) }],
]) {
  t.test(title, async (t) => {
    const { seen, faults } = await (await poster({ v: field }))({ v })
    t.strictSame(seen ?? faults, expected)
  })
}

const leak = (value) => {
  throw new Error(`cannot take ${value}`)
}
const Token = defineType('Token', { type: 'string', decode: leak, encode: leak })

t.test('a decode that throws is a 400 that names the type, and not the value', async (t) => {
  const post = await poster({ v: { type: Token }, all: { type: slice(ptr(Token)) } })
  const response = await post({ v: 's3cret', all: [null, 's3cret'] })
  t.strictSame(response.faults, ['/v type', '/all/1 type'])
  t.match(response.json().errors[0].message, /Token/)
  t.notMatch(response.body, /s3cret|cannot take/)
})

t.test('an encode that throws is a 500 that names the type, and not the value', async (t) => {
  const response = await respond({ v: { type: Token } }, { v: 's3cret' })
  t.equal(response.statusCode, 500)
  t.match(response.json().message, /Token/)
  t.notMatch(response.body, /s3cret/)
})

t.test('an async decode never reaches the handler', async (t) => {
  const post = await poster({ v: { type: defineType('Late', { type: 'string', decode: async (text) => text }) } })
  t.has(await post({ v: 'a' }), { statusCode: 500, seen: undefined })
})

t.test("a type's writeOnly keeps each of its fields out of a response", async (t) => {
  const Password = defineType('Password', { type: 'string', openapi: 'writeOnly' })
  const fields = { id: int(), one: { type: Password }, maybe: { type: ptr(Password) }, old: { type: slice(Password) } }
  t.strictSame((await respond(fields, { id: 1, one: 'a', maybe: 'b', old: ['c'] })).json(), { id: 1 })
})

for (const [parts, reason] of [
  [[{ type: 'string' }], /takes a tag map/],
  [['Bad', 'string'], /takes a tag map/],
  [['Bad', Offer], /takes a tag map/],
  [['Bad', { type: 'string', decode: 'trim' }], /are functions/],
  [['not a name', { type: 'string' }], /name/],
]) {
  t.test(`defineType throws ${reason}`, async (t) => t.throws(() => defineType(...parts), { name: 'TagError', reason }))
}

const auth = defineTag('auth', { parse: () => true, check: () => undefined })

for (const [tags, tag, reason] of [
  [{ type: 'strng' }, 'type', /unknown type/],
  [{ validate: 'emial' }, 'validate', /unknown rule/],
  [{ validate: 'email', default: 'none' }, 'default', /email/],
  [{ validate: 'eqfield=other' }, 'validate', /field/],
  [{ json: 'name' }, 'json', /belongs on a field/],
  [{ schema: 'name' }, 'schema', /belongs on a field/],
  [{ requires: 'other' }, 'requires', /field/],
  [{ openapi: 'readOnly' }, 'openapi', /belongs on a field/],
  [{ openapi: 'hidden' }, 'openapi', /belongs on a field/],
  [{ auth: 'admin' }, 'auth', /belongs on a field/],
]) {
  t.test(`a type with ${JSON.stringify(tags)} stops start-up`, (t) =>
    t.rejects(poster({ v: { type: defineType('Bad', text(tags)) }, other: text() }, { tagParsers: [auth] }), {
      name: 'TagError',
      tag,
      reason,
    }),
  )
}

for (const [title, other] of [
  ['other tags', defineType('Cents', { type: 'string' })],
  ['another decode', defineType('Cents', { type: 'int', decode: (cents) => cents })],
  ['a DTO', dto('Cents', {})],
]) {
  t.test(`one name for a type and for ${title} stops start-up`, async (t) => {
    const expected = { name: 'TagError', message: /Cents/ }
    await t.rejects(poster({ a: { type: Cents }, b: { type: slice(other) } }), expected)
    const routes = (app) =>
      [Cents, other].forEach((body, index) => app.post(`/${index}`, { schema: { body } }, () => 1))
    await t.rejects(serve(routes), expected)
  })
}

for (const version of VERSIONS) {
  t.test(`types are components of the ${version} document`, async (t) => {
    const body = dto('Subject', {
      one: { type: Money },
      list: { type: slice(Money) },
      byName: { type: map(Slug) },
      maybe: { type: ptr(Money) },
      short: { type: Slug, validate: 'max=2', doc: 'Shorter' },
      stamp: { type: Day, time_format: 'unix' },
    })
    const querystring = dto({ day: { type: Day } })
    const { app } = await route({ body, querystring, response: { 200: Cents } }, { options: inVersion(version) })
    const { paths, components } = await documentOf(app)
    const is31 = version === '3.1.0'
    const own = { maxLength: 2, description: 'Shorter' }
    t.has(components.schemas, {
      Money: { type: 'string', format: 'decimal', ...(is31 ? { examples: ['19.90'] } : { example: '19.90' }) },
      Slug: { type: 'string', maxLength: 5, description: 'In a URL', 'x-mod': ['trim'] },
      Day: { type: 'string', format: 'date' },
      Cents: { type: 'integer' },
    })
    t.has(components.schemas.Subject.properties, {
      one: ref('Money'),
      list: { items: ref('Money') },
      byName: { additionalProperties: ref('Slug') },
      maybe: { anyOf: [ref('Money'), is31 ? { type: 'null' } : { nullable: true }] },
      short: is31 ? { ...ref('Slug'), ...own } : { allOf: [ref('Slug')], ...own },
      stamp: { type: 'integer', $ref: undefined },
    })
    const { parameters, responses } = paths['/'].post
    t.has([parameters[0].schema, responses[200].content['application/json'].schema], [ref('Day'), ref('Cents')])
  })
}

t.test("a type's omitempty skips its own rules, and not those of the field", async (t) => {
  const Nick = defineType('Nick', { type: 'string', validate: 'omitempty,min=3' })
  const post = await poster({ loose: { type: Nick, validate: 'max=5' }, strict: { type: Nick, validate: 'alpha' } })
  t.strictSame((await post({ loose: '', strict: '' })).faults, ['/strict alpha'])
  t.strictSame((await post({ loose: 'ab', strict: 'abc' })).faults, ['/loose min'])
})
