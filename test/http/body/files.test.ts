// What a file's field asks of it, and where such a field may stand.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { MultipartReader } from '../../../src/http/body/multipart.js'
import { dto, goStruct, slice, union } from '../../../src/index.js'
import { route, text } from '../../support/server.js'

const MULTIPART = 'multipart/form-data'
const file = (validate = 'omitempty') => ({ type: 'file', validate })
const blob = (bytes, type = '') => new Blob([Buffer.from(bytes, 'latin1')], { type })
const sample = (name) => readFileSync(join(__dirname, 'samples', name), 'latin1')
const PNG = sample('red.png')
const ZIP = sample('plain.zip')
const DOCX = 'application/vnd.openxmlformats-officedocument.wordprocessingml.document'

async function requestOf(parts) {
  const form = new FormData()
  for (const part of parts) form.append(...part)
  const encoded = new Response(form)
  return { headers: Object.fromEntries(encoded.headers), payload: Buffer.from(await encoded.arrayBuffer()) }
}

async function formRoute(fields, make = dto) {
  const send = await route({ body: make(fields), consumes: [MULTIPART] })
  return Object.assign(async (...parts) => send(await requestOf(parts)), { app: send.app })
}

t.test('mimetype goes by the signature, or else by the declared type', async (t) => {
  for (const [allowed, ...cases] of [
    [
      'image/png image/jpeg',
      [PNG, 'image/png', 'image/png'],
      [PNG, '', 'image/png'],
      [PNG, 'text/html', 'image/png'],
      ['\xff\xd8\xff\xe0', 'image/png', 'image/jpeg'],
      ['<html>', 'image/png'],
      ['', 'image/png'],
      ['GIF89a', 'image/png'],
    ],
    [
      'image/*',
      ['RIFF\0\0\0\0WEBPVP8 ', '', 'image/webp'],
      ['\0\0\0\x1cftypavif', '', 'image/avif'],
      ['\0\0\0\x18ftypheic', '', 'image/heic'],
      ['\0\0\0\x18ftypheix', 'image/heif', 'image/heif'],
      ['\xef\xbb\xbf<?xml version="1.0"?><svg/>', 'image/svg+xml'],
      ['<html>', 'image/x-own'],
      ['<html>', 'image/svg+xml'],
      ['<html>', 'image/jpg'],
      ['\0\0\0\x18ftypisom', 'image/heic'],
    ],
    [
      'image/svg+xml',
      ['\xef\xbb\xbf<?xml version="1.0"?><svg/>', 'image/svg+xml', 'image/svg+xml'],
      ['<html>', 'image/svg+xml'],
    ],
    ['image/x-own', ['own', 'image/x-own', 'image/x-own']],
    ['audio/*', ['<html>', 'audio/x-own']],
    ['application/gpx+xml', ['<?xml version="1.0"?><gpx/>', 'application/gpx+xml', 'application/gpx+xml']],
    ['video/*', ['\0\0\0\x18ftypisom', '', 'video/mp4'], ['<html>', 'video/x-own'], ['Good day', '']],
    ['Application/PDF', ['%PDF-1.7', '', 'application/pdf'], ['PDF', 'application/pdf']],
    [
      'application/zip',
      [ZIP, 'application/x-zip-compressed', 'application/x-zip-compressed'],
      [sample('empty.docx'), DOCX],
    ],
    [DOCX, [sample('empty.docx'), DOCX, DOCX], [ZIP, DOCX], [ZIP, 'application/zip'], ['text', DOCX]],
    [
      'text/csv',
      ['BMW,1', 'text/csv; charset=utf-8', 'text/csv'],
      ['\xef\xbb\xbfa,b', 'application/vnd.ms-excel', 'text/csv'],
      ['a,b', 'text/plain'],
      ['MZ\x90\0', 'text/csv'],
      [PNG, 'text/csv'],
    ],
  ]) {
    const send = await formRoute({ f: file(`mimetype=${allowed}`) })
    for (const [bytes, declared, type] of cases) {
      const { seen, faults } = await send(['f', blob(bytes, declared)])
      t.strictSame(seen?.f.type ?? faults, type ?? ['/f mimetype'], `${allowed}: ${JSON.stringify(bytes)} ${declared}`)
    }
  }
})

t.test('files from real encoders pass, whatever they are declared as', async (t) => {
  for (const [type, names] of Object.entries({
    'audio/mpeg': 'plain.mp3 mpeg1.mp3 checksum.mp3 id3.mp3',
    'audio/wav': 'tone.wav',
    'audio/ogg': 'tone.ogg tone.opus',
    'audio/flac': 'tone.flac',
    'audio/mp4': 'tone.m4a',
    'video/3gpp': 'red.3gp',
    'video/webm': 'red.webm',
    'video/mp4': 'red.mp4',
    'video/quicktime': 'red.mov',
    'image/png': 'red.png',
    'image/jpeg': 'red.jpg',
    'image/webp': 'red.webp',
    [DOCX]: 'empty.docx',
  })) {
    const Form = dto({ named: file(`mimetype=${type}`), wild: file(`mimetype=${type.split('/')[0]}/*`) })
    for (const body of ['multipart', 'multipart,spool']) {
      const send = await route({ input: dto({ form: { type: Form, body } }) })
      for (const name of names.split(' ')) {
        const bytes = sample(name)
        const { seen } = await send(
          await requestOf([
            ['named', blob(bytes)],
            ['wild', blob(bytes, type)],
          ]),
        )
        t.strictSame([seen?.form.named.type, seen?.form.wild.type], [type, type], `${name} in ${body}`)
      }
    }
  }
})

t.test('mimetype in arrays, in the document and at start-up', async (t) => {
  const send = await formRoute({
    one: file('mimetype=image/png|mimetype=text/*'),
    many: { type: '[]file', validate: 'dive,mimetype=image/png image/jpeg' },
    plain: file(),
    rows: { type: slice(dto({ photo: file() })) },
  })
  t.strictSame((await send(['many', blob(PNG)], ['many', blob('a', 'image/png')])).faults, ['/many/1 mimetype'])
  t.strictSame(send.app.swagger().paths['/'].post.requestBody.content[MULTIPART].encoding, {
    one: { contentType: 'image/png, text/*' },
    many: { contentType: 'image/png, image/jpeg' },
    rows: { style: 'deepObject', explode: true },
  })
  await t.rejects(formRoute({ f: file('mimetype=png') }), /"png" is no media type/)
  await t.rejects(formRoute({ f: file('mimetype=images/*') }), /no file has the type "images\/\*"/)
  for (const rules of ['mimetype=image/png,mimetype=image/jpeg', 'mimetype=image/*,mimetype=image/svg+xml']) {
    await t.rejects(formRoute({ f: file(rules) }), /no file can pass/)
  }
  const narrowed = await formRoute({
    f: file('mimetype=image/*,mimetype=image/png'),
    g: file('max=1|mimetype=image/png'),
  })
  t.equal((await narrowed(['f', blob(PNG)], ['g', blob(PNG)])).statusCode, 200)
  await t.rejects(formRoute({ f: text({ validate: 'mimetype=image/png' }) }), /kind string; it takes file/)
  const data = { type: 'stream', body: 'file', validate: 'mimetype=image/png' }
  await t.rejects(route({ input: dto({ data }) }), /consumes/)
})

t.test('a file past its max is counted, and not kept', async (t) => {
  const { headers, payload } = await requestOf([['f', blob('x'.repeat(1e6))]])
  const partUse = () => ({ takes: 'file', mostBytes: 600_000 })
  const reader = new MultipartReader({ contentType: headers['content-type'], maxParts: 1, partUse })
  for (let at = 0; at < payload.length; at += 1000) reader.write(payload.subarray(at, at + 1000))
  const { f } = await reader.end()
  t.strictSame([f.size, f.bytes.length], [1e6, 0])

  const send = await formRoute({
    a: file('mimetype=image/png,min=5,max=' + PNG.length),
    b: file('lt=3'),
    c: file('max=1|min=3'),
  })
  t.strictSame((await send(['a', blob(`${PNG}!`)], ['b', blob('abc')])).faults, ['/a max', '/b lt'])
  const { seen } = await send(['a', blob(PNG)], ['b', blob('ab')], ['c', blob('abcd')])
  t.strictSame(
    [(await seen.a.arrayBuffer()).byteLength, await seen.b.text(), await seen.c.text()],
    [PNG.length, 'ab', 'abcd'],
  )
})

t.test('files stand in nested DTOs and in rows', async (t) => {
  for (const make of [dto, goStruct]) {
    const Row = make({ name: text(), photo: file('required,max=3'), more: { type: '[]file' } })
    const send = await formRoute({ first: { type: Row }, rows: { type: slice(Row) } }, make)
    const first = ['first.photo', 'a']
    const { seen } = await send(
      first,
      ['rows[0][photo]', blob('b')],
      ['rows[1].photo', blob('c')],
      ['rows[1].more[]', blob('d')],
    )
    const files = [seen.first.photo, seen.rows[0].photo, seen.rows[1].photo, seen.rows[1].more[0]]
    t.strictSame(await Promise.all(files.map((each) => each.text())), ['a', 'b', 'c', 'd'])
    t.strictSame((await send(first, ['rows[0].photo', blob('long')], ['rows[1].name', 'n'])).faults, [
      '/rows/0/photo max',
      '/rows/1/photo required',
    ])
    t.strictSame((await send(first, ['rows', '[{"photo":"a"}]'])).faults, ['/rows/0/photo type'])
  }
})

t.test('only a multipart body takes a nested file, and none a nested stream', async (t) => {
  const body = dto({ inner: { type: dto({ photo: file() }) } })
  for (const other of ['application/json', 'application/x-www-form-urlencoded']) {
    await t.rejects(route({ body, consumes: [MULTIPART, other] }), /photo.*needs body: 'multipart'/)
  }
  await t.rejects(formRoute({ inner: { type: dto({ data: { type: 'stream' } }) } }), /a stream body: 'file'/)
})

t.test("each variant of a union has its own limit for a file's name", async (t) => {
  const variants = {
    film: dto({ kind: text(), data: file('max=5') }),
    open: dto({ kind: text(), _: { openapi: 'additionalProperties=true' } }),
    icon: dto({ kind: text(), data: file('max=1') }),
  }
  const send = await formRoute({ item: { type: union('Item', 'kind', variants) } })
  const post = (kind, bytes) => send(['item.data', blob(bytes)], ['item.kind', kind])
  t.equal(await (await post('film', 'abc')).seen.item.data.text(), 'abc')
  t.strictSame((await post('icon', 'abc')).faults, ['/item/data max'])
  t.strictSame((await post('film', 'abcdef')).faults, ['/item/data max'])
  t.strictSame((await post('open', 'abcdef')).faults, ['/item/data type'])
})
