// Requests from well-formed to garbage, about the field names that they are given.
import fc from 'fast-check'

const among = fc.constantFrom
const joined = (parts, separator, maxLength = 4) => fc.array(parts, { maxLength }).map((all) => all.join(separator))

const TRAPS = [
  '__proto__',
  'constructor',
  'prototype',
  'toString',
  'valueOf',
  'hasOwnProperty',
  'length',
  'polluted',
  '',
  '0',
]
const WORDS = [
  '1',
  '1',
  'a',
  'true',
  '-0',
  '1e999',
  '0x10',
  '9'.repeat(30),
  'null',
  'aGk=',
  '2024-01-01T00:00:00Z',
  '{"n":1}',
  '[{}]',
  ...TRAPS,
]
const MARKS = [
  ',',
  '|',
  '.',
  ';',
  '=',
  '&',
  '+',
  '"',
  '[',
  ']',
  '%',
  '%20',
  '%00',
  '%FF',
  '%C3%A9',
  '%ED%A0%80',
  '{',
  'é',
]

const text = fc.oneof(among(...WORDS), joined(among(...WORDS, ...MARKS), '', 5))
const bytes = fc.uint8Array({ maxLength: 12 }).map((all) => Buffer.from(all))

const damaged = (bodies) =>
  fc.tuple(bodies, fc.nat(), bytes, fc.boolean()).map(([[type, payload], place, noise, keepsRest]) => {
    const at = place % (payload.length + 1)
    return [
      type,
      Buffer.concat([Buffer.from(payload.slice(0, at)), noise, Buffer.from(keepsRest ? payload.slice(at) : '')]),
    ]
  })

export function requestsAbout(fieldNames) {
  const word = fc.oneof({ arbitrary: among(...fieldNames), weight: 3 }, among(...TRAPS))
  const name = fc.oneof(
    word,
    fc
      .tuple(
        word,
        joined(
          word.map((key) => `[${key}]`),
          '',
          3,
        ),
      )
      .map((parts) => parts.join('')),
  )
  const pairs = (separator) =>
    joined(
      fc.tuple(name, among('=', '=', '=', ''), text).map((parts) => parts.join('')),
      separator,
    )

  // As text, since JSON.stringify would write neither 1e999 nor one key twice.
  const { json, object } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 4 },
      among('1', '"a"', 'null', 'true', '1e999', '-0', '"\\ud800"', `${'['.repeat(3000)}${']'.repeat(3000)}`),
      text.map((each) => JSON.stringify(each)),
      joined(tie('json'), ',', 2).map((items) => `[${items}]`),
      tie('object'),
    ),
    object: joined(
      fc.tuple(word, tie('json')).map(([key, value]) => `"${key}":${value}`),
      ',',
      3,
    ).map((entries) => `{${entries}}`),
  }))

  const partHeaders = among(
    '',
    '',
    '; filename="a.txt"',
    '; filename=""',
    "; filename*=x''%FF",
    '\r\nContent-Type: text/plain; charset=x',
    '\r\nContent-Type: application/octet-stream',
    '\r\nContent-Type: ;',
    '\r\nbroken',
  )
  const part = fc
    .tuple(name, partHeaders, fc.oneof(text, json))
    .map(
      ([key, headers, content]) =>
        `--b\r\nContent-Disposition: form-data; name="${key}"${headers}\r\n\r\n${content}\r\n`,
    )
  const multipart = fc
    .tuple(joined(part, ''), among('--b--\r\n', '--b--\r\n', '--b--\r\n', '--b', ''))
    .map((parts) => parts.join(''))

  const typed = (type, payload) => fc.tuple(fc.constant(type), payload)
  const bodies = {
    json: typed('application/json', fc.oneof(object, object, json)),
    form: typed('application/x-www-form-urlencoded', pairs('&')),
    multipart: typed('multipart/form-data; boundary=b', multipart),
  }
  const mistyped = fc.tuple(
    fc
      .tuple(
        among(
          'application/json',
          'application/x-www-form-urlencoded',
          'multipart/form-data',
          'text/plain',
          '*/*',
          '/',
          '',
        ),
        among(
          '',
          ';',
          '; charset=utf-16',
          '; charset=latin1',
          '; charset="',
          '; charset=replacement',
          '; boundary=',
          '; boundary=b',
        ),
      )
      .map((parts) => parts.join('')),
    fc.oneof(bytes, json, pairs('&'), multipart),
  )

  return {
    query: pairs('&'),
    cookie: pairs('; '),
    segment: (prefix, separator) =>
      fc.oneof(
        text,
        fc.oneof(pairs(separator), joined(fc.oneof(word, text), separator)).map((rest) => prefix + rest),
      ),
    headers: fc.dictionary(among(...fieldNames, 'constructor'), text, { maxKeys: 2 }),
    body: (format) => fc.oneof({ arbitrary: bodies[format], weight: 4 }, damaged(bodies[format]), mistyped),
  }
}
