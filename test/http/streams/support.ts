// Servers on real sockets, and one client for both protocols.
import { once } from 'node:events'
import http from 'node:http'
import http2 from 'node:http2'
import { dto } from '../../../src/index.js'
import { int, serve, text } from '../../support/server.js'

export const PROTOCOLS = ['HTTP/1.1', 'HTTP/2']

export const Row = dto('Row', {
  rowId: int({ json: 'row_id', validate: 'required' }),
  note: text({ validate: 'max=2000' }),
  pin: text({ openapi: 'writeOnly' }),
})

export const ROWS = [
  { rowId: 1, pin: 'secret' },
  { rowId: 2, note: 'a\nb' },
]
export const LINES = '{"row_id":1}\n{"row_id":2,"note":"a\\nb"}\n'
export const FAILED = 'event: error\ndata: {"message":"the stream has failed"}\n\n'

export const turn = () => new Promise(setImmediate)

/** A promise that the test resolves, with `open`. */
export function gate() {
  let open
  const promise = new Promise((resolve) => (open = resolve))
  return Object.assign(promise, { open })
}

export async function* from(items) {
  yield* items
}

/** A source that gives these items and then waits for ever. */
export function silentAfter(...items) {
  const [waiting, closed] = [gate(), gate()]
  const iterator = {
    next: async () => (items.length > 0 ? { value: items.shift() } : new Promise(() => waiting.open())),
    return: async () => (closed.open(), { done: true }),
  }
  return { waiting, closed, [Symbol.asyncIterator]: () => iterator }
}

/** Rows without end. `stalled` resolves once none has been asked for in many turns. */
export function endless() {
  const state = { made: 0, closed: gate(), rows, stalled }
  async function* rows() {
    try {
      while (state.made < 200_000) yield { rowId: ++state.made, note: 'x'.repeat(1000) }
    } finally {
      state.closed.open()
    }
  }
  async function stalled() {
    for (let quiet = 0, before; quiet < 200; await turn()) {
      quiet = state.made === before ? quiet + 1 : 0
      before = state.made
    }
  }
  return state
}

/** An app whose `logged` has the messages of the errors in its log. It closes with the test. */
export async function logging(t, declare, options = {}, serverOptions = {}) {
  const logged = []
  const stream = { write: (line) => logged.push(JSON.parse(line).err?.message ?? JSON.parse(line).msg) }
  const app = await serve(declare, options, { logger: { level: 'warn', stream }, ...serverOptions })
  t.teardown(() => app.close())
  return Object.assign(app, { logged })
}

export const giving =
  (type, handler, more = {}) =>
  (app) =>
    app.get('/', { schema: { response: { 200: type }, ...more } }, handler)

export async function textOf(stream) {
  let body = ''
  // An HTTP/2 stream may still be sending its request.
  for await (const chunk of stream.setEncoding('utf8').iterator({ destroyOnReturn: false })) body += chunk
  return body
}

/** Over HTTP/1.1, all requests share one connection, so that a stalled one shows. */
export async function listening(t, protocol, declare, options = {}) {
  const isHttp2 = protocol === 'HTTP/2'
  const app = await logging(t, declare, options, isHttp2 ? { http2: true } : {})
  const sockets = new Set()
  app.server.on('connection', (socket) => sockets.add(socket))
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const client = isHttp2 ? http2.connect(url).on('error', () => {}) : new http.Agent({ keepAlive: true, maxSockets: 1 })
  // Teardowns run last to first.
  t.teardown(() => [client, ...sockets].forEach((each) => each.destroy()))

  /** The caller ends `request`, unless the method has no body. */
  function open({ method = 'GET', path = '/', headers = {} } = {}) {
    const aborter = new AbortController()
    const { signal } = aborter
    const request = isHttp2
      ? client.request({ ':method': method, ':path': path, ...headers }, { signal })
      : http.request(url + path, { method, headers, agent: client, signal })
    request.on('error', () => {})
    if (method !== 'POST') request.end()
    const response = once(request, 'response').then(([head]) =>
      isHttp2
        ? { status: head[':status'], headers: head, stream: request }
        : { status: head.statusCode, headers: head.headers, stream: head.on('error', () => {}) },
    )
    response.catch(() => {})
    async function whole() {
      const { stream, ...head } = await response
      return { ...head, body: await textOf(stream) }
    }
    return { request, response, whole, hangUp: () => aborter.abort() }
  }
  return { app, url, client, open, get: (request) => open(request).whole() }
}

/** The next chunk that arrives, as text. */
export async function nextText(stream) {
  for (;;) {
    const chunk = stream.read()
    if (chunk !== null) return String(chunk)
    await once(stream, 'readable')
  }
}
