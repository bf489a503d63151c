import { Type } from '@sinclair/typebox'
import t from 'tap'
import { createRegistry, defineRule, defineTag, defineType, dto, enumOf, slice, union } from '../../../src/index.js'
import { BUILT_IN_RULES } from '../../../src/rules/catalogue.js'
import { PLAIN_TYPE_NAMES } from '../../../src/model/resolve.js'
import { VERSIONS, component, inVersion, validated } from '../../support/document.js'
import { asDto, int, json, route, serve, text } from '../../support/server.js'

const never = defineRule('never', { check: () => false, message: 'must be *special*' })
const admin = defineTag('admin', {
  parse: () => true,
  check: (_, value) => (value === undefined ? undefined : 'is for admins'),
})
const options = { annotate: true, rules: [never], tagParsers: [admin] }

/** The body that the document gives as its example, once the server has taken it. */
async function acceptedExample(t, fields, name) {
  const send = await route({ body: asDto(fields) }, { options })
  const { example } = send.app.swagger().paths['/'].post.requestBody.content['application/json']
  const response = await send(json(example ?? 'no example'))
  t.equal(response.statusCode, 200, name, { body: response.body, example })
  return example
}

t.test('every rule and every type gets a value that passes', async (t) => {
  const typeOf = { string: 'string', int: 'int', slice: '[]string' }
  const ruled = [...BUILT_IN_RULES.values()]
    .filter(({ crossField, name }) => (!crossField || name === 'unique') && !['isdefault', 'mimetype'].includes(name))
    .map(({ name, kinds, example = name }) => [name, { type: typeOf[kinds[0]], validate: `required,${example}` }])
  const typed = PLAIN_TYPE_NAMES.filter((name) => !/file|stream|io\./i.test(name)).map((type) => [
    type,
    { type, validate: 'required' },
  ])
  const { app } = await route({ body: dto('All', Object.fromEntries([...ruled, ...typed])) }, { options })
  const { properties } = app.swagger().components.schemas.All
  t.strictSame(
    Object.keys(properties).filter((name) => !properties[name].examples),
    [],
  )
  await acceptedExample(t, Object.fromEntries([...ruled, ...typed]), 'all at once')
})

const required = (type, rules, tags) => ({ type, validate: `required,${rules}`, ...tags })
const Tree = dto('Tree', {
  name: required('string', 'min=3'),
  kids: { type: slice(() => Tree) },
  next: { type: () => Tree },
})

t.test('the example of a body passes, with each field in it', async (t) => {
  for (const [name, fields] of Object.entries({
    lengths: {
      a: required('string', 'min=30,email'),
      b: required('string', 'len=3,number'),
      c: required('string', 'startswith=sk_,endswith=.x,len=9,lowercase'),
    },
    numbers: {
      a: required('int', 'gt=100,multipleOf=7'),
      b: required('float64', 'gt=0,lt=0.1'),
      c: required('int64', 'min=5000', { json: ',string' }),
      d: required('decimal.Decimal', 'gt=100'),
      e: required('time.Duration', 'min=2h'),
    },
    patterns: {
      a: required('string', 'pattern=^[A-Z]{3}-\\d+(x|y)?$'),
      b: required('string', 'pattern=^[a-z_]+$,min=9'),
    },
    collections: {
      a: required('[]string', 'min=3,unique,dive,email'),
      b: required('map[string]int', 'min=2,dive,keys,uuid|alpha,endkeys,gt=4'),
      c: required('[2]bool', 'len=2'),
      d: required('map[int]string', 'min=1'),
    },
    equal: {
      word: required('string', 'min=12'),
      again: text({ validate: 'eqfield=word' }),
      other: text({ validate: 'min=12,nefield=word' }),
    },
    ordered: {
      a: int({ validate: 'min=50' }),
      b: int({ validate: 'gtfield=a' }),
      c: int({ validate: 'gtfield=b,max=99' }),
      low: int({ validate: 'ltfield=a' }),
    },
    times: {
      from: required('time.Time', 'gt'),
      to: required('time.Time', 'gtfield=from'),
      born: required('time.Time', 'lt', { time_format: '2006-01-02' }),
      open: text({ validate: 'datetime=15:04' }),
      close: text({ validate: 'datetime=15:04,gtfield=open' }),
    },
    postcode: {
      land: text({ validate: 'oneof=GB NL' }),
      code: text({ validate: 'postcode_iso3166_alpha2_field=land' }),
    },
    nested: {
      span: { type: dto({ from: int({ validate: 'min=9' }) }) },
      to: int({ validate: 'gtcsfield=span.from' }),
      tree: { type: Tree },
    },
    own: {
      a: { type: enumOf('E', ['x', 'y']), validate: 'ne=x' },
      b: { type: defineType('Zone', { type: 'string', validate: 'timezone' }) },
      c: { type: Type.Object({ n: Type.Integer({ minimum: 7 }) }) },
    },
    union: {
      a: { type: union('U', 'kind', { card: dto({ kind: text(), number: required('string', 'credit_card') }) }) },
    },
  })) {
    t.strictSame(Object.keys((await acceptedExample(t, fields, name)) ?? {}), Object.keys(fields), name)
  }
})

t.test('a field that cannot pass, or must not be sent, is left out', async (t) => {
  const fields = {
    id: int({ openapi: 'readOnly' }),
    email: text({ validate: 'required,email' }),
    phone: text({ validate: 'excluded_with=email' }),
    odd: text({ validate: 'never' }),
    needsOdd: text({ requires: 'odd' }),
    role: text({ admin: '' }),
    inner: text({ openapi: 'hidden' }),
    pin: text({ openapi: 'writeOnly,example=1234' }),
  }
  t.strictSame(await acceptedExample(t, fields, 'it passes'), { email: 'user@example.com', pin: '1234' })
  t.strictSame((await component(fields, '3.1.0', options)).examples, [{ email: 'user@example.com', pin: '1234' }])
  const { app } = await route({ response: { 200: asDto(fields) } }, { options })
  t.has(app.swagger().paths['/'].post.responses[200].content['application/json'].example, {
    id: 1,
    pin: undefined,
    inner: undefined,
  })
})

t.test('each rule that a viewer would hide is a sentence', async (t) => {
  for (const [field, description] of [
    [text({ validate: 'required,min=3,email' }), undefined],
    [text({ validate: 'credit_card', doc: 'No spaces' }), 'No spaces\n\nMust be a valid card number.'],
    [text({ validate: 'required_if=plan pro' }), 'Required when plan is pro.'],
    [text({ validate: 'required_with=inner' }), undefined],
    [text({ requires: 'plan' }), 'Requires plan to be sent too.'],
    [text({ validate: 'never' }), 'Must be \\*special\\*.'],
    [{ type: '[]string', validate: 'dive,mac' }, 'Each item must be a valid MAC address.'],
    [{ type: 'map[string]int', validate: 'dive,keys,lowercase,endkeys' }, 'Each key must be in lower case.'],
    [{ type: 'net.IP' }, 'Must be an IP address.'],
  ]) {
    const { properties } = await component(
      { plan: text(), inner: text({ openapi: 'hidden' }), field },
      '3.1.0',
      options,
    )
    t.equal(properties.field.description, description)
  }
})

const Search = dto({
  size: int({ validate: 'min=1,max=50', requires: 'zone' }),
  zone: text({ validate: 'timezone' }),
  key: text({ schema: 'X-Key,location=header', validate: 'required,uuid' }),
})

for (const version of VERSIONS) {
  t.test(`the UI has a copy of the ${version} document, with the app's edits`, async (t) => {
    const app = await serve(
      (app) => {
        app.route({
          method: ['POST', 'PUT'],
          url: '/',
          schema: { operationId: 'find', input: Search, response: { 200: Tree } },
          handler: async () => ({}),
        })
        app.addHook('onReady', async () => void (app.swagger().paths['/'].post.parameters[2].description = 'Edited'))
      },
      { ...inVersion(version), docs: { transformSpecification: (document) => ({ ...document, 'x-seen': true }) } },
    )
    const [, asked] = /resolveUrl\('\.(\/json[^']*)'/.exec(
      (await app.inject('/docs/static/swagger-initializer.js')).body,
    )
    const read = async (url) => validated((await app.inject(url)).json())
    const [proxied, copy, plain] = [
      await read(`/docs${asked}/shop/docs`),
      await read(`/docs${asked}/docs/`),
      await read('/docs/json'),
    ]
    const told = (document) =>
      document.paths['/'].post.parameters.map(({ description, example }) => [description, example])

    t.strictSame(told(copy), [
      ['Must be at least 1. Must be at most 50. Requires zone to be sent too.', undefined],
      ['Must be an IANA time zone, such as Europe/Paris.', undefined],
      ['Edited', '3fa85f64-5717-4562-b3fc-2c963f66afa6'],
    ])
    t.strictSame(told(plain).flat(), [undefined, undefined, undefined, undefined, 'Edited', undefined])
    t.strictSame(
      [copy, plain].map((document) => [JSON.stringify(document).includes('x-validate'), document['x-seen']]),
      [
        [false, true],
        [true, true],
      ],
    )
    t.strictSame(
      [proxied.servers, copy.servers, (await read(`/docs${asked}//evil.example/docs`)).servers],
      [[{ url: '/shop' }], undefined, undefined],
    )
  })
}

t.test('a default or an example does not show a hidden field', async (t) => {
  const Inner = dto({ shown: int(), inner: int({ openapi: 'hidden' }) })
  const fields = {
    rows: { type: slice(Inner), default: '[{"shown":1,"inner":2}]', openapi: `examples='[{"inner":3}]'` },
  }
  t.has((await component(fields)).properties.rows, {
    default: [{ shown: 1, inner: undefined }],
    examples: [[{ inner: undefined }]],
  })
  t.strictSame(createRegistry().decode(dto(fields), {}).value, { rows: [{ shown: 1, inner: 2 }] })
})

t.test("a TypeBox field's example follows its items and their bounds", async (t) => {
  const Code = Type.String({ minLength: 8, maxLength: 9 })
  const { rows, pair, code } = await acceptedExample(t, {
    rows: { type: Type.Array(Type.Object({ code: Code }), { minItems: 2 }), validate: 'required' },
    code: { type: Code, validate: 'required' },
    pair: { type: Type.Tuple([Type.Integer({ minimum: 5 }), Code]), validate: 'required' },
  })
  t.strictSame([rows.length, pair.length, code.length >= 8], [2, 2, true])
})

t.test('a pattern with a back reference gets no example that fails it', async (t) => {
  const fields = { n: int(), twice: text({ validate: "pattern='^(xy)\\1$'" }) }
  t.strictSame(Object.keys(await acceptedExample(t, fields)), ['n'])
})

t.test('the example of a 400 has one fault, whatever the style of the other parameters', async (t) => {
  const Point = dto({ x: int({ validate: 'required' }) })
  for (const [type, style] of [
    ['[]int', 'style=label'],
    ['[]int', 'style=matrix,explode'],
    [Point, 'style=matrix,explode'],
    [Point, 'style=simple'],
  ]) {
    const schema = { params: dto({ at: { type, schema: `at,${style}` } }), body: dto({ n: required('int', 'min=1') }) }
    const { app } = await route(schema, { url: '/:at', options })
    const { example } = app.swagger().paths['/{at}'].post.responses[400].content['application/json']
    t.strictSame(
      example.errors.map(({ path }) => path),
      ['/n'],
      style,
    )
  }
})

t.test('code that needs a real request does not stop the document', async (t) => {
  const viaUser = (request) => request.user.name
  const mine = defineTag('mine', { parse: () => true, check: (_meta, _value, { request }) => viaUser(request) })
  for (const [tags, more] of [
    [{ mine: '' }, { tagParsers: [mine] }],
    [{ validate: 'ours' }, { rules: [defineRule('ours', { check: (n) => n >= 0 || viaUser(undefined) })] }],
    [{}, { refusal: { type: dto('Refused', { who: text() }), body: (_, request) => ({ who: viaUser(request) }) } }],
  ]) {
    const { app } = await route({ body: dto({ n: int(tags) }) }, { options: { ...options, ...more } })
    const { content } = (await validated(app.swagger())).paths['/'].post.responses[400]
    t.ok(content['application/json'].schema, 'the 400 is still described')
  }
})

t.test('a field whose rule throws gets no example', async (t) => {
  const broken = defineRule('broken', { check: (value) => value.no.such.thing })
  const body = dto('Subject', { a: text({ validate: 'broken' }), b: text() })
  const { app } = await route({ body }, { options: { annotate: true, rules: [broken] } })
  const { a, b } = app.swagger().components.schemas.Subject.properties
  t.strictSame([a.examples, b.examples?.length], [undefined, 1])
})

t.test('a form with a required file has examples for its other fields alone', async (t) => {
  const Upload = dto('Upload', { doc: { type: 'file', validate: 'required' }, title: required('string', 'min=3') })
  const { app } = await route({ body: Upload, consumes: ['multipart/form-data'] }, { options })
  const { doc, title } = app.swagger().components.schemas.Upload.properties
  t.strictSame([doc.examples, title.examples.length], [undefined, 1])
})

for (const version of VERSIONS) {
  t.test(`the UI changes nothing in the ${version} document, and its copy has no made-up facts`, async (t) => {
    const schema = {
      input: Search,
      response: { 200: dto('Page', { count: int(), tree: { type: Tree } }) },
      errors: [401],
    }
    const start = (docs) => serve((app) => app.get('/', { schema }, async () => ({})), { ...inVersion(version), docs })
    const [withUi, without] = [await start(true), await start(false)]
    const copy = (await withUi.inject('/docs/json?ui=/docs')).json()
    t.strictSame(withUi.swagger(), without.swagger())
    t.strictSame(
      [withUi.swagger(), copy].map((document) => JSON.stringify(document).includes('9007199254740991')),
      [true, false],
    )
    t.strictSame(Object.keys(copy.paths['/'].get.responses[401].content['application/json']), ['schema'])
  })
}

t.test('a name in swaggerDecorators that no document has stops start-up', async (t) => {
  await t.rejects(
    serve(() => {}, { swaggerDecorators: ['internal'] }).then((app) => app.ready()),
    { message: /swaggerDecorators names internal/ },
  )
})
