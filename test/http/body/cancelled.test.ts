import { once } from 'node:events'
import { request as http1 } from 'node:http'
import { connect } from 'node:http2'
import { PassThrough, Readable } from 'node:stream'
import { text as readText } from 'node:stream/consumers'
import t from 'tap'
import { dto, lines, ptr } from '../../../src/index.js'
import { serve, text } from '../../support/server.js'

const Note = dto('Note', { note: text({ default: 'none' }) })
const taking = (type, body = ptr(Note)) => ({ body, consumes: [type] })
const raw = (type) => ({ input: dto({ data: { type, body: 'file,required=false' } }) })
const PART = '--b\r\nContent-Disposition: form-data; name="note"\r\n\r\na\r\n--b--'

/** What is sent would pass for a whole body. */
const BODIES = [
  ['application/json', '{}', taking('application/json')],
  ['application/xml', '<a/>', taking('application/xml')],
  ['application/x-www-form-urlencoded', 'note=a', taking('application/x-www-form-urlencoded', Note)],
  ['multipart/form-data; boundary=b', PART, taking('multipart/form-data', Note)],
  ['application/jsonl', '{}\n', { body: lines(Note) }],
  ['image/png', 'a', raw('[]byte')],
  ['image/png', 'a', raw('stream')],
  ['', 'a', raw('[]byte')],
  ['own/text', 'a', taking('own/text')],
  ['own/stream', 'a', taking('own/stream')],
  ['own/rows', 'a', taking('own/rows', lines(Note))],
]

async function* rowsOf(payload) {
  for await (const chunk of payload) yield Buffer.from(`{"note":"${chunk}"}\n`)
}

for (const http2 of [true, false]) {
  t.test(`a body whose client leaves is never taken for a whole one, on HTTP/${http2 ? 2 : 1}`, async (t) => {
    const saved = []
    let arrive
    const declare = (app) => {
      app.addContentTypeParser('own/text', { parseAs: 'string' }, async (_request, note) => ({ note }))
      app.addContentTypeParser('own/stream', async (_request, payload) => ({ note: await readText(payload) }))
      app.addContentTypeParser('own/rows', async (_request, payload) => Readable.from(rowsOf(payload)))
      app.addHook('onRequest', async ({ raw, query }) => {
        const left = new Promise((resolve) => raw.on('close', resolve))
        arrive({ left })
        if (query.when === 'before') await left.then(() => new Promise(setImmediate))
      })
      app.addHook('preParsing', async ({ query }, _reply, payload) =>
        query.piped === 'true' ? payload.pipe(new PassThrough()) : payload,
      )
      for (const [index, [type, , schema]] of BODIES.entries()) {
        app.put(`/${index}`, { schema }, async ({ body, input, url }) => {
          const value = input ? input.data : body
          if (value?.[Symbol.asyncIterator]) await Readable.from(value).toArray()
          return saved.push(`${type} ${url}`)
        })
      }
    }
    const app = await serve(declare, {}, { http2 })
    const origin = await app.listen({ host: '127.0.0.1', port: 0 })
    t.teardown(() => app.close())

    async function leave(path, headers, sent) {
      const arrived = new Promise((resolve) => (arrive = resolve))
      const session = http2 ? connect(origin).on('error', () => {}) : undefined
      const request = session
        ? session.request({ ':method': 'PUT', ':path': path, ...headers })
        : http1(origin + path, { method: 'PUT', headers, agent: false })
      request.on('error', () => {}).write(sent)
      const { left } = await arrived
      if (session) await new Promise((resolve) => session.ping(resolve))
      ;(session ?? request).destroy()
      await Promise.all([left, session && once(session, 'close')])
    }

    for (const [index, [type, sent]] of BODIES.entries()) {
      for (const query of ['when=before', 'when=during', 'when=before&piped=true', 'when=during&piped=true']) {
        for (const length of [{}, { 'content-length': '500' }]) {
          await leave(`/${index}?${query}`, { ...(type && { 'content-type': type }), ...length }, sent)
        }
      }
    }
    await leave('/0?when=before', {}, '{}')
    t.strictSame(saved, [])
  })
}
