// Parts written byte by byte, as clients other than fetch send them.
import { runInNewContext } from 'node:vm'
import t from 'tap'
import { MultipartReader } from '../../../src/http/body/multipart.js'
import { dto, ptr } from '../../../src/index.js'
import { route, text } from '../../support/server.js'

const MULTIPART = 'multipart/form-data'
const Form = dto('Form', {
  note: text(),
  scan: { type: 'file' },
  maybe: { type: '*file' },
  files: { type: '[]file' },
  tones: { type: '[]string' },
  key: { type: '[]byte' },
  meta: { type: dto({ note: text() }) },
})

const part = (parameters, bytes, type = '') =>
  `--b\r\nContent-Disposition: form-data; ${parameters}\r\n${type && `Content-Type: ${type}\r\n`}\r\n${bytes}\r\n`
const raw = (body, boundary = 'b') => ({
  headers: { 'content-type': `${MULTIPART}; boundary=${boundary}` },
  payload: Buffer.from(body, 'latin1'),
})
const multipart = (...parts) => raw(`${parts.join('')}--b--\r\n`)
const formRoute = () => route({ body: Form, consumes: [MULTIPART] })
const bytesOf = async (file) => Buffer.from(await file.arrayBuffer()).toString('latin1')

t.test('a part for a file field is a file, with or without a file name', async (t) => {
  const send = await formRoute()
  const bytes = '\x89PNG\r\n\x00\xff'
  for (const name of ['scan', 'maybe', 'files', 'files[]', 'files[0]', 'files.0']) {
    for (const type of ['image/png', '', 'text/plain; charset=unknown']) {
      const [file] = Object.values((await send(multipart(part(`name="${name}"`, bytes, type)))).seen).flat() as File[]
      t.strictSame([file.name, file.type, await bytesOf(file)], ['', type.split(';')[0] || 'text/plain', bytes], name)
    }
    t.strictSame((await send(multipart(part(`name="${name}"`, '')))).seen, {}, `empty ${name}`)
  }
  const { seen } = await send(
    multipart(part('name=files', 'a'), part('name=files; filename=f', 'b'), part('name=files', 'c')),
  )
  t.strictSame(await Promise.all(seen.files.map(bytesOf)), ['a', 'b', 'c'])
  for (const type of ['', 'application/octet-stream', 'application/json']) {
    t.equal((await send(multipart(part('name="key"', 'aGk=\xff', type)))).seen.key.toString('latin1'), 'aGk=\xff')
  }
})

t.test('a part that is declared as JSON, for a list', async (t) => {
  const send = await formRoute()
  const json = (bytes, more = '') => part(`name="tones"${more}`, bytes, 'application/json')
  for (const parts of [
    [json('["a,b","c"]')],
    [json('["a,b","c"]', '; filename="blob"')],
    [json('"a,b"'), json('"c"')],
  ]) {
    t.strictSame((await send(multipart(...parts))).seen, { tones: ['a,b', 'c'] })
  }
  t.strictSame((await send(multipart(json('[]')))).seen, { tones: [] })
  t.strictSame((await send(multipart(json('[a')))).faults, ['/tones/0 type'])
  t.strictSame((await send(multipart(part('name="tones"', '["a"]')))).seen, { tones: ['["a"]'] })
  t.equal(await (await send(multipart(part('name="files"', '[1]', 'application/json')))).seen.files[0].text(), '[1]')
})

t.test('a part that cannot be read is a 400', async (t) => {
  const send = await formRoute()
  const start = '--b\r\nContent-Disposition: form-data; name="note"\r\n'
  for (const [body, message] of [
    [`${start}Content-Transfer-Encoding: base64\r\n\r\nYQ==\r\n`, /Content-Transfer-Encoding/],
    [`${start}Content-Type: text\r\n\r\na\r\n`, /Content-Type cannot/],
    [`${start}no header\r\n\r\na\r\n`, /headers cannot/],
    [`before\r\n${start}`, /headers cannot/],
    ['--b\r\nContent-Type: text/plain\r\n\r\na\r\n', /Content-Disposition/],
    [part('filename="a"', 'a'), /without a name/],
    [part('name="\xff"', 'a'), /name is not valid UTF-8/],
    [part('name="note"', 'a\r\n--btra\r\nb'), /headers cannot/],
    [part('name="note"', 'a\r\n--b--tra\r\nb'), /whole multipart/],
    [part("name=scan; filename*=utf-8''%F6.txt", 'a'), /filename\*/],
    [part("name=scan; filename*=iso-8859-1'de'%F6.txt", 'a'), /filename\*/],
  ]) {
    t.match((await send(multipart(body))).json(), { statusCode: 400, message }, JSON.stringify(body))
  }
  t.strictSame((await send(multipart(`${start}Content-Transfer-Encoding: 8BIT\r\n\r\na\r\n`))).seen, { note: 'a' })
})

t.test('a part that no field reads keeps only its name', async (t) => {
  const { headers, payload } = multipart(part('name="other"; filename="a"', 'a'), part('name="blank"', ''))
  const spool = { store: () => t.fail('spooled'), settled: async () => {} }
  const reader = new MultipartReader({
    contentType: headers['content-type'],
    maxParts: 2,
    partUse: () => undefined,
    spool,
  })
  reader.write(payload)
  const { other, blank } = await reader.end()
  t.strictSame([typeof other, blank], ['symbol', ''])

  const send = await formRoute()
  const parts = [part('name="other"', 'a'), part('name="meta[other]"', 'a'), part('name="meta[note]"', 'n')]
  t.strictSame((await send(multipart(...parts))).seen, { meta: { note: 'n' } })
  t.strictSame((await send(multipart(part('name="meta{}"', '{"note":"n"}')))).seen, { meta: { note: 'n' } })
  const body = dto({ extra: { type: 'any' }, _: { openapi: 'additionalProperties=true' } })
  const open = await route({ body, consumes: [MULTIPART] })
  t.strictSame((await open(multipart(parts[0], part('name="extra[a]"', 'b')))).seen, { extra: { a: 'b' }, other: 'a' })
})

t.test('a text part is read in its charset', async (t) => {
  const send = await formRoute()
  for (const [charset, bytes, expected] of [
    ['windows-1252', '\x80', '€'],
    ['"ISO-8859-1"', 'J\xf6rg', 'Jörg'],
    ['shift_jis', '\x93\xfa', '日'],
    ['koi8-r', '\xc4\xc1', 'да'],
    ['utf-16le', 'a\x00', 'a'],
    ['UTF-16', '\xfe\xff\x00a', 'a'],
    ['utf-8', '\xef\xbf\xbd', '\ufffd'],
    ['utf-8', '\xef\xbf\xbd\xff', /not valid UTF-8/],
    ['shift_jis', '\x93', /not valid shift_jis/],
    ['windows-1252', '\xc3\xa9', 'Ã©'],
    ['us-ascii', '\xc3\xa9', 'é'],
    ['klingon', 'a', /charset that is not supported/],
  ] as [string, string, string | RegExp][]) {
    const type = `text/plain; charset=${charset}`
    const sent = [['/note', part('name="note"', bytes, type)]]
    for (const more of /16/.test(charset) ? [] : ['', '; filename="blob"']) {
      sent.push(['/meta', part(`name="meta"${more}`, `{"note":"${bytes}"}`, type)])
    }
    for (const [path, each] of sent) {
      const response = await send(multipart(each))
      if (typeof expected === 'string') t.equal((response.seen.meta ?? response.seen).note, expected, charset)
      else t.match(response.json(), { statusCode: 400, errors: [{ path, message: expected }] }, charset)
    }
  }
  t.strictSame((await send(multipart(part('name="other"', '\xff', 'text/plain; charset=klingon')))).seen, {})
})

t.test('file names', async (t) => {
  const send = await formRoute()
  for (const [written, expected] of [
    ['filename=a.txt', 'a.txt'],
    ['FileName="a; b=c.txt" ', 'a; b=c.txt'],
    ['filename="a\\"b%22%41.txt"', 'a"b"%41.txt'],
    ['filename="C:\\dir\\a.txt"', 'a.txt'],
    ['filename="../\xff/a.txt"', 'a.txt'],
    ['filename="a/.."', ''],
    ['filename="\xc3\xa9%0A"', 'é%0A'],
    ["filename*=UTF-8''dir%2F%E2%82%AC.txt", '€.txt'],
    ['filename="e.txt"; filename*=utf-8\'\'%C3%A9.txt', 'é.txt'],
    ['filename="\xf6.txt"', undefined],
    ["filename*=utf-8''a%00%0A.txt", undefined],
    ['filename="a\xc2\x85"', undefined],
  ]) {
    const response = await send(multipart(part(`name="scan"; ${written}`, 'a')))
    if (expected === undefined) t.match(response.json().errors, [{ path: '/scan', message: /file name/ }], written)
    else t.equal(response.seen.scan.name, expected, written)
  }
})

t.test('a body with no parts is a form with no fields', async (t) => {
  const send = await formRoute()
  for (const body of ['--b--', '--b--\r\n', '\r\n--b--\r\n']) {
    t.strictSame((await send(raw(body))).seen, {}, JSON.stringify(body))
  }
  const optional = await route({ body: ptr(dto({ a: text() })), consumes: ['multipart/form-data'] })
  const absent = await optional(raw('--b--'))
  t.strictSame([absent.statusCode, absent.seen], [200, undefined], 'unless the body is optional')
  const long = 'b'.repeat(300)
  for (const request of [raw('--b'), raw(`--${long}--`, long)]) {
    t.match((await send(request)).json(), { statusCode: 400, message: /whole multipart/ })
  }
})

t.test('a body reads the same wherever its chunks end', async (t) => {
  const content = '\r\r\n-\r\n--\r\n--c\r\n\r\n\r'
  const body = `before\r\n${part('name=a', content)}${part('name=f; filename=x', content, 'a/b')}${part('name=e', '')}--b--after`
  const { headers, payload } = raw(body)
  const cuts = Array.from(payload, (_, at) => [payload.subarray(0, at), payload.subarray(at)])
  const results = new Set()
  for (const chunks of [...cuts, Array.from(payload, (byte) => Buffer.of(byte))]) {
    const reader = new MultipartReader({
      contentType: headers['content-type'],
      maxParts: 4,
      partUse: () => ({ takes: 'text' }),
    })
    for (const chunk of chunks) reader.write(chunk)
    const parts = await reader.end()
    results.add(JSON.stringify({ ...parts, f: await bytesOf(parts.f.toFile()) }))
  }
  t.strictSame([...results], [JSON.stringify({ a: content, f: content, e: '' })])
})

t.test('only a fault of the body is blamed on the client', async (t) => {
  const ours = new TypeError('ours')
  const fail = () => {
    throw ours
  }
  const { headers, payload } = multipart(part('name="a"', 'a'))
  const reader = new MultipartReader({ contentType: headers['content-type'], maxParts: 10, partUse: fail })
  reader.write(payload)
  await t.rejects(reader.end(), ours)

  const send = await formRoute()
  const { parse } = JSON
  t.teardown(() => void (JSON.parse = parse))
  for (const [error, status] of [
    [ours, 500],
    [runInNewContext('new SyntaxError("of another realm")'), 400],
  ]) {
    JSON.parse = (sent, ...rest) => {
      if (sent === '{"note":"throws"}') throw error
      return parse(sent, ...rest)
    }
    t.equal((await send(multipart(part('name="meta"', '{"note":"throws"}')))).statusCode, status)
  }
})
