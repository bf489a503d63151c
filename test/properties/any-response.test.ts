import assert from 'node:assert/strict'
import { Agent, get } from 'node:http'
import { inspect } from 'node:util'
import t from 'tap'
import { TagError } from '../../src/index.js'
import { inVersion } from '../support/document.js'
import { serve } from '../support/server.js'
import { mayWarn } from '../support/warnings.js'
import { check, draw, seeds } from './check.js'
import {
  BYTES,
  FORMATS,
  NOTHING,
  PRIVATE,
  PUBLIC,
  THROWN,
  Taken,
  VALUES,
  repliesOf,
  routes,
} from './generators/replies.js'
import { judgeOf } from './judge.js'

const ERROR_HANDLERS = {
  none: undefined,
  'passes on': (error, _request, reply) => reply.send(error),
  answers: (_error, _request, reply) => reply.code(503).send({ sorry: true }),
  'falls back on a row': (_error, _request, reply) => reply.code(200).send(VALUES.row()),
}
const APPS = Object.keys(ERROR_HANDLERS).flatMap((errorHandler) =>
  [false, true].map((replySerializer) => ({ errorHandler, replySerializer })),
)

const isJson = (type) => /json/.test(type)
const stringify = (data) => JSON.stringify(data)

/** Does to the reply what was drawn, and gives the value to send. */
function prepare({ status, label, serializer, value }, reply) {
  if (status) reply.code(status)
  if (label) reply.type(label)
  if (serializer) reply.serializer(stringify)
  if (value in THROWN) throw VALUES[value]()
  return VALUES[value]()
}

function optionsOf({ successes, failures, produces }, replies) {
  const drawnFor = (request) => replies[request.query.reply]
  const hook = (name) => (request, reply, done) => {
    if (drawnFor(request).from === name) reply.send(prepare(drawnFor(request), reply))
    else done()
  }
  const statuses = Object.entries({ ...successes, ...failures }).map(([status, format]) => [status, FORMATS[format]])
  const start = new Error('for the error handler')
  return {
    schema: { response: Object.fromEntries(statuses), errors: [Taken], ...(produces && { produces }) },
    onRequest: hook('onRequest'),
    preHandler: hook('preHandler'),
    async handler(request, reply) {
      const drawn = drawnFor(request)
      if (drawn.from === 'errorHandler') throw start
      return drawn.from === 'send' ? reply.send(prepare(drawn, reply)) : prepare(drawn, reply)
    },
    errorHandler: replies.some(({ from }) => from === 'errorHandler')
      ? (error, request, reply) => void reply.send(error === start ? prepare(drawnFor(request), reply) : error)
      : undefined,
  }
}

/** Over a socket, since `inject` does not show what arrived before a stream was cut. */
const ask = (url, agent) =>
  new Promise((resolve, reject) => {
    const answer = { status: undefined, type: undefined, body: '', isCut: true }
    const request = get(url, { agent, timeout: 20_000 }, (response) => {
      answer.status = response.statusCode
      answer.type = response.headers['content-type']?.split(';')[0]
      answer.headers = response.headers
      response.on('data', (chunk) => (answer.body += chunk))
      response.on('close', () => resolve({ ...answer, isCut: !response.complete }))
    })
    request.on('timeout', () => (reject(new Error('the request does not end')), request.destroy()))
    request.on('error', () => resolve(answer))
  })

/** The JSON values in a body. Of a cut one, the whole lines. */
function itemsIn({ body }, documentedType) {
  if (documentedType !== 'text/event-stream') {
    return body
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line))
  }
  return body
    .split('\n\n')
    .filter((event) => /^data: /m.test(event) && !/^event: error$/m.test(event))
    .map((event) => JSON.parse(/^data: (.*)$/m.exec(event)[1]))
}

/** Asserts that the document allows the body under this media type, and names the kind of body. */
function judgeBody(answer, type, { schema, itemSchema }, judge) {
  if (itemSchema) {
    const data =
      type === 'text/event-stream'
        ? (itemSchema.oneOf ?? itemSchema.anyOf)[0].properties.data.contentSchema
        : itemSchema
    for (const item of itemsIn(answer, type)) assert.equal(judge(data).objection(item), undefined)
    if (type === 'text/event-stream') return answer.body.includes('event: error') ? 'events that fail' : 'events'
    return answer.isCut ? 'cut lines' : 'lines'
  }
  if (schema?.format === 'binary' || schema?.contentMediaType) return assert.equal(answer.body, PUBLIC) ?? 'file'
  if (answer.isCut) return assert.equal(schema.type, 'array') ?? 'cut list'
  const value = JSON.parse(answer.body)
  assert.equal(judge(schema).objection(value), undefined)
  return Array.isArray(value) ? 'list' : 'object'
}

/** Asserts the properties of one answer, and names its outcome. */
function judgeAnswer(drawn, answer, responses, judge) {
  const { status, type, body } = answer
  const whole = JSON.stringify(answer)
  if (status === undefined) return assert.match(drawn.value, /stream|generator|rows/, 'no answer') ?? 'cut at once'
  if (status === 500) {
    // That is the app's own error, whose fields go through a `default` DTO.
    const hidden = drawn.value === 'error with a success status' ? [PRIVATE] : [PRIVATE, PUBLIC]
    assert.ok(!hidden.some((text) => whole.includes(text)), 'a 500 repeats data')
    return /declare/.test(body) ? '500 for the status' : '500'
  }
  if (status >= 300) return `${status}`

  const documented = responses[status] ?? responses['2XX'] ?? responses.default
  const content = documented?.content ?? {}
  if (drawn.value in BYTES && (body === '' || body.includes(PRIVATE))) {
    if (drawn.label || drawn.value === 'Response with a type') return 'bytes that the app labelled'
    if (type in content && !isJson(type)) return 'bytes of a declared type'
  }
  assert.ok(!whole.includes(PRIVATE), 'a private field went out')
  if (status === 204 || (drawn.value in NOTHING && body === '')) return 'no body'

  assert.ok(documented, 'the status is not in the document')
  // The app may name a type that the document lacks, and a File brings its own. The body must still fit.
  // As in Fastify, what `reply.serializer` writes has only the type that the app gives it.
  const isOwnType = type
    ? type === drawn.label || (drawn.value === 'held File' && type === 'image/png')
    : drawn.serializer
  assert.ok(type in content || isOwnType, 'the media type is not in the document')
  const judgedAs = type in content ? type : (Object.keys(content).find(isJson) ?? Object.keys(content)[0])
  return judgeBody(answer, judgedAs, content[judgedAs], judge)
}

async function serveRoutes({ errorHandler, replySerializer }, all) {
  const served = []
  const app = await serve(
    (app) => {
      if (replySerializer) app.setReplySerializer(stringify)
      if (ERROR_HANDLERS[errorHandler]) app.setErrorHandler(ERROR_HANDLERS[errorHandler])
      for (const [index, { route, replies }] of all.entries()) {
        try {
          app.get(`/${index}`, optionsOf(route, replies))
          served.push({ route, replies, url: `/${index}` })
        } catch (error) {
          const isLinesAsCsv = Object.values(route.successes).includes('lines') && route.produces?.includes('text/csv')
          if (!(error instanceof TagError && isLinesAsCsv)) throw error
        }
      }
    },
    inVersion('3.2.0'),
    { forceCloseConnections: true },
  )
  return { app, served, origin: await app.listen({ host: '127.0.0.1', port: 0 }) }
}

t.test('whatever a route declares and sends, the answer fits the document and keeps private fields', async (t) => {
  const met = new Set()
  const agent = new Agent({ keepAlive: true })
  t.teardown(() => agent.destroy())

  async function tryApp(settings, seed) {
    const all = draw(routes, seed, 20).map((route, index) => ({
      route,
      // Half of the routes have no error handler of their own.
      replies: draw(repliesOf(route), seed + index, 16).filter(({ from }) => index % 2 || from !== 'errorHandler'),
    }))
    const { app, served, origin } = await serveRoutes(settings, all)
    try {
      const document = app.swagger()
      const judge = judgeOf(document, 'response')
      for (const { route, replies, url } of served) {
        for (const [index, drawn] of replies.entries()) {
          let answer
          try {
            answer = await ask(`${origin}${url}?reply=${index}`, agent)
            const outcome = judgeAnswer(drawn, answer, document.paths[url].get.responses, judge)
            met.add(outcome).add(`${outcome} from ${drawn.from}`)
            if (drawn.serializer || settings.replySerializer) met.add(`${outcome} with a serializer`)
            if (!drawn.status && answer.status === 201) met.add('the default status')
          } catch (error) {
            const story = inspect({ ...settings, ...route, drawn, answer }, { depth: null })
            throw new Error(`${error.message}\n${story}`, { cause: error })
          }
        }
      }
    } finally {
      await app.close()
    }
  }

  await mayWarn(t, /does not fit/, () =>
    check(1, seeds, async (seed) => {
      for (const [index, settings] of APPS.entries()) await tryApp(settings, seed + 100 * index)
    }),
  )

  const expected = [
    ...['object', 'list', 'lines', 'events', 'file', 'no body', 'cut lines', 'events that fail', 'the default status'],
    ...['bytes that the app labelled', 'bytes of a declared type', '404', '409', '500', '500 for the status', '503'],
    ...['return', 'send', 'onRequest', 'preHandler', 'errorHandler'].flatMap((from) => [
      `object from ${from}`,
      `500 from ${from}`,
    ]),
    ...['object with a serializer', '500 with a serializer'],
  ]
  t.strictSame(
    expected.filter((outcome) => !met.has(outcome)),
    [],
    'each kind of outcome was met',
  )
})
