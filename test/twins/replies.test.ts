import { Readable } from 'node:stream'
import { PLAIN, bad, failure, good, posts, row, sent, twins } from './twins.js'

const whole = ({ statusCode, body }) => `${statusCode} ${body}`
const answer = (response, handler, more = {}) => posts({ schema: { response }, handler, read: whole, ...more }, {})
const thrower = (error) => async () => Promise.reject(error)
const under = (type, schema) => ({ content: { [type]: { schema } } })

twins([
  ...[
    ['serialize', (reply) => reply.code(201).serialize(row)],
    ['serializeInput by status', (reply) => reply.serializeInput(row, 201)],
    ['serializeInput by status and type', (reply) => reply.serializeInput(row, '202', 'application/v1+json')],
    ['serializeInput by schema', (reply, Member) => reply.serializeInput(row, Member)],
    ['serializeInput by a plain schema', (reply) => reply.serializeInput(row, { $ref: 'shared#' })],
    ['getSerializationFunction', (reply) => reply.getSerializationFunction(201)(row)],
    ['compileSerializationSchema', (reply, Member) => reply.compileSerializationSchema(Member)(row)],
  ].map(([method, call]) => [
    `reply.${method}`,
    [sent],
    ({ Member }) => {
      const schema = { response: { 201: Member, 202: under('application/v1+json', Member) } }
      const setUp = (app) => app.addSchema({ $id: 'shared', ...PLAIN.Member })
      return posts(
        {
          schema,
          setUp,
          handler: async (_request, reply) => reply.code(201).type('application/json').send(call(reply, Member)),
        },
        {},
      )
    },
  ]),
  [
    'request.validateInput and getValidationFunction',
    ['[true,false,true,false,false,false,"/name",true]'],
    ({ Member, Paging, Key }) => {
      async function handler(request) {
        const validate = request.getValidationFunction('body')
        return [
          request.validateInput({ name: 'ana' }, 'body'),
          request.validateInput({ name: 'a' }, 'body'),
          request.validateInput({ size: '2' }, 'query'),
          request.validateInput({}, 'headers'),
          request.validateInput({ name: 'a' }, Member),
          validate({ name: 'a' }),
          validate.errors[0].instancePath,
          request.validateInput(1, { type: 'integer' }),
        ]
      }
      const schema = { body: Member, querystring: Paging, headers: Key }
      return posts({ schema, handler }, { ...good, headers: { key: 'k' } })
    },
  ],
  [
    'a plain status beside it, with a shared schema',
    [`201 ${sent}`],
    ({ Member }) =>
      answer({ 200: Member, 201: { $ref: 'shared#' } }, (_request, reply) => reply.code(201).send(row), {
        setUp: (app) => app.addSchema({ $id: 'shared', ...PLAIN.Member }),
      }),
  ],
  [
    'a plain media type beside it',
    ['200 {"hash":"PRIVATE"}'],
    ({ Member }) => {
      const hash = { schema: { type: 'object', properties: { hash: { type: 'string' } } } }
      const content = { 'application/json': { schema: Member }, 'application/v2+json': hash }
      return answer({ 200: { content } }, (_request, reply) => reply.type('application/v2+json').send(row))
    },
  ],
  ...[
    ['the scope', (compiler) => ({ setUp: (app) => void app.setSerializerCompiler(compiler) })],
    ['the route', (serializerCompiler) => ({ serializerCompiler })],
  ].map(([owner, install]) => [
    `a serializer compiler of ${owner} gets the plain status`,
    ['201 own'],
    ({ Member }) =>
      answer(
        { 200: Member, 201: {} },
        (_request, reply) => reply.code(201).send(row),
        install(() => () => 'own'),
      ),
  ]),
  ...[
    ['a labelled string', (reply) => reply.type('text/plain').send('raw'), '200 raw'],
    ['a labelled stream', (reply) => reply.type('text/plain').send(Readable.from(['raw'])), '200 raw'],
    ['a Response', () => new Response('raw', { status: 202 }), '202 raw'],
    ['an error status without a schema', (reply) => reply.code(404).send({ a: 1 }), '404 {"a":1}'],
    ['no content', (reply) => reply.code(204).send(), '204 '],
    ['a redirect', (reply) => reply.redirect('/there'), '302 '],
    ['a hijacked reply', (reply) => void reply.hijack().raw.end('raw'), '200 raw'],
    [
      'a string under its own serializer',
      (reply) =>
        reply
          .type('a/b')
          .serializer((s) => `<${s}>`)
          .send('x'),
      '200 <x>',
    ],
  ].map(([what, send, expected]) => [
    `the handler sends ${what}`,
    [expected],
    ({ Member }) =>
      posts(
        { schema: { body: Member, response: { 200: Member } }, handler: (_, reply) => send(reply), read: whole },
        good,
      ),
  ]),
  [
    'callNotFound',
    ['404 {"lost":true}'],
    ({ Member }) =>
      answer({ default: Member }, (_request, reply) => reply.callNotFound(), {
        setUp: (app) => void app.setNotFoundHandler((_request, reply) => reply.code(404).send({ lost: true })),
      }),
  ],
  ...[409, '4xx', 'default'].map((status) => [
    `a thrown error goes through the schema under ${status}`,
    ['409 {"statusCode":409,"retry_in":3}'],
    ({ Brief }) => answer({ [status]: Brief }, thrower(failure(409, { retry_in: 3 }))),
  ]),
  [
    'a thrown error goes through the schema under content',
    ['500 {"statusCode":500}'],
    ({ Brief }) => answer({ 500: under('application/json', Brief) }, thrower(new Error('PRIVATE'))),
  ],
  [
    'an error from an onRequest hook does too',
    ['401 {"statusCode":401}'],
    ({ Brief }) =>
      answer({ 401: Brief }, async () => row, { setUp: (app) => app.addHook('onRequest', thrower(failure(401))) }),
  ],
  [
    "an error without a schema has Fastify's body",
    ['409 {"statusCode":409,"code":"7","error":"Conflict","message":"PRIVATE"}'],
    ({ Member }) => posts({ schema: { body: Member }, handler: thrower(failure(409, { code: 7 })), read: whole }, good),
  ],
  ...[
    ['sends a value', (_error, _request, reply) => reply.code(409).send(row)],
    ['serializes a value', (_error, _request, reply) => reply.code(409).send(reply.serialize(row))],
  ].map(([what, errorHandler]) => [
    `an error handler ${what}`,
    [`409 ${sent}`, `409 ${sent}`],
    ({ Member }) => {
      const schema = { body: Member, response: { 409: Member } }
      return posts({ schema, errorHandler, handler: thrower(failure(500)), read: whole }, good, bad)
    },
  ]),
  [
    'a thrown value that is no Error',
    ['404 {"statusCode":404}'],
    ({ Member }) => posts({ schema: { body: Member }, handler: thrower({ statusCode: 404 }), read: whole }, good),
  ],
  [
    'a refusal is logged once, and so is another error',
    [
      [30, 'FST_ERR_VALIDATION'],
      [50, 'OTHER'],
    ],
    async ({ Member }) => {
      const lines = []
      const server = { logger: { stream: { write: (line) => lines.push(JSON.parse(line)) } } }
      await posts({ schema: { body: Member }, server, handler: thrower(failure(500, { code: 'OTHER' })) }, bad, good)
      return lines.filter(({ err }) => err).map(({ level, err }) => [level, err.code])
    },
  ],
  [
    'an onSend hook throws on a refusal',
    [true],
    ({ Member }) =>
      posts(
        { schema: { body: Member }, onSend: thrower(new Error('unsent')), read: ({ body }) => body.includes('unsent') },
        bad,
      ),
  ],
  [
    'a value that does not fit is a 500, through the schema for that',
    ['500 {"statusCode":500}'],
    ({ Member, Brief }) => answer({ 200: Member, 500: Brief }, async () => ({})),
  ],
])
