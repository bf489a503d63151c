import t from 'tap'
import { BUILT_IN_TAGS } from '../../src/tags/built-in.js'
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

for (const vocabulary of [undefined, 'tags: never; rules: never']) {
  const { completions, hovers } = editor(vocabulary)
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

  t.test(`${how}, each key has its hover text`, async (t) => {
    hovers(HOVERS.map(([source]) => source)).forEach((text, row) => t.match(text, HOVERS[row][1], HOVERS[row][0]))
  })
}
