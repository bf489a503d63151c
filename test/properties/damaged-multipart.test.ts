// A multipart body that is damaged, and cut into chunks anywhere, gives the parts that it holds or a 400.
import { deepStrictEqual, equal } from 'node:assert/strict'
import { Readable } from 'node:stream'
import fc from 'fast-check'
import t from 'tap'
import { dto } from '../../src/index.js'
import { route } from '../support/server.js'
import { check, tally } from './check.js'

const DELIMITER = '\r\n--edge'
const NAMES = ['a', 'b']
const pieces = (...choices) => fc.array(fc.constantFrom(...choices), { maxLength: 6 }).map((all) => all.join(''))

const parts = fc.array(
  fc.record({
    name: fc.constantFrom(...NAMES),
    type: fc.constantFrom('', 'Content-Type: image/png\r\n', 'content-type:a/b\r\nX-Other:  c\r\n'),
    content: pieces('x', '\xff', '\r', '\n', '\r\n', '-', '\r\n--edg', '\r\n\r\n'),
  }),
  { minLength: 1, maxLength: 3 },
)
const damages = fc.array(
  fc.record({
    at: fc.noBias(fc.nat(9999)),
    removed: fc.constantFrom(0, 1, 2, 4, 30),
    added: fc.constantFrom(
      '',
      '',
      ' ',
      '\r',
      '\n',
      '\r\n',
      '-',
      '"',
      ':',
      '\0',
      DELIMITER,
      `${DELIMITER}\r\n`,
      `${DELIMITER}--`,
    ),
  }),
  { maxLength: 2 },
)

const write = ({ name, type, content }) =>
  `--edge\r\nContent-Disposition: form-data; name="${name}"; filename="f"\r\n${type}\r\n${content}\r\n`

/** The contents by name, read from the whole text at once. Undefined if a part cannot be told. */
function contentsOf(body) {
  const sections = `\r\n${body}`.split(DELIMITER).slice(1)
  const isClosing = (section) => section.startsWith('--')
  const last = sections.findIndex(isClosing)
  if (last < 0 || sections.findLastIndex(isClosing) > last) return undefined
  const contents = {}
  for (const section of sections.slice(0, last).filter(Boolean)) {
    const blank = section.indexOf('\r\n\r\n')
    const [, quoted, name = quoted] =
      /form-data\s*;(?:.*;)? *name=(?:"([^"]*)"|([^;\s]+))/.exec(section.slice(0, blank)) ?? []
    if (blank < 0 || name === undefined) return undefined
    const content = section.slice(blank + 4)
    if (NAMES.includes(name) && content) (contents[name] ??= []).push(content)
  }
  return contents
}

t.test('a damaged multipart body gives the right parts or a 400', async (t) => {
  const send = await route({
    body: dto({ a: { type: '[]file' }, b: { type: '[]file' } }),
    consumes: ['multipart/form-data'],
  })
  const outcomes = tally()
  const preambles = fc.constantFrom('', 'before\r\n')
  await check(
    1500,
    parts,
    preambles,
    damages,
    fc.integer({ min: 1, max: 200 }),
    async (sent, preamble, harms, size) => {
      let body = `${preamble}${sent.map(write).join('')}--edge--\r\n`
      for (const { at, removed, added } of harms) {
        body = body.slice(0, at % body.length) + added + body.slice((at % body.length) + removed)
      }
      const bytes = Buffer.from(body, 'latin1')
      const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
        bytes.subarray(at * size, (at + 1) * size),
      )
      const { statusCode, seen } = await send({
        headers: { 'content-type': 'multipart/form-data; boundary=edge', 'transfer-encoding': 'chunked' },
        payload: Readable.from(chunks),
      })
      if (harms.length > 0) outcomes.add(statusCode)
      if (harms.length > 0 && statusCode === 400) return
      equal(statusCode, 200, JSON.stringify(body))
      const got = {}
      for (const name of NAMES) {
        for (const file of seen[name] ?? []) {
          if (file.size > 0) (got[name] ??= []).push(Buffer.from(await file.arrayBuffer()).toString('latin1'))
        }
      }
      deepStrictEqual(got, contentsOf(body), JSON.stringify(body))
    },
  )
  outcomes.assertShare(t, 200, 0.1)
  outcomes.assertShare(t, 400, 0.3)
})
