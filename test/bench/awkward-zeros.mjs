// Rows that are filled with many values when they are sent empty. Each has its own route in awkward-server.mjs.
import { Type } from '@sinclair/typebox'
import { defineType, dto, goStruct } from '../../dist/index.mjs'

const many = (count, field) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, field]))
const wide = (type, count = 50) => goStruct(many(count, { type }))
const readOnly = (type) => goStruct({ id: { type: 'int' }, kept: { type, openapi: 'readOnly' } })

const VECTOR = Array(1536).fill(0)
const OBJECTS = Array(100).fill({})
const Cents = defineType('Cents', { type: 'int', decode: (cents) => ({ cents }), encode: ({ cents }) => cents })

/** Rows of a `goStruct`, which takes null for `{}`. V8 stores an object of 200 fields as a hash table. */
export const GO_ROWS = {
  '50 ints': wide('int'),
  '200 ints': wide('int', 200),
  '50 times': wide('time.Time'),
  '50 byte slices': wide('[]byte'),
  '50 slices': wide('[]string'),
  '50 maps': wide('map[string]int'),
  '50 TypeBox arrays': wide(Type.Array(Type.Integer())),
  '50 named types with decode': wide(Cents),
  'a readOnly vector': readOnly('[1536]float32'),
  'a vector': goStruct({ vector: { type: '[1536]float32' } }),
  'nested readOnly structs': readOnly(wide(wide(wide('int', 4), 4), 4)),
  'readOnly byte slices': readOnly('[50][]byte'),
}

export const ROWS = {
  ...GO_ROWS,
  'a large default': dto({ vector: { type: '[]int', default: JSON.stringify(VECTOR) } }),
  'a default of objects': dto({ maps: { type: '[]map[string]int', default: JSON.stringify(OBJECTS) } }),
  'a default of times': dto({
    times: { type: '[]time.Time', default: JSON.stringify(Array(400).fill('2020-01-01T00:00:00Z')) },
  }),
  'a long default text': dto({ text: { type: '[]string', default: JSON.stringify(['a'.repeat(4000)]) } }),
  'a default of bytes': dto({ bytes: { type: '[]byte', default: 'YWFh'.repeat(1000) } }),
  'a large TypeBox default': Type.Object({ vector: Type.Array(Type.Integer(), { default: VECTOR }) }),
  '120 plain defaults': dto(many(120, { type: 'int', default: '1' })),
  '120 float defaults': dto(many(120, { type: 'float64', default: '0.5' })),
  '200 plain defaults': dto(many(200, { type: 'int', default: '1' })),
  '120 time defaults': dto(many(120, { type: 'time.Time', default: '2020-01-01T00:00:00Z' })),
  '120 Unix time defaults': dto(many(120, { type: 'time.Time', time_format: 'unix', default: '1' })),
  '120 byte defaults': dto(many(120, { type: '[]byte', default: 'YQ==' })),
  '200 TypeBox defaults': Type.Object(many(200, Type.Integer({ default: 1 }))),
}

/** One row for each way of filling in. Forms and XML share the decoder with JSON, so these few do for them. */
export const SOME_ROWS = Object.fromEntries(
  [
    '50 times',
    '50 byte slices',
    'a readOnly vector',
    'a vector',
    'a large default',
    'a large TypeBox default',
    '120 plain defaults',
  ].map((name) => [name, ROWS[name]]),
)

export const pathOf = (name) => `/rows/${name.replaceAll(' ', '-')}`
