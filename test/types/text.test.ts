import { File } from 'node:buffer'
import { text as readText } from 'node:stream/consumers'
import t from 'tap'
import { dto } from '../../src/index.js'
import { VERSIONS, component } from '../support/document.js'
import { ruleCases } from '../support/rule-cases.js'
import { poster, route } from '../support/server.js'
import { typeCases } from '../support/type-cases.js'

const ID = '0b7a5e1c-3f2d-4c6b-9a8e-1d2c3b4a5f60'
const same = (...values) => values.map((value) => [value, value])

/** A type, text that it takes, text that it refuses, and what the document says. */
const CHECKED = [
  ['uuid.UUID', [ID, ID.toUpperCase()], [ID.slice(1), `${ID}0`, ID.replace('0', 'g')], { format: 'uuid' }],
  ['net.IP', ['192.0.2.1', '2001:db8::1'], ['192.0.2.256', '192.0.02.1', 'fe80::1%eth0'], { 'x-validate': ['ip'] }],
  ['netip.Addr', ['192.0.2.1', 'fe80::1%eth0'], ['192.0.2.1%eth0', 'fe80::1%', '1::2::3'], { 'x-validate': ['ip'] }],
  ['url.URL', ['https://example.com/a?b=c#d', 'mailto:a@example.com'], ['/a', 'example.com'], { format: 'uri' }],
]

for (const [type, good, bad, schema] of CHECKED) {
  const refused = [...bad, '', 1]
  typeCases({ type }, { both: same(...good), bad: refused, texts: same(...good), badTexts: bad, unwritable: refused })

  t.test(`${type} is documented with an example that it takes`, async (t) => {
    const post = await poster({ v: { type } })
    for (const version of VERSIONS) {
      const { v } = (await component({ v: { type } }, version)).properties
      t.has(v, { type: 'string', ...schema })
      t.equal((await post({ v: v.example ?? v.examples[0] })).statusCode, 200)
    }
  })
}

typeCases({ type: 'url.URL' }, { writes: [[new URL('https://example.com/a b'), 'https://example.com/a%20b']] })
typeCases({ type: 'json.RawMessage' }, { both: same({ a: [1, null] }, [], 'text', 0, false, null), schema: {} })

ruleCases('unique', { type: '[]uuid.UUID', good: [[ID]], bad: [[ID, ID.toUpperCase()]] })
ruleCases('ipv4', { type: 'net.IP', good: ['192.0.2.1'], bad: ['2001:db8::1'] })
ruleCases('http_url', { type: 'url.URL', good: ['https://example.com'], bad: ['mailto:a@example.com'] })

t.test('multipart.FileHeader is a file', async (t) => {
  const Files = dto({ one: { type: '*multipart.FileHeader' }, all: { type: '[]*multipart.FileHeader' } })
  const send = await route({ input: dto({ files: { type: Files, body: 'multipart' } }) })
  const payload = new FormData()
  for (const [index, name] of ['one', 'all', 'all'].entries()) payload.append(name, new File([`n${index}`], 'a.txt'))
  const { one, all } = (await send({ payload })).seen.files
  t.strictSame(await Promise.all([one, ...all].map((file) => file.text())), ['n0', 'n1', 'n2'])
})

for (const type of ['io.Reader', 'io.ReadCloser']) {
  t.test(`${type} is a stream`, async (t) => {
    const answer = async ({ data }) => ({ read: await readText(data) })
    const send = await route({ input: dto({ data: { type, body: 'file' } }) }, { answer })
    const response = await send({ headers: { 'content-type': 'application/octet-stream' }, payload: 'raw' })
    t.strictSame(response.json(), { read: 'raw' })
  })
}
