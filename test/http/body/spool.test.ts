// Temporary files, over real sockets.
import { EventEmitter, once } from 'node:events'
import fs from 'node:fs'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setTimeout as pause } from 'node:timers/promises'
import t from 'tap'
import { dto, slice } from '../../../src/index.js'
import { route, serve, text } from '../../support/server.js'

const Form = dto({
  title: text({ validate: 'max=3' }),
  film: { type: 'file' },
  small: { type: '[]file', validate: 'dive,max=600000' },
  key: { type: '[]byte' },
  meta: { type: dto({ note: text() }) },
  rows: { type: slice(dto({ photo: { type: 'file' } })) },
})
const input = dto({ form: { type: Form, body: 'multipart,spool' } })

const TYPE = 'multipart/form-data; boundary=b'
const END = '\r\n--b--'
const HALF = 'x'.repeat(500_000)
const opening = (name) => `--b\r\nContent-Disposition: form-data; name="${name}"; filename="../../f"\r\n\r\n`
const head = (length, path = '/') =>
  `POST ${path} HTTP/1.1\r\nHost: a\r\nContent-Type: ${TYPE}\r\nContent-Length: ${length}\r\n\r\n`
const WHOLE = opening('film') + HALF + END

async function until(isSo) {
  for (const deadline = Date.now() + 5000; !isSo(); await pause(5)) {
    if (Date.now() > deadline) throw new Error(`never so: ${isSo}`)
  }
}

async function start(t, handler = async () => 'ok', { prepare = () => {}, ...serverOptions } = {}) {
  const [before, dir] = [process.env.TMPDIR, fs.mkdtempSync(join(tmpdir(), 'spool-test-'))]
  const [events, logged] = [new EventEmitter(), []]
  const stream = { write: (line) => logged.push(JSON.parse(line)) }
  const app = await serve(
    (app) => {
      prepare(app)
      app.addHook('onError', async (_request, _reply, error) => void events.emit('failed', error))
      app.post('/', { schema: { input } }, (request, reply) => handler(request.input.form, reply))
    },
    {},
    { bodyLimit: 3e6, forceCloseConnections: true, logger: { level: 'error', stream }, ...serverOptions },
  )
  const url = await app.listen({ port: 0, host: '127.0.0.1' })
  process.env.TMPDIR = dir
  t.teardown(async () => {
    await app.close()
    if (before === undefined) delete process.env.TMPDIR
    else process.env.TMPDIR = before
    fs.rmSync(dir, { recursive: true })
  })
  const left = () => fs.readdirSync(dir)
  return {
    app,
    url,
    dir,
    events,
    logged,
    left,
    files: () => left().flatMap((folder) => fs.readdirSync(join(dir, folder)).map((name) => join(dir, folder, name))),
    emptied: () => until(() => left().length === 0),
    post: (body) => fetch(url, { method: 'POST', body, headers: { 'content-type': TYPE }, duplex: 'half' }),
    socket: () => connect(app.server.address().port, '127.0.0.1').on('error', () => {}),
  }
}

t.test('the handler gets Files that only this user can read on the disk', async (t) => {
  const film = Buffer.from(Array.from({ length: 1e6 }, (_, at) => at % 251))
  const { url, files, emptied } = await start(t, async (form) => {
    t.ok(form.film instanceof File)
    t.strictSame([form.film.name, form.film.type, form.small[0].size], ['film.bin', 'a/b', 0])
    t.ok(film.equals(Buffer.from(await form.film.arrayBuffer())))
    t.strictSame([form.key.toString(), form.meta, await form.rows[0].photo.text()], ['raw', { note: 'n' }, 'p'])
    for (const path of files()) {
      t.match(path, /\d+$/)
      t.strictSame([fs.statSync(path).mode & 0o777, fs.statSync(join(path, '..')).mode & 0o777], [0o600, 0o700])
    }
    return files().length
  })
  const body = new FormData()
  body.append('film', new Blob([film], { type: 'a/b' }), '../film.bin')
  body.append('small', new Blob([]), 'empty')
  body.append('key', new Blob(['raw']))
  body.append('meta', new Blob(['{"note":"n"}']))
  body.append('rows[0].photo', new Blob(['p']))
  t.equal(await (await fetch(url, { method: 'POST', body })).text(), '2')
  await emptied()
})

t.test('a file may be sent back as a stream', async (t) => {
  const { post, emptied } = await start(t, async ({ film }) => Readable.fromWeb(film.stream()))
  t.ok((await (await post(WHOLE)).text()) === HALF)
  await emptied()
})

t.test('nothing is left after a refusal or a thrown error', async (t) => {
  const { app, post, emptied } = await start(t, () => Promise.reject(new Error('ours')))
  const title = `\r\n--b\r\nContent-Disposition: form-data; name=title\r\n\r\nlong`
  for (const [body, status] of [
    [WHOLE, 500],
    [opening('film') + HALF + title + END, 400],
    [opening('film') + HALF, 400],
    [opening('film') + HALF + '\r\n--b\r\nContent-Disposition: form-data; name=x\r\n\r\n'.repeat(10_001) + END, 413],
  ]) {
    t.equal((await post(body)).status, status)
    await emptied()
    const headers = { 'content-type': TYPE }
    t.equal((await app.inject({ method: 'POST', url: '/', headers, payload: body })).statusCode, status)
    await emptied()
  }
})

t.test('nothing is left past bodyLimit', async (t) => {
  const { post, events, emptied } = await start(t)
  const failed = once(events, 'failed')
  await post(Readable.from([opening('film'), ...Array(8).fill(HALF)].map((each) => Buffer.from(each)))).catch(() => {})
  t.equal((await failed)[0].statusCode, 413)
  await emptied()
})

t.test('a file leaves the disk as soon as it passes its max', async (t) => {
  const { socket, files } = await start(t)
  const client = socket()
  client.write(head(opening('small').length + 1e6 + END.length) + opening('small') + HALF)
  await until(() => files().length === 1)
  client.write(HALF)
  await until(() => files().length === 0)
  client.write(END)
  t.match(String(await once(client, 'data')), /^HTTP\/1.1 400[^]*"\/small\/0"[^]*"max"/)
})

t.test('nothing is left when the client hangs up', async (t) => {
  const stage = new EventEmitter()
  const { socket, left, emptied, logged } = await start(t, (_form, reply) => {
    stage.emit('handler', reply)
    return reply
  })
  for (const sent of [HALF, `${HALF}\r\n--b\r\nContent-Disp`, HALF + END]) {
    const client = socket()
    client.write(head(2e6) + opening('film') + sent)
    await until(() => left().length === 1)
    client.destroy()
    await emptied()
  }
  for (const answer of [() => {}, (reply) => reply.raw.write('a start')]) {
    const client = socket()
    client.write(head(WHOLE.length) + WHOLE)
    answer((await once(stage, 'handler'))[0])
    t.equal(left().length, 1)
    client.destroy()
    await emptied()
  }
  const pipelining = socket()
  pipelining.write((head(WHOLE.length) + WHOLE).repeat(2))
  await until(() => left().length === 2)
  pipelining.destroy()
  await emptied()
  t.strictSame(logged, [])
})

t.test('the same over HTTP/2', async (t) => {
  const { url, left, emptied } = await start(t, async ({ film }) => (await film.text()).length, { http2: true })
  const session = connectHttp2(url)
  const open = () => session.request({ ':method': 'POST', 'content-type': TYPE }).on('error', () => {})
  t.equal((await open().end(WHOLE).toArray()).join(''), '500000')
  await emptied()
  const stream = open()
  stream.write(opening('film') + HALF)
  await until(() => left().length === 1)
  stream.destroy()
  await emptied()
  session.destroy()
})

t.test('app.close() waits until the files are gone', async (t) => {
  const { app, socket, left } = await start(t, (_form, reply) => reply)
  socket().write(head(2e6) + opening('film') + HALF)
  socket().write(head(WHOLE.length) + WHOLE)
  await until(() => left().length === 2)
  await app.close()
  t.strictSame(left(), [])
})

t.test('a disk that fails is a logged 500', async (t) => {
  const { post, dir, left, logged } = await start(t)
  const { open } = fs.promises
  t.teardown(() => void (fs.promises.open = open))
  fs.promises.open = async (...given) =>
    Object.assign(await open(...given), { appendFile: () => Promise.reject(new Error('ENOSPC')) })
  t.equal((await post(WHOLE)).status, 500)
  t.strictSame(left(), [])
  fs.promises.open = open

  process.env.TMPDIR = join(dir, 'missing')
  const response = await post(WHOLE)
  t.strictSame([response.status, (await response.text()).includes(dir)], [500, false])
  t.match(logged, [{ err: { message: /ENOSPC/ } }, { err: { message: /ENOENT/ } }])

  process.env.TMPDIR = dir
  t.equal((await post(WHOLE)).status, 200)
})

t.test("the bytes that an app's own parser hands on are spooled too", async (t) => {
  const prepare = (app) =>
    app.addContentTypeParser('multipart/form-data', { parseAs: 'buffer' }, (_request, bytes, done) => done(null, bytes))
  const { post, files, emptied } = await start(t, async ({ film }) => [film.size, files().length], { prepare })
  t.strictSame(await (await post(WHOLE)).json(), [500_000, 1])
  await emptied()
})

t.test('spool needs a multipart body', async (t) => {
  for (const body of ['spool', 'structured,spool', 'file,spool']) {
    await t.rejects(
      route({ input: dto('In', { form: { type: Form, body } }) }),
      /In.*form.*body.*only the files of a multipart/s,
    )
  }
})
