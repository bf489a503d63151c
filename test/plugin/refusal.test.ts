import { Ajv2020 } from 'ajv/dist/2020.js'
import t from 'tap'
import { ValidationError, dto, isValidationError, map, slice, union } from '../../src/index.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { int, json, route, serve, text } from '../support/server.js'

const JSON_TYPE = 'application/json'
const PROBLEM = 'application/problem+json'

const body = dto('Signup', { email: text({ validate: 'email' }) })
const Faults = dto('Faults', {
  badFields: { type: '[]string', json: 'bad_fields', validate: 'required' },
  secret: text({ openapi: 'writeOnly' }),
})
const typed = {
  status: 422,
  type: Faults,
  body: (errors) => ({ badFields: errors.map(({ path }) => path), secret: 's' }),
}

const bad = json({ email: 'sesame' })
const good = json({ email: 'ana@example.com' })
const invalid = { in: 'body', path: '/email', rule: 'email', message: 'must be a valid email address' }
const taken = { in: 'body', path: '/email', rule: 'taken', message: 'is taken' }
const throwing = (error) => () => {
  throw error
}
const throwTaken = () => throwing(new ValidationError([taken]))()

const answerOf = (response) => [response.statusCode, response.headers['content-type']?.split(';')[0], response.json()]
const TITLES = { 400: 'Bad Request', 422: 'Unprocessable Entity' }
const inFastifys = (status, entry) => [
  status,
  JSON_TYPE,
  {
    statusCode: status,
    code: 'FST_ERR_VALIDATION',
    error: TITLES[status],
    message: `body/email ${entry.message}`,
    errors: [entry],
  },
]
const asProblem = (status, entry) => [
  status,
  PROBLEM,
  { type: 'about:blank', title: TITLES[status], status, detail: `body/email ${entry.message}`, errors: [entry] },
]
const asFaults = (status, mediaType = JSON_TYPE) => [status, mediaType, { bad_fields: ['/email'] }]

/** Whether the document describes this response: its status, media type, body and required headers. */
function describes({ paths, components }, response) {
  const [status, mediaType, sent] = answerOf(response)
  const { content, headers = {} } = paths['/'].post.responses[status]
  const fits = new Ajv2020({ strict: false, validateSchema: false }).compile({
    ...content[mediaType].schema,
    components,
  })
  const isSent = ([name, { required }]) => !required || name.toLowerCase() in response.headers
  return fits(sent) && !fits([]) && Object.entries(headers).every(isSent)
}

const FORMATS = [
  ['no option', {}, (entry) => inFastifys(400, entry)],
  ['a status', { refusal: { status: 422 } }, (entry) => inFastifys(422, entry)],
  ['a status, as a problem', { refusal: { status: 422 }, problemDetails: true }, (entry) => asProblem(422, entry)],
  ['a type', { refusal: { ...typed, status: undefined } }, () => asFaults(400)],
  ['a status and a type', { refusal: typed }, () => asFaults(422)],
  ['a type, as a problem', { refusal: typed, problemDetails: true }, () => asFaults(422, PROBLEM)],
]

const Own = dto('Own', {
  why: text({ validate: 'required' }),
  wait: int({ schema: 'Retry-After,location=header', validate: 'required' }),
})
const passOn = (error) => throwing(error)()
const ROUTES = [
  ['a bare route', {}, {}],
  ['a DTO for the status', { response: { 400: Own, 422: Own } }, {}],
  ['a DTO for its class', { response: { '4xx': Own } }, {}],
  ['a DTO under content', { response: { default: { content: { 'application/vnd.own+json': { schema: Own } } } } }, {}],
  ['an error handler that passes it on', {}, { errorHandler: async (error) => passOn(error) }],
  ['an onError hook that fails', {}, { onError: async () => passOn(new Error('no log')) }],
]

for (const [format, options, expected] of FORMATS) {
  t.test(`with ${format}, a refusal is sent as the document shows it`, async (t) => {
    for (const [name, schema, settings] of ROUTES) {
      const send = await route({ body, ...schema }, { options, answer: throwTaken, ...settings })
      const document = await documentOf(send.app)
      const responses = [await send(bad), await send(good), await send(json('{'))]
      t.strictSame(responses.slice(0, 2).map(answerOf), [expected(invalid), expected(taken)], name)
      t.strictSame(
        responses.map((response) => [response.statusCode, describes(document, response)]),
        Array(3).fill([expected(taken)[0], true]),
        `${name}, in the document`,
      )
    }
  })
}

for (const version of VERSIONS) {
  t.test(`${version} shows the status in place of the 400, but for a plain part`, async (t) => {
    for (const [schema, statuses] of [
      [{ body }, ['200', '422']],
      [{ body, querystring: { type: 'object', properties: { n: { type: 'integer' } } } }, ['200', '400', '422']],
      [{ response: { 200: body } }, ['200']],
    ]) {
      const { app } = await route(schema, { options: { refusal: typed, ...inVersion(version) } })
      t.strictSame(Object.keys((await documentOf(app)).paths['/'].post.responses), statuses)
    }
  })
}

t.test("a plain part is refused in Fastify's format, which the document shows too", async (t) => {
  for (const [name, options] of FORMATS) {
    const send = await route(
      { body, querystring: { type: 'object', required: ['q'], properties: { q: { type: 'string' } } } },
      { options },
    )
    const response = await send(good)
    t.strictSame(
      [response.statusCode, response.json().message, describes(await documentOf(send.app), response)],
      [400, "querystring must have required property 'q'", true],
      name,
    )
  }
})

t.test("a plain schema for the status shapes Fastify's format, and not the app's type", async (t) => {
  const schema = { body, response: { 422: { type: 'object', properties: { error: { type: 'string' } } } } }
  for (const [refusal, expected] of [
    [{ status: 422 }, [422, JSON_TYPE, { error: TITLES[422] }]],
    [typed, asFaults(422)],
  ]) {
    const send = await route(schema, { options: { refusal }, answer: throwTaken })
    t.strictSame([answerOf(await send(bad)), answerOf(await send(good))], [expected, expected])
    t.ok(describes(await documentOf(send.app), await send(bad)))
  }
})

t.test('413 and 415 keep their status and their body', async (t) => {
  const send = await route({ body }, { options: { refusal: typed }, bodyLimit: 40 })
  for (const [request, statusCode, code] of [
    [json({ email: 'a'.repeat(50) }), 413, 'FST_ERR_CTP_BODY_TOO_LARGE'],
    [{ headers: { 'content-type': 'image/png' }, payload: 'x' }, 415, 'FST_ERR_CTP_INVALID_MEDIA_TYPE'],
  ]) {
    t.has(answerOf(await send(request)), [statusCode, JSON_TYPE, { statusCode, code }])
  }
})

t.test('the type may have headers, and the body function gets the request', async (t) => {
  const where = text({ schema: 'X-Where,location=header' })
  const fill = (errors, request) => ({ where: request.url, count: errors.length })
  for (const [fields, expected] of [
    [{ where, count: int() }, ['/', `${JSON_TYPE}; charset=utf-8`, '{"count":1}']],
    [{ where }, ['/', undefined, '']],
  ]) {
    const send = await route(
      { body },
      { options: { refusal: { status: 422, type: dto(fields), body: fill } }, answer: throwTaken },
    )
    for (const { headers, body } of [await send(bad), await send(good)]) {
      t.strictSame([headers['x-where'], headers['content-type'], body], expected)
    }
  }
})

for (const [name, refusal, message] of [
  ['throws', { ...typed, body: throwing(new Error('no words')) }, /no words/],
  ['does not fit', { ...typed, body: () => ({}) }, /badFields.* required/],
  ['is async', { type: dto({ why: text() }), body: async () => ({ why: 'no' }) }, /not a promise/],
]) {
  t.test(`a body function that ${name} is a 500`, async (t) => {
    const send = await route({ body }, { options: { refusal, problemDetails: true }, answer: throwTaken })
    for (const request of [bad, good, json('{')]) t.match(answerOf(await send(request)), [500, JSON_TYPE, { message }])
  })
}

t.test('a wrong option stops start-up', async (t) => {
  for (const [refusal, message] of [
    [422, /refusal must be an object/],
    [null, /refusal must be an object/],
    [{ status: 200 }, /from 400 to 499/],
    [{ status: 500 }, /from 400 to 499/],
    [{ status: '422' }, /from 400 to 499/],
    [{ staus: 422 }, /did you mean "status"/],
    [{ type: Faults }, /come together/],
    [{ body: typed.body }, /come together/],
    [{ ...typed, type: { type: 'object' } }, /come together/],
    [{ ...typed, type: dto({ data: { type: '[]byte', body: 'file' } }) }, /cannot be a file/],
    [{ ...typed, type: dto({ why: text({ validate: 'emial' }) }) }, /unknown rule "emial"/],
  ]) {
    await t.rejects(
      serve(() => {}, { refusal }),
      { message },
    )
  }
})

const inPortuguese = ({ rule }, { request }) =>
  request.headers['accept-language'] === 'pt' ? `falha ${rule}` : undefined

t.test("the app's error handler gets the status and the words, and its answer stands", async (t) => {
  const app = await serve(
    (app) => {
      app.setErrorHandler((error, _request, reply) =>
        reply
          .code(418)
          .send([isValidationError(error), error instanceof ValidationError, error.statusCode, error.message]),
      )
      app.post(
        '/',
        { schema: { body, querystring: { type: 'object', properties: { n: { type: 'integer' } } } } },
        throwTaken,
      )
    },
    { refusal: typed, message: inPortuguese },
  )
  for (const [url, { headers, payload }, expected] of [
    ['/', bad, [true, true, 422, 'body/email falha email']],
    ['/', good, [true, true, 422, 'body/email falha taken']],
    ['/?n=x', good, [false, false, 400, 'querystring/n must be integer']],
  ]) {
    const response = await app.inject({
      method: 'POST',
      url,
      payload,
      headers: { ...headers, 'accept-language': 'pt' },
    })
    t.strictSame(answerOf(response), [418, JSON_TYPE, expected])
  }
})

t.test('schemaErrorFormatter words a thrown error too, and its status outranks the option', async (t) => {
  for (const [own, statusCode] of [
    [{}, 422],
    [{ statusCode: 409 }, 409],
  ]) {
    const schemaErrorFormatter = ([{ keyword }]) => Object.assign(new Error(`broke ${keyword}`), own)
    for (const settings of [{ schemaErrorFormatter }, { serverOptions: { schemaErrorFormatter } }]) {
      const send = await route({ body }, { options: { refusal: { status: 422 } }, answer: throwTaken, ...settings })
      t.has((await send(bad)).json(), { statusCode, message: 'broke email', errors: [invalid] })
      t.has((await send(good)).json(), { statusCode, message: 'broke taken', errors: [taken] })
    }
  }
})

t.test('with attachValidation, the handler may throw the refusal', async (t) => {
  const answer = (_, _reply, request) => passOn(request.validationError)
  const send = await route({ body }, { options: { refusal: typed }, attachValidation: true, answer })
  t.strictSame(answerOf(await send(bad)), asFaults(422))
})

const unlessRefused = async (_request, reply) => void (reply.statusCode < 400 && throwTaken())
const hookedOn = (name) => (app) => app.addHook(name, unlessRefused)
const HOOKS = ['onRequest', 'preParsing', 'preValidation', 'preHandler', 'preSerialization', 'onSend']
const failing = async () => passOn(new Error('duplicate key'))

for (const [place, prepare, handler = async () => ({})] of [
  ...HOOKS.map((name) => [name, hookedOn(name)]),
  ['a handler', () => {}, throwTaken],
  ['an async handler', () => {}, async () => throwTaken()],
  ['reply.send', () => {}, (_request, reply) => void reply.send(new ValidationError([taken]))],
  ['an error handler', (app) => app.setErrorHandler(throwTaken), failing],
  ['an async error handler', (app) => app.setErrorHandler(async () => throwTaken()), failing],
]) {
  t.test(`a ValidationError from ${place} is answered as any refusal`, async (t) => {
    for (const [name, options, expected] of [FORMATS[0], FORMATS[2], FORMATS[4]]) {
      const app = await serve((app) => {
        prepare(app)
        app.post('/request', { schema: { body } }, handler)
        app.post('/response', { schema: { response: { 200: body } } }, handler)
      }, options)
      for (const url of ['/request', '/response']) {
        t.strictSame(answerOf(await app.inject({ method: 'POST', url, ...good })), expected(taken), `${name} ${url}`)
      }
    }
  })
}

t.test('one error may be thrown at many requests, and in many apps', async (t) => {
  const TAKEN = Object.freeze(new ValidationError([taken]))
  const settings = { answer: throwing(TAKEN), onError: () => new Promise(setImmediate) }
  const send = await route({ body }, { options: { refusal: { status: 422 }, message: inPortuguese }, ...settings })
  const speaking = (language) => send({ ...good, headers: { ...good.headers, 'accept-language': language } })
  t.strictSame((await Promise.all(['pt', 'en'].map(speaking))).map(answerOf), [
    inFastifys(422, { ...taken, message: 'falha taken' }),
    inFastifys(422, taken),
  ])
  t.strictSame(answerOf(await (await route({ body }, settings))(good)), inFastifys(400, taken))
})

t.test('a subclass keeps its class, stack, status and properties', async (t) => {
  class Conflict extends ValidationError {
    statusCode = 409
    code = 'CONFLICT'
    table = 'users'
  }
  const thrown = new Conflict([taken])
  const errorHandler = (error) => [error instanceof Conflict, error.stack, error.statusCode, error.code, error.table]
  const send = await route({ body }, { options: { refusal: typed }, answer: throwing(thrown), errorHandler })
  t.strictSame((await send(good)).json(), [true, thrown.stack, 409, 'CONFLICT', 'users'])
  t.notOk(new ValidationError([taken]) instanceof Conflict)
})

t.test('a message option that throws on a thrown error is a 500', async (t) => {
  const options = { refusal: typed, message: throwing(new Error('no translation')) }
  const send = await route({ body }, { options, answer: throwTaken })
  t.has((await send(good)).json(), { statusCode: 500, message: 'no translation' })
})

t.test('ValidationError takes only entries, and only their own keys', async (t) => {
  for (const errors of [
    undefined,
    'taken',
    taken,
    [],
    [null],
    [{ ...taken, in: 'form' }],
    [{ ...taken, path: 'email' }],
  ]) {
    t.throws(() => new ValidationError(errors), { name: 'TypeError', message: /takes a list/ })
  }
  t.strictSame(new ValidationError([{ ...taken, param: 3, value: 'ana' }]).errors, [{ ...taken, param: '3' }])
  for (const other of [undefined, null, 'taken', new Error('taken'), { ...new ValidationError([taken]) }]) {
    t.equal(isValidationError(other), false)
  }
})

const short = (doc, tags) => text({ validate: 'max=1', doc, ...tags })
const Line = dto({ skuCode: short('a line', { json: 'sku/code' }) })
const variant = (name) => dto({ payKind: text({ json: 'pay_kind' }), ref: short(name) })
const Order = dto({
  _: { openapi: 'additionalProperties=false' },
  note: short('the note'),
  line: { type: Line },
  lines: { type: slice(Line) },
  byName: { type: map(Line), json: 'by_name' },
  tags: { type: '[]string', validate: 'dive,max=1', doc: 'the tags' },
  payBy: { type: union('Payment', 'pay_kind', { card: variant('a card'), bank: variant('a bank') }), json: 'pay_by' },
})
const Input = dto({
  shopId: short('the path', { schema: 'shop_id,location=path' }),
  note: short('the query'),
  ids: { type: '[]int', doc: 'the ids' },
  filter: { type: dto({ name: short('the filter') }), schema: 'filter,style=deepObject' },
  range: { type: dto({ from: short('the range') }) },
  key: short('the header', { schema: 'X-Key,location=header' }),
  session: short('the cookie', { schema: 'sid,location=cookie' }),
  order: { type: Order, body: 'structured', doc: 'the body' },
})
const namingFields = { message: (_entry, { field }) => (field ? `${field.name}: ${field.tags.doc}` : 'no field') }

t.test('message is told the field of each entry', async (t) => {
  const send = await route({ input: Input }, { url: '/:shop_id', options: namingFields })
  const line = { 'sku/code': 'xx' }
  for (const [request, expected] of [
    [{ payload: { note: 'xx' } }, 'note: the note'],
    [{ payload: { line } }, 'skuCode: a line'],
    [{ payload: { lines: [{}, line] } }, 'skuCode: a line'],
    [{ payload: { by_name: { 'a/b': line } } }, 'skuCode: a line'],
    [{ payload: { tags: ['xx'] } }, 'tags: the tags'],
    [{ payload: { pay_by: { pay_kind: 'card', ref: 'xx' } } }, 'ref: a card'],
    [{ payload: { pay_by: { pay_kind: 'bank', ref: 'xx' } } }, 'ref: a bank'],
    [{ payload: { pay_by: { pay_kind: 'cash' } } }, 'payKind: undefined'],
    [{ payload: { other: 1 } }, 'no field'],
    [json('{'), 'order: the body'],
    [{ url: '/xx' }, 'shopId: the path'],
    [{ url: '/1?note=xx' }, 'note: the query'],
    [{ url: '/1?ids=1&ids=x' }, 'ids: the ids'],
    [{ url: '/1?filter[name]=xx' }, 'name: the filter'],
    [{ url: '/1?from=xx' }, 'from: the range'],
    [{ headers: { 'x-key': 'xx' } }, 'key: the header'],
    [{ headers: { cookie: 'sid=xx' } }, 'session: the cookie'],
  ]) {
    const { errors } = (await send({ url: '/1', payload: {}, ...request })).json()
    t.strictSame(
      errors.map(({ message }) => message),
      [expected],
      JSON.stringify(request),
    )
  }
})

t.test('message is told the field of a thrown entry', async (t) => {
  const entries = [
    { ...taken, path: '/pay_by/ref' },
    { ...taken, in: 'header', path: '/x-KEY' },
    { ...taken, in: 'query', path: '/nothing' },
  ]
  const schema = { body: Order, headers: dto({ key: Input.fields.key }) }
  const send = await route(schema, { options: namingFields, answer: throwing(new ValidationError(entries)) })
  const { errors } = (await send(json({ pay_by: { pay_kind: 'bank' } }))).json()
  t.strictSame(
    errors.map(({ message }) => message),
    ['ref: a bank', 'key: the header', 'no field'],
  )
})
