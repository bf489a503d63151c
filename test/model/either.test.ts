import { Type } from '@sinclair/typebox'
import { Value } from '@sinclair/typebox/value'
import t from 'tap'
import {
  createRegistry,
  defineType,
  dto,
  either,
  enumOf,
  goStruct,
  map,
  partial,
  ptr,
  slice,
  union,
} from '../../src/index.js'
import { judgeOf } from '../properties/judge.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { getter, int, json, poster, respond, route, text } from '../support/server.js'

const needed = (tags = {}) => text({ validate: 'required', ...tags })
const Part = dto('Part', { mimeType: needed({ json: 'mime_type' }), size: int(), key: text({ openapi: 'writeOnly' }) })
const Content = either('Content', ['string', slice(Part)])
const Card = dto('Card', { cardNumber: needed({ json: 'number' }), cvv: text({ validate: 'len=3' }), limit: int() })
const Bank = dto('Bank', { iban: needed(), bic: needed() })
const Source = either([Card, Bank])
const Json = either('Json', ['string', 'float64', 'bool', () => slice(ptr(Json)), () => map(ptr(Json))])
const registry = createRegistry()
const echo = (type, options = {}) => route({ body: type, response: { 200: type } }, { answer: (body) => body, options })

t.test('the JSON kind picks the member, and only its errors are reported', async (t) => {
  const send = await echo(dto({ content: { type: Content, validate: 'required' } }), { validateResponses: true })
  t.strictSame((await send(json({ content: 'Hi' }))).json(), { content: 'Hi' })
  const response = await send(json({ content: [{ mime_type: 'a', key: 'k' }] }))
  t.strictSame(response.seen, { content: [{ mimeType: 'a', key: 'k' }] })
  t.strictSame(response.json(), { content: [{ mime_type: 'a' }] })
  t.strictSame((await send(json({ content: [{}] }))).faults, ['/content/0/mime_type required'])
  t.equal((await send(json({ content: 4 }))).json().message, 'body/content must be a string or an array')
  for (const body of [{}, { content: null }]) t.strictSame((await send(json(body))).faults, ['/content required'])
})

t.test('among DTOs, a key that only one requires', async (t) => {
  const send = await echo(Source)
  t.strictSame((await send(json({ number: '4', other: 1 }))).seen, { cardNumber: '4' })
  t.strictSame((await send(json({ iban: 'X', bic: 'Y' }))).json(), { iban: 'X', bic: 'Y' })
  t.strictSame((await send(json({ bic: 'Y' }))).faults, ['/iban required'])
  const expected = 'body must be an object with exactly one of the keys number, iban'
  t.equal((await send(json({ cvv: '123' }))).json().message, expected)
  t.equal((await send(json({ number: '4', bic: 'Y' }))).json().message, `${expected}, and not have both number and bic`)

  const Step = union('Step', 'is', { go: dto({ is: text() }) })
  const Nested = either(['int', Source, Step])
  for (const value of [1, { iban: 'X', bic: 'Y' }, { is: 'go' }]) {
    t.equal(registry.encode(Nested, registry.decode(Nested, value).value), JSON.stringify(value))
  }
})

t.test("a response is picked by the handler's value", async (t) => {
  const Unix = defineType('Unix', { type: 'time.Time', time_format: 'unix' })
  const model = (value) => ({ toJSON: () => value })
  for (const [type, value, sent] of [
    [either([Unix, 'string']), new Date(5000), '5'],
    [either([Unix, 'string']), 'never', '"never"'],
    [either(['int', 'string']), 5n, '5'],
    [either(['int', 'string']), new Date(0), '"1970-01-01T00:00:00.000Z"'],
    [either(['time.Time', 'bool']), '1970-01-01T01:00:00+01:00', '"1970-01-01T00:00:00.000Z"'],
    [either(['[]byte', '[]int']), Buffer.from('a'), '"YQ=="'],
    [either(['[]byte', '[]int']), new Set([1]), '[1]'],
    [either(['string', Card]), model('id'), '"id"'],
    [Source, model({ cardNumber: '4' }), '{"number":"4"}'],
    [Source, { cardNumber: '4', iban: null, bic: null }, '{"number":"4"}'],
  ]) {
    t.equal(registry.encode(type, value), sent)
  }
  for (const v of [{}, { cardNumber: '4', iban: 'X' }, 'text', null]) {
    t.match(
      (await respond({ v: { type: Source } }, { v })).json().message,
      /exactly one of the keys cardNumber, iban, but v is/,
    )
  }
})

t.test('members that cannot be told apart stop start-up, which names them', async (t) => {
  const Quoted = defineType('Quoted', { type: 'int', json: ',string' })
  const Loop = either(['int', () => Loop])
  const one = (tags, name = 'a') => dto('One', { [name]: needed(tags) })
  for (const [members, reason] of [
    [['string', 'time.Time'], /string and time.Time cannot be told apart: each is a string in JSON/],
    [['int', 'float64'], /int and float64 .* a number/],
    [['[]int', slice(Part)], /\[\]int and \[\]Part .* an array/],
    [[Content, enumOf('Mode', ['auto'])], /string and Mode/],
    [[Quoted, 'float64'], /Quoted and float64 .* a number in a handler/],
    [[Card, map('string')], /Card and map\[string\]string .* an object/],
    [[Card, Type.Object({})], /Card and a TypeBox schema/],
    [[dto({ a: int() }), Bank], /\{ a \} and Bank .* in a request/],
    [[one({ json: 'iban' }), Bank], /One and Bank .* in a request/],
    [[one({ default: 'x' }), Bank], /in a request/],
    [[one({ openapi: 'readOnly' }), Bank], /in a request/],
    [[one({ openapi: 'writeOnly' }), Bank], /in a response/],
    [[one({ json: 'a' }, 'iban'), Bank], /in a response/],
    [[goStruct({ a: needed({ json: 'IBAN' }) }), Bank], /in a request/],
    [['any', 'int'], /any cannot be told apart/],
    [['file', 'int'], /file cannot be told apart/],
    [['*string', 'int'], /\*string may be null; allow null with ptr/],
    [[defineType('Code', { type: 'string', decode: Number, encode: String }), 'bool'], /Code has an encode/],
    [[slice(defineType('Secret', { type: 'string', openapi: 'writeOnly' })), 'int'], /writeOnly/],
    [[Loop], /member of itself/],
    [['strng', 'int'], /unknown type "strng"/],
  ]) {
    await t.rejects(poster({ v: { type: slice(either(members)) } }), {
      name: 'TagError',
      dto: 'Subject',
      field: 'v',
      reason,
    })
  }
  await t.rejects(poster(either('Both', ['int', 'int8'])), { dto: 'Both', location: /either.test/ })
  await t.rejects(poster({ v: { type: Content, validate: 'min=1' } }), /cannot check an either; put it on a member/)
  await t.rejects(getter({ v: { type: Content } }), /field v.*either|Content.*parameter/)
  t.throws(() => either('Name'), /either takes a list/)
})

t.test('rules stand on members, and the field takes those of presence', async (t) => {
  const Short = defineType('Short', { type: 'string', mod: 'trim', validate: 'max=2' })
  const Boxed = defineType('Boxed', { type: 'int', decode: (n) => () => n, encode: (box) => box() })
  const post = await poster({
    v: { type: either([Short, Type.Integer({ minimum: 1 })]), validate: 'required_with=all' },
    all: { type: slice(either(['string', slice(Boxed)])), validate: 'unique' },
  })
  t.strictSame((await post({ v: ' ab ' })).seen, { v: 'ab' })
  t.strictSame((await post({ v: 'abc' })).faults, ['/v max'])
  t.strictSame((await post({ v: 0 })).faults, ['/v minimum'])
  t.strictSame((await post({ all: [] })).faults, ['/v required_with'])
  t.equal((await post({ v: 1, all: [[1], [2], '[1]'] })).seen.all[1][0](), 2)
  t.strictSame((await post({ v: 1, all: [[1], [1]] })).faults, ['/all unique'])
})

t.test('a default is read as the member that it fits', async (t) => {
  const Size = either(['string', 'int', slice(Part)])
  const defaults = { auto: 'auto', 5: 5, '[{"mime_type":"a"}]': [{ mimeType: 'a' }], '5.5': '5.5' }
  for (const [given, value] of Object.entries(defaults)) {
    t.strictSame(registry.decode(dto({ v: { type: Size, default: given } }), {}).value, { v: value })
  }
  t.throws(() => registry.decode(dto({ v: { type: Source, default: 'x' } }), {}), /x fits no member/)
  t.throws(() => registry.decode(dto({ v: { type: Size, default: '[{"mimeType":"a"}]' } }), {}), /no wire name/)
})

t.test('in a goStruct it has no zero, and under partial it stays whole', async (t) => {
  const send = await echo(
    goStruct({ v: { type: Content }, p: { type: ptr(Content) }, r: { type: Content, openapi: 'readOnly' } }),
  )
  for (const body of [{}, { V: null }]) t.strictSame((await send(json(body))).json(), { p: null })
  const Keys = either([goStruct({ pin: needed() }), goStruct({ token: needed() })])
  t.strictSame(registry.decode(Keys, { PIN: '1', token: null }).value, { pin: '1' })
  t.match(registry.decode(partial(dto({ v: { type: Source } })), { v: { bic: 'Y' } }).errors, [{ path: '/v/iban' }])
})

t.test('a recursive one reads each value once, and meets maxDepth', async (t) => {
  let reads = 0
  const nested = (levels) => ({
    get a() {
      return (reads++, levels === 0 ? 1 : [nested(levels - 1), null])
    },
  })
  const { value } = registry.decode(Json, nested(25))
  t.equal(reads, 26)
  t.equal(registry.encode(Json, value), JSON.stringify(nested(25)))
  t.match(registry.decode(Json, nested(40)).errors, [{ rule: 'maxDepth' }])
})

t.test('it travels in a field of a form, and as XML', async (t) => {
  const [FORM, XML] = ['application/x-www-form-urlencoded', 'application/xml']
  const body = dto({ c: { type: Content }, s: { type: Source }, n: { type: slice(either(['string', 'int', 'bool'])) } })
  const send = await route({ body, consumes: [FORM, XML] })
  const parts = [{ mimeType: 'a', size: 1 }]
  for (const [type, payload, outcome] of [
    [FORM, 'c=Hi', { c: 'Hi' }],
    [FORM, 'c=[1] see {"a":1}', { c: '[1] see {"a":1}' }],
    [FORM, 'c={"a":1}', { c: '{"a":1}' }],
    [FORM, 'c=[{"mime_type":"a","size":1}]', { c: parts }],
    [FORM, 'c[0][mime_type]=a&c[0][size]=1', { c: parts }],
    [FORM, 's[number]=4&s[limit]=7&s[iban]=&s[bic]=', { s: { cardNumber: '4', limit: 7 } }],
    [FORM, 's[number]=&s[iban]=', {}],
    [FORM, 's={"number":"4"}', { s: { cardNumber: '4' } }],
    [FORM, 's[number]=4&s[iban]=X', ['/s type']],
    [FORM, 's=4', ['/s type']],
    [FORM, 'n=7&n=007&n=true&n=on', { n: [7, '007', true, 'on'] }],
    [FORM, 'n=[7,"7"]', { n: [7, '7'] }],
    [XML, '<r><c>Hi</c><n>7</n><n>x</n></r>', { c: 'Hi', n: [7, 'x'] }],
    [XML, '<r><c><mime_type>a</mime_type><size>1</size></c></r>', { c: parts }],
    [XML, '<r><c><mime_type>a</mime_type></c><c/></r>', ['/c/1/mime_type required']],
    [XML, '<r><s><number>4</number><limit>7</limit></s></r>', { s: { cardNumber: '4', limit: 7 } }],
    [XML, '<r><s><number>4</number><iban>X</iban></s></r>', ['/s type']],
  ]) {
    const { seen, faults } = await send({ headers: { 'content-type': type }, payload })
    t.strictSame(faults ?? seen, outcome, payload)
  }
})

t.test('the documents and the TypeBox schema say what the server does', async (t) => {
  const Inline = either(['int', () => slice(Inline)])
  const Subject = dto('Subject', {
    c: { type: ptr(Content) },
    s: { type: Source },
    j: { type: Json },
    i: { type: Inline },
  })
  const bodies = [
    ...['Hi', null, [{ mime_type: 'a' }], [{}], 4].map((c) => ({ c })),
    ...[{ number: '4' }, {}, { number: '4', bic: 'Y' }, { number: 4, iban: 'X', bic: 'Y' }, null].map((s) => ({ s })),
    ...[{ a: [1, null] }, null].map((j) => ({ j })),
    ...[[[1], 2], [['x']]].map((i) => ({ i })),
  ]
  const verdicts = bodies.map((body) => !registry.decode(Subject, body).errors)
  for (const version of VERSIONS) {
    const document = await documentOf((await echo(Subject, inVersion(version))).app)
    const { objection } = judgeOf(document, 'request')({ $ref: '#/components/schemas/Subject' })
    t.strictSame(
      bodies.map((body) => !objection(body)),
      verdicts,
      version,
    )
    t.strictSame(document.components.schemas.Content.oneOf[0], { type: 'string' })
  }
  t.strictSame(
    [{ j: { a: [1] }, c: 'Hi' }, { i: [['x']] }].map((body) => Value.Check(registry.schema(Subject), body)),
    [true, false],
  )
})

t.test("the reader's copy has an example that passes, and the members' rules in words", async (t) => {
  const Phone = defineType('Phone', { type: 'string', validate: 'credit_card' })
  const Subject = dto('Subject', { p: { type: either([Phone, Source]), validate: 'required' }, j: { type: Json } })
  const send = await echo(Subject, { annotate: true })
  const { paths, components } = await documentOf(send.app)
  t.equal((await send(json(paths['/'].post.requestBody.content['application/json'].example))).statusCode, 200)
  t.match(components.schemas.Subject.properties.p.description, /^As a string, must /)
})

t.test('a default may be of any member', async (t) => {
  const Limit = either(['int', '[]int'])
  const post = await poster({ one: { type: Limit, default: '5' }, many: { type: slice(Limit), default: '[1,[2]]' } })
  t.strictSame((await post({})).seen, { one: 5, many: [1, [2]] })
  await t.rejects(poster({ n: { type: slice(Limit), default: '[true]' } }), { tag: 'default' })
})

t.test('a mistake names a union among the members by its name', async (t) => {
  const Pay = union('Pay', 'kind', { card: dto({ kind: text() }) })
  await t.rejects(poster({ f: { type: either([ptr(Pay), 'int']) } }), /the member \*Pay may be null/)
})
