// The types that hold no DTO. Each of a leaf's `values` passes all of its `rules`, so any of them can be combined.
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { defineType, enumOf } from '../../../src/index.js'

const among = fc.constantFrom
const MAX = Number.MAX_SAFE_INTEGER

export const anyText = fc.oneof(
  fc.string({ unit: 'binary', size: 'medium' }),
  fc.string({ unit: among('"', '\\', '\n', '\0', '\ud800', '\u2028', 'a', '😀') }),
)
// JSON has no -0.
const anyFloat = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0)
const anyJson = among(0, '', false, null, 'text', 1.5, [], {}, [1, [null]], { a: { b: ['c'] } })
const anyBytes = fc.uint8Array({ maxLength: 5 }).map((bytes) => Buffer.from(bytes))
const anyTime = fc.date({
  min: new Date('0000-01-01T00:00:00Z'),
  max: new Date('9999-12-31T23:59:59.999Z'),
  noInvalidDate: true,
})

const leaf = (type, values, rules = [], toWire = (value) => value) => ({ type, values, rules, toWire })
const integer = (type, min, max) => leaf(type, fc.oneof(among(min, 0, max), fc.integer({ min, max })))

/** Times that are a whole number of `step` milliseconds. */
function formatted(time_format, step, toWire, times = anyTime) {
  const values = times.map((time) => new Date(Math.floor(time.getTime() / step) * step))
  return { ...leaf('time.Time', values, [], toWire), tags: { time_format } }
}

const timesBetween = (min, max) => fc.date({ min: new Date(min), max: new Date(max), noInvalidDate: true })
const shortDate = (time) => time.toISOString().slice(2, 10).split('-').reverse().join('.')

/** `change` is what the `mod` does. */
const trimmed = (plain) => ({ ...plain, tags: { mod: 'trim,lcase' }, change: (text) => text.trim().toLowerCase() })

const Role = enumOf('Role', ['admin', 'user'])
const Level = enumOf('Level', [0, 2])
const Slug = defineType('Slug', { type: 'string', validate: 'alpha,max=3', doc: 'A short name' })
const Code = defineType('Code', {
  type: 'string',
  validate: 'pattern=^[0-9]{1,3}$',
  decode: Number,
  encode: String,
})

export const SCALARS = {
  string: leaf('string', anyText),
  word: leaf('string', among('ab', 'abc'), [
    'min=2',
    'max=3',
    'gt=1',
    'lt=4',
    'alpha',
    'lowercase',
    'oneof=ab abc',
    'oneofci=AB ABC',
    'ne=abx',
    'startswith=ab',
    'excludes=x',
    'pattern=^a\\p{L}{1,2}$',
    'len=2|len=3',
  ]),
  emoji: leaf('string', among('😀😀', 'é😀'), ['len=2', 'min=2', 'max=2', 'contains=😀', 'pattern=^..$']),
  digits: leaf('string', among('007', '120'), ['number', 'numeric', 'hexadecimal', 'len=3']),
  email: leaf('string', among('a@example.com'), ['email', 'max=13']),
  url: leaf('string', among('https://example.com/a'), ['url', 'http_url']),
  uuid: leaf('string', among('0b7a5e1c-3f2d-4c6b-9a8e-1d2c3b4a5f60'), ['uuid', 'uuid4']),
  day: leaf('string', among('2024-02-29'), ['datetime=2006-01-02']),
  bool: leaf('bool', fc.boolean()),
  agreed: leaf('bool', among(true), ['eq=true', 'ne=false']),
  count: leaf('int', among(2, 4), [
    'min=2',
    'max=4',
    'gt=1',
    'lt=5',
    'gte=1',
    'oneof=2 4',
    'ne=3',
    'multipleOf=2',
    'eq=2|eq=4',
  ]),
  one: leaf('uint8', among(1), ['eq=1', 'len=1', 'gt=0', 'noneof=0 2']),
  price: leaf('float64', among(0.5, 1.25), ['gt=0', 'min=0', 'gte=0.5', 'lt=1.5', 'max=1.25', 'multipleOf=0.25']),
  float32: leaf('float32', among(0, -1.5, 1e30)),
  float64: leaf('float64', anyFloat),
  ...Object.fromEntries(
    [8, 16, 32].flatMap((bits) => [
      [`int${bits}`, integer(`int${bits}`, -(2 ** (bits - 1)), 2 ** (bits - 1) - 1)],
      [`uint${bits}`, integer(`uint${bits}`, 0, 2 ** bits - 1)],
    ]),
  ),
  int64: integer('int64', -MAX, MAX),
  uint: integer('uint', 0, MAX),
  time: leaf('time.Time', anyTime, [], (time) => time.toISOString()),
  bytes: leaf('[]byte', anyBytes, ['max=5'], (bytes) => bytes.toString('base64')),
  filled: leaf('string', among('a', 'a b'), ['notblank', 'max=3']),
  // No rules: the document describes what they see, which is the changed text.
  trimmed: trimmed(leaf('string', among('ab', 'a b'))),
  date: formatted('2006-01-02', 86_400_000, (time) => time.toISOString().slice(0, 10)),
  localTime: formatted('2006-01-02T15:04', 60_000, (time) => time.toISOString().slice(0, 16)),
  httpDate: formatted('http', 1000, (time) => time.toUTCString()),
  unix: formatted('unix', 1000, (time) => time.getTime() / 1000),
  unixmilli: formatted('unixmilli', 1, (time) => time.getTime()),
  // These two cannot say the year of Go's zero time.
  shortDate: formatted('02.01.06', 86_400_000, shortDate, timesBetween('1969-01-01', '2068-12-31')),
  unixnano: formatted('unixnano', 1, (time) => time.getTime() * 1e6, timesBetween(1, 1e9)),
  typedUuid: leaf('uuid.UUID', fc.uuid({ version: 4 }), ['uuid4']),
  typedUrl: leaf('url.URL', among('https://example.com/a'), ['http_url', 'max=21']),
  ip: leaf('net.IP', fc.oneof(fc.ipV4(), among('2001:db8::1'))),
  address: leaf('netip.Addr', among('192.0.2.1', 'fe80::1%eth0')),
  decimal: leaf('decimal.Decimal', among('0.5', '19.90'), ['gt=0', 'max=19.9', 'ne=19.9001']),
  role: leaf(Role, among('admin', 'user'), ['min=4']),
  level: leaf(Level, among(0, 2), ['max=2']),
  slug: leaf(Slug, among('ab', 'abc'), ['min=2', 'max=9', 'lowercase']),
  code: leaf(Code, among(7, 120), ['max=3', 'excludes=9'], String),
}

/** A default is written without the quotes. */
const quoted = (...parts) => ({
  ...leaf(...parts),
  toDefault: (value) => (typeof value === 'bigint' ? String(value) : value),
})

/** For `json: ',string'`, which applies to a field or a named type, and not to items. */
export const QUOTED = {
  quotedInt64: quoted('int64', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), [], String),
  quotedUint64: quoted('uint64', among(2n, 2n ** 64n - 1n), ['min=2', 'ne=3'], String),
  quotedInt8: quoted('int8', among(-128, 0, 127), [], String),
  quotedFloat: quoted('float64', among(0, 1.5, -2e-7), ['max=1.5'], String),
  quotedBool: quoted('bool', fc.boolean(), [], String),
  quotedString: quoted('string', among('a', 'say "hi"\\'), ['max=9'], JSON.stringify),
}

const Tree = Type.Recursive((Self) => Type.Object({ kids: Type.Array(Self) }), { $id: 'Tree' })
const Point = Type.Object(
  { x: Type.Number({ exclusiveMinimum: 0 }), y: Type.Optional(Type.Integer()) },
  { additionalProperties: false },
)

const Settings = Type.Object({
  size: Type.Integer({ default: 1 }),
  marks: Type.Array(Type.String(), { default: ['a'] }),
  inner: Type.Object({ seen: Type.Array(Type.Integer(), { default: [] }) }, { default: {} }),
})
const settings = { size: 2, marks: [], inner: { seen: [1] } }

export const OTHERS = {
  duration: {
    ...leaf('time.Duration', among(0.5, 1500, 5_400_000), ['min=500us', 'max=1h30m', 'gt=0'], (ms) => ms * 1e6),
    toDefault: (ms) => `${ms}ms`,
  },
  raw: leaf('json.RawMessage', anyJson),
  any: leaf('any', anyJson),
  sizedAny: leaf('any', among('ab', 2, [1, 2]), ['min=2', 'max=2']),
  boxedText: leaf(Type.String({ minLength: 2, pattern: '^a' }), among('ab', 'abc'), ['max=3', 'min=1', 'pattern=b']),
  boxedNumber: leaf(Type.Integer({ exclusiveMaximum: 5 }), among(1, 4), ['min=1', 'lt=9']),
  literals: leaf(Type.Union([Type.Literal('a'), Type.Literal('b')]), among('a', 'b'), ['len=1']),
  textOrNull: leaf(Type.Union([Type.String({ maxLength: 1 }), Type.Null()]), among('a', null)),
  point: leaf(Point, among({ x: 1 }, { x: 0.5, y: 2 })),
  tuple: leaf(Type.Tuple([Type.String(), Type.Number()]), among(['a', 1])),
  record: leaf(Type.Record(Type.String(), Type.Boolean()), among({}, { a: true }), ['max=1']),
  set: leaf(Type.Array(Type.Integer(), { uniqueItems: true }), among([1], [1, 2]), ['min=1']),
  tree: leaf(Tree, among({ kids: [] }, { kids: [{ kids: [] }] })),
  trimmedWord: trimmed(leaf('string', among('ab', 'a b'), ['min=2', 'lowercase', 'max=3'])),
  trimmedBox: trimmed(leaf(Type.String({ minLength: 2, pattern: '^[a-z ]*$' }), among('ab', 'a b'), ['max=3'])),
  textOrNumber: leaf(Type.Union([Type.String(), Type.Number()]), among('', 'a', 0, 1.5)),
  settings: leaf(Settings, among(settings)),
}

/** A request gives the handler more than these values hold. */
export const DEFAULTED = {
  someSettings: leaf(Type.Partial(Settings), among({}, { inner: {} }, settings)),
  settingsList: leaf(Type.Array(Type.Partial(Settings), { default: [{}, {}] }), among([], [{}, {}], [settings])),
}

export const LEAVES = { ...SCALARS, ...QUOTED, ...OTHERS, ...DEFAULTED }
