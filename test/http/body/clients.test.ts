// One form, as curl, fetch and Chromium send it.
import { execFile, spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import t from 'tap'
import { dto } from '../../../src/index.js'
import { chromiumPath, launch } from '../../example/swagger-ui.js'
import { serve, text } from '../../support/server.js'

const timeout = 300_000
t.setTimeout(timeout)

const path = join(__dirname, 'samples/id3.mp3')
const buffer = readFileSync(path)
const name = '曲 "1"; 100%.mp3'
const note = 'Привет\r\n--'
const expected = { note, tones: ['a', 'b'], song: [name, 'audio/mpeg', buffer.toString('hex')] }

const Form = dto({
  note: text(),
  tones: { type: '[]string' },
  song: { type: 'file', validate: 'required,mimetype=audio/*' },
  cover: { type: 'file' },
})
const PAGE = `<form method="post" enctype="multipart/form-data">
<textarea name="note">${note}</textarea><input name="tones" value="a"><input name="tones" value="b">
<input type="file" name="song"><input type="file" name="cover"><input name="other" value="x"><button>Send</button></form>`

async function start(t) {
  const app = await serve(
    (app) => {
      app.get('/', (_request, reply) => reply.type('text/html; charset=utf-8').send(PAGE))
      const input = dto({ form: { type: Form, body: 'multipart,spool' } })
      app.post('/', { schema: { input } }, async ({ input: { form } }) => ({
        ...form,
        song: [form.song.name, form.song.type, Buffer.from(await form.song.arrayBuffer()).toString('hex')],
      }))
    },
    {},
    { forceCloseConnections: true },
  )
  t.teardown(() => app.close())
  return app.listen({ port: 0, host: '127.0.0.1' })
}

t.test('curl', { skip: spawnSync('curl', ['--version']).status !== 0 && 'curl is not on PATH' }, async (t) => {
  const song = `song=@"${path}";filename=${JSON.stringify(name)}`
  const form = ['--form-string', `note=${note}`, '-F', 'tones=["a","b"];type=application/json', '-F', song]
  const { stdout } = await promisify(execFile)('curl', ['-sS', '--noproxy', '*', ...form, await start(t)])
  t.strictSame(JSON.parse(stdout), expected)
})

t.test('fetch', async (t) => {
  const body = new FormData()
  body.append('note', note)
  body.append('tones', new Blob(['["a","b"]'], { type: 'application/json' }))
  body.append('song', new File([buffer], name))
  t.strictSame(await (await fetch(await start(t), { method: 'POST', body })).json(), expected)
})

t.test('Chromium', { skip: !chromiumPath && 'Chromium is not on PATH', timeout }, async (t) => {
  const browser = await launch()
  t.teardown(() => browser.close())
  const page = await browser.newPage()
  await page.goto(await start(t))
  await page.setInputFiles('[name=song]', { name, mimeType: 'audio/mpeg', buffer })
  const [response] = await Promise.all([
    page.waitForResponse((each) => each.request().method() === 'POST'),
    page.click('button'),
  ])
  t.strictSame(await response.json(), expected)
})
