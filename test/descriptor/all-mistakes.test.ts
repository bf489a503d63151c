import t from 'tap'
import * as lib from '../../src/index.js'
import { int, json, poster, respond, route, text } from '../support/server.js'
import { warned } from '../support/warnings.js'

const { createRegistry, defineTag, defineType, dto, partial, slice } = lib
const caught = (promise) =>
  promise.then(
    () => undefined,
    (error) => error,
  )

const lineOfCaller = () => Number(/:(\d+):\d+\)?$/.exec(new Error().stack.split('\n')[2])[1])

t.test("one error lists all the mistakes in a route's DTOs, each once, with its place", async (t) => {
  const [Unit, unitLine] = [defineType('Unit', { type: 'strng' }), lineOfCaller()]
  const Inner = dto('Inner', { d: int({ default: 'x' }), unit: { type: Unit, validate: 'emial' } })
  const fields = {
    first: int({ default: '0', validate: 'min=1' }),
    a: text({ validat: 'x', json: 'wire_a,omitemty' }),
    b: { type: 'number[]', validate: 'dive,min=1', mod: 'trim' },
    c: { type: slice(Inner), requires: 'wire_a,nope' },
    fine: text({ validate: 'eqfield=b' }),
  }
  const [Form, formLine] = [dto('Form', fields), lineOfCaller()]
  const error = await caught(
    route({ body: Form, headers: dto('Head', { h: 'string' }), response: { 200: partial(Form) } }, { url: '/forms' }),
  )

  t.strictSame(
    error.mistakes.map(({ dto, field, tag }) => `${dto} ${field} ${tag}`),
    [
      'Form first default',
      'Form a validat',
      'Form a json',
      'Form b type',
      'Form c requires',
      'Inner d default',
      'Inner unit validate',
      'Unit undefined type',
      'Head h type',
    ],
  )
  t.has(
    { ...error },
    {
      name: 'TagError',
      dto: 'Form',
      field: 'first',
      tag: 'default',
      route: 'POST /forms',
      location: `${__filename}:${formLine}`,
    },
  )
  t.equal(error.mistakes[7].location, `${__filename}:${unitLine}`)
  t.ok(
    error.mistakes.every(({ reason, location }) => error.message.includes(reason) && error.message.includes(location)),
  )
  t.match(error.stack.slice(error.message.length).split('\n')[1], error.location)
})

t.test('a registry lists them too, and a mistake in the route itself has its route', async (t) => {
  const Two = dto({ a: text({ validate: 'emial' }), b: { type: 'itn' } })
  t.throws(() => createRegistry().metadata(Two), {
    message: /^2 mistakes:/,
    route: undefined,
    location: /all-mistakes/,
  })
  const error = await caught(route({ body: Two, response: { ok: dto({}) } }))
  t.strictSame([error.route, error.mistakes.length], ['POST /', 3])
  t.has(await caught(route({ input: { id: int() } })), { route: 'POST /' })
})

t.test('a near miss is told what to write', async (t) => {
  for (const [field, hint] of [
    [{ type: 'number' }, '"float64", or "int"'],
    [{ type: 'Date' }, '"time.Time"'],
    [{ type: Date }, '"time.Time"'],
    [{ type: String }, '"string"'],
    [{ type: 'boolean[][]' }, '"[][]bool"'],
    [{ type: 'Record<string, Date | null>' }, '"map[string]*time.Time"'],
    [{ type: '[]*strng' }, '"[]*string"'],
    [{ type: 'bigint' }, `"int64" with json: ',string'`],
    [{ type: '[]Address' }, 'type: slice(Address)'],
    [{ type: [dto('Row', {})] }, 'slice(Row)'],
    [{ type: ['on', 'off'] }, 'enumOf('],
    [{ type: { city: text() } }, 'in dto()'],
    [text({ validate: 'oneof=a,b,c,required' }), 'oneof=a b c'],
    [text({ validate: 'oneof=a|b' }), 'oneof=a b'],
    [text({ validate: 'requird,emial' }), '"required"?); unknown rule "emial"'],
    [text({ validate: 'min:3' }), 'min=3'],
    [text({ validate: 'required email' }), 'commas separate rules'],
    [text({ description: 'A name' }), "doc: '…'"],
    [int({ default: 5 }), "default: '5'"],
  ]) {
    t.match((await caught(poster({ field }))).reason, hint)
  }
})

t.test('a tag that carries checks or names elsewhere is told its spelling, and not to be ignored', async (t) => {
  for (const [tags, spelling] of [
    [{ binding: 'required,email' }, "validate: '…'"],
    [{ form: 'page,default=1' }, "schema: '…,location=query', or in a form json: '…'"],
    [{ uri: 'id' }, "schema: '…,location=path'"],
    [{ header: 'X-Key' }, "schema: '…,location=header'"],
    [{ enum: 'a,b c' }, "validate: 'oneof=a b'"],
    [{ maxLength: '3' }, "validate: 'max=…'"],
    [{ required: true }, "validate: 'required', or nothing for an optional field"],
    [{ writeOnly: 'true' }, "openapi: 'writeOnly'"],
  ]) {
    t.equal(
      (await caught(poster({ f: text(tags) }))).reason,
      `unknown tag "${Object.keys(tags)[0]}"; here, write ${spelling}`,
    )
  }
})

t.test("a misspelt option stops start-up, and another plugin's does not", async (t) => {
  const others = { prefix: '/', logLevel: 'warn', dbUrl: '', cors: true, routes: [] }
  await t.rejects(poster({}, { ignoreTag: [], ...others }), { name: 'TagError', message: /mean "ignoreTags"\?\)$/ })
  await t.resolves(poster({}, others))
  t.throws(() => createRegistry({ rule: [] }), /did you mean "rules"/)
})

t.test('an ignored binding tag stops start-up when it holds the only checks', async (t) => {
  const ignoring = (tags) => poster({ a: text(tags) }, { ignoreTags: ['binding'] })
  await t.rejects(ignoring({ binding: 'required' }), {
    field: 'a',
    tag: 'binding',
    reason: /rename the tag to validate/,
  })
  await t.resolves(ignoring({ binding: 'required', validate: 'required' }))
  await t.resolves(ignoring({ binding: '-' }))
})

const PARSERS = {
  json: lib.parseJsonTag,
  schema: lib.parseSchemaTag,
  body: lib.parseBodyTag,
  validate: lib.parseValidateTag,
  default: lib.parseDefaultTag,
  requires: lib.parseRequiresTag,
  openapi: lib.parseOpenAPITag,
}

const builtIn = (name) =>
  createRegistry()
    .all()
    .find((tag) => tag.name === name)

for (const [how, optionsOf] of [
  ['under its own name', (parse) => ({ parse })],
  ['called by a copy of its tag', (parse, name) => ({ ...builtIn(name), parse: (...given) => parse(...given) })],
]) {
  t.test(`an exported parser ${how} keeps all that the tag does`, async (t) => {
    const own = Object.entries(PARSERS).map(([name, parse]) => defineTag(name, optionsOf(parse, name)))
    const fields = {
      id: { type: 'int64', json: 'ID,string,omitempty' },
      mail: text({ validate: 'email', requires: 'pin' }),
      pin: text({ openapi: 'writeOnly' }),
      size: int({ default: '5', schema: ',required' }),
    }
    await warned(t, [], async () => {
      for (const tagParsers of [own, createRegistry({ tagParsers: own }).all()]) {
        const post = await poster(fields, { tagParsers })
        t.strictSame((await post({ mail: 'no' })).faults, ['/mail email', '/pin requires'])
        t.strictSame((await post({ ID: '7' })).seen, { id: 7n, size: 5 })
        t.strictSame((await respond(fields, { id: 0n, pin: '1', size: 1 }, { tagParsers })).json(), { size: 1 })
      }
    })
  })
}

t.test('defaultSchemaMetadata names and places every field that travels', async (t) => {
  const options = {
    tagParsers: [defineTag('schema', { parse: lib.parseSchemaTag, default: lib.defaultSchemaMetadata })],
  }
  const Query = dto({ ids: { type: '[]int' }, secret: text({ json: '-' }) })
  const [ids, secret] = createRegistry(options)
    .metadata(Query)
    .fields.map((field) => lib.getTagMetadata(field, 'schema'))
  t.strictSame(
    [ids, secret],
    [{ name: 'ids', location: 'query', style: 'form', explode: true, required: false }, undefined],
  )
  const send = await route(
    { querystring: Query, params: dto({ id: int() }), body: dto({ n: int() }) },
    { url: '/:id', options },
  )
  t.strictSame((await send({ url: '/1?ids=2&secret=x', ...json({ n: 3 }) })).seen, { n: 3 })
  const get = await route({ querystring: Query }, { options })
  t.strictSame((await get({ url: '/?ids=2&secret=x' })).seen, { ids: [2] })
})

t.test('a replacement that would drop the rules and do nothing else stops start-up', async (t) => {
  const own = defineTag('validate', { parse: (...given) => lib.parseValidateTag(...given) })
  await t.rejects(poster({}, { tagParsers: [own] }), { message: /"validate" replaces the built-in one/ })
})
