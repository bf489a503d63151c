import t from 'tap'
import { BUILT_IN_TAGS } from '../../../src/tags/built-in.js'
import { editor } from './editor.js'

const TAGS = BUILT_IN_TAGS.map(({ name }) => name)

const OFFERS = [
  [`dto('A', { a: { ¦ } })`, 'type', ...TAGS],
  [`dto({ a: { type: 'int', val¦ } })`, ...TAGS],
  [`dto({ a: { type: '¦' } })`, 'string', 'time.Time', '[]string', '*int', 'map[string]any'],
  [`slice('¦')`, 'string', 'uuid.UUID'],
  [`dto({ a: { type: 'string', validate: '¦' } })`, 'required', 'required,email', 'oneof='],
  [`dto({ a: { type: 'string', json: '¦' } })`, ',omitempty', '-'],
  [`dto({ a: { type: 'string', openapi: '¦' } })`, 'readOnly', 'writeOnly'],
  [`dto({ a: { type: 'string', schema: '¦' } })`, ',location=header'],
  [`dto({ a: { type: 'string', body: '¦' } })`, 'multipart'],
  [`dto({ a: { type: 'string', mod: '¦' } })`, 'trim'],
]

const HOVERS = [
  [`dto('A', { a: { t¦ype: 'int' } })`, /Go type name/],
  [`dto({ a: { type: 'int', v¦alidate: 'min=1' } })`, /go-playground/],
  ...TAGS.map((tag) => [`dto('A', { a: { type: 'int', ¦${tag}: '' } })`, /^[A-Z].{25}/]),
]

const CARD = "dto({ kind: { type: 'string' }, no: { type: '*int' } })"
const TYPES = [
  ["a: { type: '*time.Time' }", 'a?: Date | null;'],
  ["a: { type: ptr(dto({ b: { type: '[]*bool' } })) }", 'a?: { b?: (boolean | null)[]; } | null;'],
  ["a: { type: 'map[string]*int' }", 'a?: { [key: string]: number | null; };'],
  ["a: { type: ptr(enumOf('E', ['x', 'y'])) }", 'a?: "x" | "y" | null;'],
  ["a: { type: either(['bool', slice('*string')]) }", 'a?: boolean | (string | null)[];'],
  [
    `a: { type: union('U', 'kind', { card: ${CARD}, bank: dto({ kind: { type: 'string' } }) }) }`,
    'a?: { no?: number | null; kind: "card"; } | { kind: "bank"; };',
  ],
  ["a: { type: goStruct({ b: { type: '*int', openapi: 'readOnly' } }) }", 'a?: { b: number | null; };'],
  ["a: { type: '*[]byte' }", 'a?: Buffer<ArrayBufferLike> | null;'],
  ["a: { type: '*time.Time' }", 'a?: Date | null;', 'Output'],
  ["a: { type: '[]*time.Time', json: 'at' }", 'at?: (string | null)[];', 'Wire'],
]

for (const vocabulary of [undefined, 'tags: never; rules: never']) {
  const { completions, hovers, types } = editor(vocabulary)
  const how = vocabulary ? 'with a vocabulary' : 'without a vocabulary'

  t.test(`${how}, keys and common values are offered`, async (t) => {
    completions(OFFERS.map(([source]) => source)).forEach((all, row) => {
      const [source, ...offered] = OFFERS[row]
      t.strictSame(
        offered.filter((text) => !all.includes(text)),
        [],
        source,
      )
    })
  })

  t.test(`${how}, a hover shows plain types`, async (t) => {
    const lines = TYPES.map(
      ([fields, , kind = 'Input'], row) =>
        `const D${row} = dto({ ${fields} }); type ¦T${row} = ${kind}<typeof D${row}>`,
    )
    types(lines).forEach((shown, row) =>
      t.equal(shown.replaceAll(' | undefined;', ';'), `{ ${TYPES[row][1]} }`, TYPES[row][0]),
    )
  })

  t.test(`${how}, fields that have lost their types say so`, async (t) => {
    const [loose, kept] = types(
      ['', ' as const'].map(
        (suffix, row) =>
          `const shared${row} = { id: { type: 'int' } }${suffix}; const S${row} = dto({ ...shared${row} }); type ¦L${row} = Input<typeof S${row}>`,
      ),
    )
    // Without a vocabulary, the call itself is refused.
    if (vocabulary) t.match(loose, 'DeclareSharedFieldsAsConst')
    t.equal(kept, '{ id?: number | undefined; }')
  })

  t.test(`${how}, each key has its hover text`, async (t) => {
    hovers(HOVERS.map(([source]) => source)).forEach((text, row) => t.match(text, HOVERS[row][1], HOVERS[row][0]))
  })
}
