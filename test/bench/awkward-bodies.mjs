// The bodies for awkward.mjs. `fill` gives about `size` bytes, as Latin-1 text.
// `against` names another good body, for work that the plain one has none of: a map, files, a costly rule.
// `status` is the answer at 1 MiB, or the answers that may be. `largest` is a size that a small heap still reads.
import { GO_ROWS, pathOf, ROWS, SOME_ROWS } from './awkward-zeros.mjs'

const FORM = 'application/x-www-form-urlencoded'

/** Between `head` and `tail`, as many units as fit. A unit that is a function is given its number. */
const repeat =
  (unit, head = '', tail = '') =>
  (size) => {
    let room = size - head.length - tail.length
    if (typeof unit === 'string') return head + unit.repeat(room / unit.length) + tail
    const units = []
    for (let next = unit(0); (room -= next.length) >= 0; next = unit(units.length)) units.push(next)
    return head + units.join('') + tail
  }

const body = (status, fill, more) => ({ status, fill, ...more })
const key = (index) => index.toString(36)
const row = (index) => `{"id":${index},"on":true,"tags":["a${key(index)}"]}`
const half = (char, size) => char.repeat(size / 2)

/** The same body for each of these rows. Nearly all end at `maxZeros`. */
const zeros = (rows, unit, fill, more) =>
  Object.fromEntries(
    Object.keys(rows).map((name) => [
      `zeros, ${unit} for ${name}`,
      body([200, 400], fill, { path: pathOf(name), ...more }),
    ]),
  )

const fields = (word) => repeat((index) => `n=${index}&s=${word}+${index}&`)
const goodMap = body(
  200,
  repeat((index) => `m[key-${index}]=value&`),
)
const shiftJis = { type: `${FORM}; charset=shift_jis` }

const form = {
  type: FORM,
  good: body(200, fields('caf%C3%A9')),
  awkward: {
    'bad bytes in names': body(200, repeat('\xff&')),
    'bad bytes in values': body(400, repeat('s=\xff&')),
    'escapes of bad UTF-8': body(400, repeat('s=%ff&')),
    'bad escapes': body(400, repeat('s=%&')),
    'bad Shift_JIS': body(400, repeat('s=\x81&'), { ...shiftJis, against: body(200, fields('%93%FA'), shiftJis) }),
    'plus signs': body(200, repeat('+', 'text=')),
    'one name, again and again': body(200, repeat('s&')),
    'different names': body(
      200,
      repeat((index) => `_${key(index)}&`),
      { against: goodMap },
    ),
    'keys of a map': body(
      200,
      repeat((index) => `m[${key(index)}]&`),
      { against: goodMap },
    ),
    'keys of a map, with commas': body(
      200,
      repeat((index) => `${key(index)},,`, 'pairs=', '_,'),
      { against: goodMap },
    ),
    'maps with a number for a key': body(
      200,
      repeat((index) => `mm[${key(index)}][1000]&`),
      { against: goodMap },
    ),
    commas: body(400, repeat(',', 'list=')),
    brackets: body(400, repeat('[]', 'm[a]')),
    'empty brackets': body(200, repeat('n[]=1&')),
    'indexes out of order': body(
      200,
      repeat((index) => `n[${(index * 7919) % 10_000_019}]=1&`),
      { against: goodMap },
    ),
    'huge indexes': body(
      200,
      repeat((index) => `n[${'9'.repeat(300)}${index}]=1&`),
    ),
    'indexed rows': body(
      200,
      repeat((index) => `rows[${index}][id]=1&`),
      { against: goodMap },
    ),
    'dotted names': body(
      200,
      repeat((index) => `meta.${key(index)}.a&`),
      { against: goodMap },
    ),
    'deep names': body(
      400,
      repeat((index) => `meta.${key(index)}${'.a'.repeat(60)}&`),
      { against: goodMap },
    ),
    'one name of dots': body(400, repeat('.a', 'meta')),
    'items with commas': body(200, repeat(',1', 'n=1')),
    'tiny JSON texts': body(200, repeat('rows={}&')),
    'bad JSON texts': body(400, repeat('rows={&')),
    'poisoned JSON texts': body(400, repeat('rows={"__proto__":1}&')),
    ...zeros(SOME_ROWS, '{}', repeat('rows={}&'), { largest: 4.5 * 2 ** 20 }),
  },
}

const BOUNDARY = '-'.repeat(20)
const END = `--${BOUNDARY}--`
const part = (name, value, more = '') =>
  `--${BOUNDARY}\r\nContent-Disposition: form-data; name="${name}"${more}\r\n\r\n${value}\r\n`
/** This many parts of one size. `make` is given the room for the value. */
const parts = (count, make) => (size) => make(Math.floor(size / count) - make(0).length - 50).repeat(count) + END
const padded = (unit, room) => unit.repeat(Math.max(0, room) / unit.length)
const oneFile = (unit) => parts(1, (room) => part('files', padded(unit, room), '; filename="a"'))

const smallFiles = body(
  200,
  parts(4000, (room) => part('files', padded('a', room), '; filename="a"')),
)

const multipart = {
  type: `multipart/form-data; boundary=${BOUNDARY}`,
  // 2,000 fields and a file.
  good: body(200, (size) => part('s', 'some text').repeat(2000) + oneFile('0123456789')(size - 2000 * 80)),
  awkward: {
    'too many parts': body(413, repeat(part('s', ''), '', END)),
    'only boundaries': body(200, repeat(`--${BOUNDARY}\r\n`, '', END)),
    'as many parts as may be': body(200, (size) => part('s', 'a'.repeat(size / 10_000 - 72)).repeat(10_000) + END, {
      against: body(
        200,
        parts(4000, (room) => part('s', padded('a', room))),
      ),
    }),
    'as many files as may be': body(
      200,
      (size) => part('files', 'a'.repeat(size / 10_000 - 90), '; filename="a"').repeat(10_000) + END,
      { against: smallFiles },
    ),
    'many headers': body(
      400,
      parts(150, (room) => part('s', 'a', padded('\r\na:b', room))),
    ),
    'many parameters': body(
      200,
      parts(150, (room) => part('s', 'a', padded(';a=b', room))),
    ),
    'escapes in names': body(
      200,
      parts(150, (room) => part(padded('%22', room), 'a')),
    ),
    'odd charsets': body(
      400,
      parts(2000, (room) => part('s', padded('a', room), '\r\nContent-Type: text/plain; charset=klingon')),
    ),
    'near-boundaries': body(200, oneFile(`\r\n--${BOUNDARY.slice(1)}x`)),
    dashes: body(200, oneFile('x' + '-'.repeat(999))),
    'garbled text': body(
      400,
      parts(2000, (room) => part('s', padded('\xff', room))),
    ),
    'bad JSON texts': body(
      400,
      parts(2000, (room) => part('rows', padded('[', room))),
    ),
  },
}

const nest = (open, inside, close, depth) => open.repeat(depth) + inside + close.repeat(depth)
const list = (name, unit, last) => repeat(unit, `{"${name}":[`, `${last}]}`)
/** With as many brackets as a MiB may hold. More are refused before they are parsed. */
const admitted = (fill) => (size) => fill(2 * Math.floor(size * 0.345)).padEnd(size)

const ownKeys = list('rows', (index) => `{"_${key(index)}":1},`, '{}')
const leaves = body(
  200,
  repeat((index) => `{"text":"leaf ${index}"},`, '{"trees":[{"kids":[', '{}]}]}'),
)

const json = {
  type: 'application/json',
  good: body(
    200,
    list('rows', (index) => `${row(index)},`, '{}'),
  ),
  awkward: {
    // Fastify's own JSON.parse takes most of the time of the two that have a `most`.
    'empty objects': body(200, list('rows', '{},', '{}')),
    'bad items': body(400, list('rows', '1,', '1')),
    'deep arrays': body(
      400,
      admitted((size) => `{"any":${nest('[', '', ']', size / 2 - 4)}}`),
    ),
    'deep objects': body(400, (size) => `{"any":${nest('{"a":', '1', '}', size / 6 - 2)}}`),
    'unclosed arrays': body(400, (size) => '['.repeat(size * 0.345).padEnd(size)),
    'keys of a map': body(
      200,
      repeat((index) => `"_${key(index)}":1,`, '{"m":{', '"":1}}'),
      {
        against: body(
          200,
          repeat((index) => `"key-${index}":${index},`, '{"m":{', '"":1}}'),
        ),
      },
    ),
    // The time is JSON.parse's own, so this one stands against itself on a route with no schema.
    'objects with different keys': body(200, ownKeys, { against: body(200, ownKeys, { path: '/bare' }) }),
    'maps with a number for a key': body(200, list('maps', '{"1000":1},', '{}'), {
      against: body(200, list('maps', '{"100000":1},', '{}')),
    }),
    'a scan for __proto__': body(
      200,
      list('rows', (index) => `${row(index)},`, '{"proto":1}'),
    ),
    'alternatives that fail': body(200, list('either', '"x",', '"x"')),
    'items against a long field': body(
      200,
      (size) => repeat('"a",', `{"text":"${half('z', size)}","shorter":[`, '"a"]}')(size),
      { against: body(200, repeat('"a word",', '{"text":"some longer text","shorter":[', '"a"]}')) },
    ),
    'a long near match': body(200, (size) => `{"text":"b${half('a', size / 2)}","apart":"${half('a', size * 1.49)}"}`),
    'escapes in a quoted string': body(200, repeat('\\\\n', '{"quoted":"\\"', '\\""}')),
    'huge multiples': body(200, list('steps', '1e308,', '1')),
    'unique at each level, over a long text': body(
      200,
      (size) => `{"trees":[${nest('{"kids":[{},', `{"text":"${'a'.repeat(size - 500)}"}`, ']}', 30)}]}`,
    ),
    'unique at each level of many trees': body(
      200,
      list('trees', `${nest('{"kids":[{},', '{"text":"a"}', ']}', 30)},`, '{}'),
      { against: leaves },
    ),
    'omitempty at each level': body(200, list('trees', `${nest('{"next":', '{}', '}', 60)},`, '{}')),
    'either, wide': body(200, list('values', '1,"",[],{},', '1'), { largest: 4 * 2 ** 20 }),
    'either, wide and bad': body(400, list('values', 'null,', '1')),
    'either, deep arrays': body(200, admitted(list('values', `${nest('[', '1', ']', 60)},`, '1')), {
      largest: 2 ** 20,
    }),
    'either, deep maps': body(200, list('values', `${nest('{"a":', '1', '}', 60)},`, '1'), { largest: 4.5 * 2 ** 20 }),
    'either, too deep': body(
      400,
      admitted((size) => `{"values":${nest('[', '', ']', size / 2 - 6)}}`),
      {
        largest: 2 ** 20,
      },
    ),
    'either, wide DTOs': body(200, list('terms', '{"n":1},', '{"n":1}'), { largest: 7.9 * 2 ** 20 }),
    'either, deep DTOs': body(200, list('terms', `${nest('{"not":', '{"n":1}', '}', 60)},`, '{"n":1}'), {
      largest: 7.9 * 2 ** 20,
    }),
    'either, deep DTOs with a bad last leaf': body(
      400,
      list('terms', `${nest('{"all":[', '{"n":1}', ']}', 30)},`, nest('{"all":[', '{}', ']}', 30)),
      { largest: 3.6 * 2 ** 20 },
    ),
    ...zeros(ROWS, '{}', list('rows', '{},', '{}'), { largest: 1.8 * 2 ** 20 }),
    ...zeros(GO_ROWS, 'null', list('rows', 'null,', 'null')),
  },
}

const inRoot = (unit, open = '', close = '') => repeat(unit, `<r>${open}`, `${close}</r>`)
const inText = (unit) => inRoot(unit, '<text>', '</text>')

const xml = {
  type: 'application/xml',
  // No more XML is taken.
  largest: 4 * 2 ** 20,
  good: body(
    200,
    inRoot((index) => `<rows><id>${index}</id><on>true</on><tags>a${key(index)}</tags></rows>`),
  ),
  awkward: {
    'tiny elements': body(200, inRoot('<s/>')),
    'empty objects': body(200, inRoot('<rows/>')),
    'text between elements': body(200, inRoot('<a>x</a>yz')),
    'different elements': body(
      200,
      inRoot((index) => `<_${key(index)}/>`, '<m>', '</m>'),
    ),
    'many attributes': body(
      200,
      inRoot((index) => ` _${key(index)}=""`, '<m', '/>'),
    ),
    'an attribute on each element': body(200, inRoot('<a b="" />')),
    'many entities': body(200, inText('&lt;')),
    'character references': body(200, inText('&#9;')),
    'line breaks': body(200, inText('\r\n')),
    'line breaks in an attribute': body(200, repeat('\n', '<r id="', '"/>')),
    'an emoji in a long text': body(200, inRoot('a', '<text>\xf0\x9f\x98\x80', '</text>')),
    namespaces: body(200, inRoot('<l:link/>')),
    'deep elements': body(400, (size) => nest('<a>', '', '</a>', size / 7)),
    'many deep elements': body(200, inRoot(nest('<a>', '', '</a>', 60), '<any>', '</any>')),
    'a fault at the end of a long line': body(400, repeat('a', '<r>', '<')),
    'a fault after many elements': body(400, repeat('<a>xyz</a>z', '<r>', '<')),
    'a DOCTYPE': body(400, repeat('<!ENTITY a "b">', '<!DOCTYPE r [', ']><r/>')),
    ...zeros(SOME_ROWS, '<rows/>', inRoot('<rows/>')),
  },
}

export const BODIES = { form, multipart, JSON: json, XML: xml }
