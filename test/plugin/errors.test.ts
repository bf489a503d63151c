import { Ajv2020 } from 'ajv/dist/2020.js'
import t from 'tap'
import { dto } from '../../src/index.js'
import { documentOf } from '../support/document.js'
import { int, json, route, serve, text } from '../support/server.js'
import { warned } from '../support/warnings.js'

const body = dto('Card', {
  email: text({ validate: 'email' }),
  number: text({ json: 'card_number', requires: 'cvv' }),
  cvv: text(),
})
const querystring = dto({ size: int({ validate: 'min=3', default: '5' }) })
const bad = { url: '/?size=1', payload: { email: 'sesame', card_number: '1' } }
const errors = [
  { in: 'body', path: '/email', rule: 'email', message: 'must be a valid email address' },
  {
    in: 'body',
    path: '/cvv',
    rule: 'requires',
    param: 'card_number',
    message: 'is required when card_number is present',
  },
  { in: 'query', path: '/size', rule: 'min', param: '3', message: 'must be at least 3' },
]
const message =
  'body/email must be a valid email address, body/cvv is required when card_number is present, querystring/size must be at least 3'

t.test("a refusal is Fastify's 400, with every part's errors", async (t) => {
  const response = await (await route({ body, querystring }))(bad)
  t.strictSame(response.json(), { statusCode: 400, code: 'FST_ERR_VALIDATION', error: 'Bad Request', message, errors })
  t.equal(Number(response.headers['content-length']), response.rawPayload.length)
})

t.test('problemDetails answers as RFC 9457, and message rewords', async (t) => {
  const response = await (await route({ body, querystring }, { options: { problemDetails: true } }))(bad)
  t.match(response.headers['content-type'], /^application\/problem\+json/)
  t.strictSame(response.json(), { type: 'about:blank', title: 'Bad Request', status: 400, detail: message, errors })

  const options = { message: ({ rule, param }) => (rule === 'min' ? `au moins ${param}` : undefined) }
  t.match((await (await route({ body, querystring }, { options }))(bad)).json(), {
    message: /present, querystring\/size au moins 3$/,
  })
})

for (const problemDetails of [false, true]) {
  t.test(`the documented 400 is the one that is sent, problemDetails ${problemDetails}`, async (t) => {
    const schema = {
      body,
      headers: { type: 'object', required: ['key'], properties: { key: { type: 'string' } } },
      response: { 400: dto('Own', { why: text({ validate: 'required' }) }) },
    }
    const send = await route(schema, {
      options: { problemDetails },
      answer: (_, reply) => reply.code(400).send({ why: 'no' }),
    })
    const { paths, components } = await documentOf(send.app)
    await warned(t, [/does not fit the DTO of status 400/], async () => {
      for (const request of [bad, json('{'), { payload: {} }, { payload: {}, headers: { key: 'k' } }]) {
        const response = await send(request)
        const { schema } = paths['/'].post.responses[400].content[response.headers['content-type'].split(';')[0]]
        const describes = new Ajv2020({ strict: false }).compile({ ...schema, components })
        t.strictSame(
          [response.statusCode, describes(response.json()), describes({})],
          [400, true, false],
          response.body,
        )
      }
    })
  })
}

t.test("an error handler gets Fastify's fields and errors, and its answer stays its own", async (t) => {
  const errorHandler = ({ validation, validationContext, errors, code }, _request, reply) =>
    reply.send({ validation, validationContext, errors, code })
  const response = await (
    await route({ body, querystring }, { errorHandler, options: { problemDetails: true } })
  )({ ...bad, payload: {} })
  t.strictSame(response.json(), {
    validation: [
      { keyword: 'min', instancePath: '/size', schemaPath: '#', params: { param: '3' }, message: 'must be at least 3' },
    ],
    validationContext: 'querystring',
    errors: errors.slice(2),
    code: 'FST_ERR_VALIDATION',
  })
})

t.test('schemaErrorFormatter words the error, on the route or the server', async (t) => {
  const schemaErrorFormatter = (list, part) =>
    Object.assign(new Error(`${list.length} in ${part}`), { statusCode: 422 })
  for (const settings of [{ schemaErrorFormatter }, { serverOptions: { schemaErrorFormatter } }]) {
    t.has((await (await route({ body, querystring }, settings))(bad)).json(), {
      statusCode: 422,
      message: '3 in body',
      errors,
    })
  }
})

t.test('with attachValidation every part stays as it was sent', async (t) => {
  const answer = (_, _reply, request) => [request.validationError.errors.length, request.query, request.body]
  t.strictSame(
    (await (await route({ body, querystring }, { attachValidation: true, answer }))({ ...bad, url: '/' })).json(),
    [2, {}, bad.payload],
  )
})

t.test('with attachValidation a plain part does not replace the error', async (t) => {
  const answer = (_, _reply, request) => request.validationError.validationContext
  const send = await route(
    { body, querystring: { type: 'object', required: ['q'] } },
    { attachValidation: true, answer },
  )
  t.strictSame([(await send(bad)).body, (await send({ payload: {} })).body], ['body', 'querystring'])
})

t.test("a plain schema for the 400 shapes Fastify's format, but not problem details", async (t) => {
  const schema = { body, response: { '4xx': { type: 'object', properties: { error: { type: 'string' } } } } }
  t.strictSame((await (await route(schema))(bad)).json(), { error: 'Bad Request' })
  t.has((await (await route(schema, { options: { problemDetails: true } }))(bad)).json(), {
    status: 400,
    errors: errors.slice(0, 2),
  })
})

t.test('a message option that throws is a 500, also while the body is being read', async (t) => {
  const send = await route(
    { body },
    {
      options: {
        message: () => {
          throw new Error('no translation')
        },
      },
    },
  )
  for (const request of [bad, json('{')]) {
    t.has((await send(request)).json(), { statusCode: 500, message: 'no translation' })
  }
})

t.test('DTO parts are checked before plain ones, which fail as Fastify has it', async (t) => {
  const app = await serve((app) =>
    app.post('/', { schema: { body, querystring: { type: 'object', required: ['q'] } } }, async () => ({})),
  )
  t.equal((await app.inject({ method: 'POST', ...bad })).json().errors.length, 2)
  t.strictSame(Object.keys((await app.inject({ method: 'POST', url: '/', payload: {} })).json()), [
    'statusCode',
    'code',
    'error',
    'message',
  ])
})
