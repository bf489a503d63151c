// Tag texts from well-formed to garbage.
import { Type } from '@sinclair/typebox'
import fc from 'fast-check'
import { defineType, dto, enumOf, ptr, slice } from '../../../src/index.js'
import { BUILT_IN_RULES } from '../../../src/rules/catalogue.js'

const among = fc.constantFrom

const Inner = dto('Inner', { n: { type: 'int' } })

/** By name, so that a failure prints well. */
export const TYPES = {
  ...Object.fromEntries(
    [
      'string',
      '*string',
      'bool',
      'int',
      'uint8',
      'int64',
      'float64',
      'any',
      'time.Time',
      'time.Duration',
      'decimal.Decimal',
      'uuid.UUID',
      'map[int]string',
      '[]byte',
      '[]string',
      '[]*int',
      '[2]int',
      '[]any',
      'map[string]int',
      'map[string][]string',
      'file',
      'stream',
    ].map((name) => [name, name]),
  ),
  Inner,
  Role: enumOf('Role', ['a', 'b']),
  Count: defineType('Count', { type: 'string', validate: 'number', decode: Number, encode: String }),
  '*Inner': ptr(Inner),
  '[]Inner': slice(Inner),
  boxedText: Type.String(),
  boxedList: Type.Array(Type.Number()),
  boxedUnion: Type.Union([Type.Number(), Type.Null()]),
}

const VALUES = [
  '',
  '0',
  '1',
  '2',
  '-1',
  '1.5',
  '1e999',
  '1e-400',
  '0x10',
  '99999999999999999999',
  'NaN',
  'true',
  'false',
  'null',
  'nil',
  '{}',
  '[]',
  '[1]',
  '{"n":1}',
  '{"__proto__":1}',
  '"a"',
  'a',
  'a b',
  "'a, b'",
  "'",
  'a|b',
  '\\',
  '\\,',
  '(',
  '^a{1,2}$',
  'n',
  'other',
  'other a',
  'other.n',
  'subject',
  'constructor',
  '__proto__',
  '2006-01-02',
  '2024-01-01T00:00:00Z',
  '1h30m',
  'US',
  '😀',
]

const KEYS = {
  validate: [...BUILT_IN_RULES.keys()],
  json: ['name', '-', 'omitempty', 'omitzero', 'string', 'required', 'other'],
  schema: [
    'name',
    '-',
    'required',
    'explode',
    'location=header',
    'location=cookie',
    'location=path',
    'style=deepObject',
    'style=label',
  ],
  body: ['structured', 'file', 'multipart', 'required', 'spool'],
  requires: ['other', 'subject'],
  default: VALUES,
  doc: VALUES,
  mod: ['trim', 'ltrim', 'rtrim', 'lcase', 'ucase', 'dive'],
  time_format: ['unix', 'unixnano', 'http', '2006-01-02', '15:04:05.000', 'Jan _2', '3:04', 'MST'],
  openapi: [
    'readOnly',
    'writeOnly',
    'deprecated',
    'hidden',
    'required',
    'title',
    'description',
    'format',
    'examples',
    'x-note',
    'nullable',
    'additionalProperties',
  ],
}

const COMMON_RULES = [
  'required',
  'omitempty',
  'omitnil',
  'omitzero',
  'dive',
  'keys',
  'endkeys',
  '-',
  'min',
  'max',
  'len',
  'eq',
  'gt',
  'oneof',
  'unique',
  'pattern',
  'multipleOf',
  'eqfield',
  'gtfield',
  'required_if',
  'required_with',
  'excluded_unless',
  'isdefault',
]

export const TAG_NAMES = Object.keys(KEYS)

export function tagText(tag) {
  const key = fc.oneof(among(...KEYS[tag]), among(...(tag === 'validate' ? COMMON_RULES : KEYS[tag])))
  const item = fc.oneof(
    key,
    fc.tuple(key, among(...VALUES)).map((pair) => pair.join('=')),
  )
  const items = fc
    .tuple(fc.array(item, { minLength: 1, maxLength: 3 }), among(',', ',', ' , ', '|'))
    .map(([all, comma]) => all.join(comma))
  const garbage = fc.oneof(fc.string({ unit: among(...",='\\|[({ -a1") }), fc.string({ unit: 'binary' }))
  return fc.oneof({ arbitrary: item, weight: 3 }, { arbitrary: items, weight: 2 }, garbage)
}

export const typeNames = among(...Object.keys(TYPES))

/** One or two tags, `validate` more often than the others. */
export const tagMaps = fc
  .array(
    among('validate', 'validate', 'validate', ...TAG_NAMES).chain((tag) => fc.tuple(fc.constant(tag), tagText(tag))),
    { minLength: 1, maxLength: 2 },
  )
  .map(Object.fromEntries)
