// Over a real socket, with fetch and FormData as the client.
import { EventEmitter, once } from 'node:events'
import { connect } from 'node:net'
import fastifyMultipart from '@fastify/multipart'
import t from 'tap'
import { dto, slice } from '../../../src/index.js'
import { int, serve, text } from '../../support/server.js'

const Upload = dto('Upload', {
  title: text({ json: '標題' }),
  pages: { type: '[]int' },
  lines: { type: slice(dto({ n: int() })) },
  scan: { type: 'file', validate: 'required,max=8' },
  extras: { type: '[]file', validate: 'max=2,dive,min=1' },
  key: { type: '[]byte' },
})

async function start(t) {
  const events = new EventEmitter()
  const describe = async (file) => [file.name, file.type, await file.text()]
  const app = await serve(
    async (app) => {
      await app.register(fastifyMultipart)
      app.addHook(
        'onError',
        async (request, _reply, error) => void events.emit('failed', request.url, error.statusCode),
      )
      app.post(
        '/form',
        { schema: { input: dto({ form: { type: Upload, body: 'multipart' } }) } },
        async ({ input: { form } }) => ({
          ...form,
          scan: await describe(form.scan),
          extras: form.extras && (await Promise.all(form.extras.map(describe))),
          key: form.key?.toString(),
        }),
      )
      app.post(
        '/bytes',
        { schema: { input: dto({ data: { type: '[]byte', body: 'file' } }), consumes: ['image/*'] } },
        async ({ input }) => [...input.data],
      )
      app.post(
        '/stream',
        { schema: { input: dto({ n: int(), data: { type: 'stream', body: 'file' } }) } },
        async ({ input }) => {
          let size = 0
          for await (const chunk of input.data) events.emit('chunk', (size += chunk.length))
          return size
        },
      )
      app.post('/theirs', async (request) => (await request.file()).filename)
    },
    {},
    { bodyLimit: 200_000, forceCloseConnections: true },
  )
  const address = await app.listen({ port: 0, host: '127.0.0.1' })
  t.teardown(() => app.close())
  const post = (path, body, headers) => fetch(address + path, { method: 'POST', body, headers, duplex: 'half' })
  return { post, events, port: app.server.address().port }
}

function formOf(...parts) {
  const form = new FormData()
  for (const part of parts) form.append(...part)
  return form
}

const faultsOf = async (response) => (await response.json()).errors.map(({ path, rule }) => `${path} ${rule}`)

t.test('text parts and files in any script arrive intact', async (t) => {
  const { post } = await start(t)
  const response = await post(
    '/form',
    formOf(
      ['標題', 'Привет\r\n😀 \ufffd'],
      ['pages', '1'],
      ['pages', '2'],
      ['lines', '{"n":1}'],
      ['lines', new Blob(['{"n":2}'], { type: 'application/json' })],
      ['scan', new File(['hello'], '履歴書 "100%".txt', { type: 'text/plain' })],
      ['extras', new File(['x'], 'a.bin')],
      ['key', new Blob(['raw'])],
    ),
  )
  t.strictSame(await response.json(), {
    title: 'Привет\r\n😀 \ufffd',
    pages: [1, 2],
    lines: [{ n: 1 }, { n: 2 }],
    scan: ['履歴書 "100%".txt', 'text/plain', 'hello'],
    extras: [['a.bin', 'application/octet-stream', 'x']],
    key: 'raw',
  })
  t.equal(await (await post('/theirs', formOf(['any', new File(['x'], 'theirs.txt')]))).text(), 'theirs.txt')
})

t.test('parts are checked like any field', async (t) => {
  const { post } = await start(t)
  const file = (content, name = 'f') => new File([content], name)
  t.strictSame(
    await faultsOf(await post('/form', formOf(['標題', file('x')], ['scan', file('123456789')], ['extras', file('')]))),
    ['/標題 type', '/scan max', '/extras/0 min'],
  )
  t.strictSame(await faultsOf(await post('/form', formOf(['scan', 'a long text']))), ['/scan max'])
  t.strictSame(await faultsOf(await post('/form', formOf(['scan', file('a')], ['scan', file('b')]))), ['/scan type'])
  t.strictSame(await faultsOf(await post('/form', formOf(['scan', file('', '')]))), ['/scan required'])
})

t.test('a broken multipart body is a 400, a wrong type a 415, too much a 413', async (t) => {
  const { post } = await start(t)
  const headers = { 'content-type': 'multipart/form-data; boundary=b' }
  const filePart = '--b\r\nContent-Disposition: form-data; name="scan"; filename="f"\r\n\r\nab'
  for (const body of [filePart, `${filePart}\r\n--b`, `${filePart}\r\n--b\r\nContent-Dispo`, 'no parts']) {
    t.match(await (await post('/form', body, headers)).json(), {
      statusCode: 400,
      message: /whole multipart|headers cannot be read/,
    })
  }
  t.equal((await post('/form', `${filePart}\r\n--b--`, { 'content-type': 'multipart/form-data' })).status, 400)
  const latin1 = Buffer.concat([
    Buffer.from(`${filePart}\r\n--b\r\nContent-Disposition: form-data; name="標題"\r\n\r\n`),
    Buffer.from('J\xf6rg\r\n--b--', 'latin1'),
  ])
  t.match(await (await post('/form', latin1, headers)).json(), { message: /not valid UTF-8/ })
  t.equal((await post('/form', '{}', { 'content-type': 'application/json' })).status, 415)
  t.equal((await post('/form', formOf(['scan', new Blob([Buffer.alloc(200_001)])]))).status, 413)
})

t.test('consumes narrows the types of a raw file', async (t) => {
  const { post } = await start(t)
  t.strictSame(await (await post('/bytes', Buffer.of(0, 255), { 'content-type': 'image/png' })).json(), [0, 255])
  t.equal((await post('/bytes', 'a', { 'content-type': 'text/plain' })).status, 415)
})

t.test('a stream reaches the handler chunk by chunk, and ends at bodyLimit', async (t) => {
  const { post, events } = await start(t)
  // Each chunk waits until the handler has had the one before, which a buffering server would never allow.
  async function* chunks(count) {
    for (let sent = 1; sent <= count; sent++) {
      const arrived = once(events, 'chunk')
      yield Buffer.alloc(1000)
      await Promise.race([arrived, once(events, 'failed')])
    }
  }
  events.setMaxListeners(0)
  t.equal(await (await post('/stream', chunks(3))).text(), '3000')
  t.equal((await post('/stream', chunks(201))).status, 413)
  t.strictSame(await faultsOf(await post('/stream', chunks(0))), [' required'])
})

t.test('a refused stream is discarded, and its connection serves the next request', async (t) => {
  const { port } = await start(t)
  const socket = connect(port, '127.0.0.1')
  const head = (path, size, last = '') => `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Length: ${size}\r\n${last}\r\n`
  socket.write(head('/stream?n=x', 190_000) + 'x'.repeat(190_000) + head('/stream', 1, 'Connection: close\r\n') + 'x')
  t.strictSame((await socket.toArray()).join('').match(/HTTP\/1.1 \d+/g), ['HTTP/1.1 400', 'HTTP/1.1 200'])
})

t.test('a client that hangs up ends its request with a 400, and the server goes on', async (t) => {
  const { post, events, port } = await start(t)
  for (const [path, type] of [
    ['/form', 'multipart/form-data; boundary=b'],
    ['/bytes', 'image/png'],
    ['/stream', 'image/png'],
  ]) {
    const socket = connect(port, '127.0.0.1')
    socket.write(
      `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: 1000\r\nExpect: 100-continue\r\n\r\n`,
    )
    await once(socket, 'data')
    socket.write('--b\r\n', () => socket.destroy())
    t.strictSame(await once(events, 'failed'), [path, 400])
  }
  t.equal(await (await post('/stream', 'ok')).text(), '2')
})
