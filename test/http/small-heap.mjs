// Prints the answers to bodies past the limits. It runs with a small heap, which a late refusal would exhaust.
import { Type } from '@sinclair/typebox'
import Fastify from 'fastify'
import structTags, { dto, goStruct, slice } from '../../dist/index.mjs'

const [FORM, XML] = ['application/x-www-form-urlencoded', 'application/xml']
const numbered = (count, make) => Array.from({ length: count }, (_, index) => make(index.toString(36))).join('&')

const app = Fastify({ bodyLimit: 2 ** 30 })
await app.register(structTags, { docs: false })
app.post('/', { schema: { body: dto({ meta: { type: 'map[string]any' } }), consumes: [FORM, XML] } }, async () => ({}))

const fields = (field) => Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`f${at}`, field]))
const Row = goStruct(fields({ type: 'time.Time' }))
app.post(
  '/go',
  { schema: { body: goStruct({ rows: { type: slice(Row) }, grids: { type: '[][4096]int' } }) } },
  async () => ({}),
)

const vector = Array(1536).fill(0)
const readOnly = (type) => goStruct({ kept: { type, openapi: 'readOnly' } })
for (const [url, body] of Object.entries({
  '/vectors': slice(readOnly('[1536]float32')),
  '/nested': slice(readOnly(Row)),
  '/defaults': slice(dto({ vector: { type: '[]int', default: JSON.stringify(vector) } })),
  '/boxed': slice(Type.Object({ vector: Type.Array(Type.Integer(), { default: vector }) })),
  '/times': slice(dto(fields({ type: 'time.Time', time_format: 'unix', default: '1' }))),
  '/texts': slice(dto({ texts: { type: '[]string', default: JSON.stringify(['a'.repeat(4000)]) } })),
  '/bytes': slice(goStruct(fields({ type: '[]byte' }))),
  '/items': goStruct({ items: { type: '[]time.Time' } }),
})) {
  app.post(url, { schema: { body } }, async () => ({}))
}

const Held = goStruct({
  made: { type: 'time.Time' },
  seen: { type: 'time.Time' },
  tags: { type: '[]string' },
  data: { type: '[]byte' },
})
const held = []
app.post('/held', { schema: { body: slice(Held) } }, async ({ body }) => held.push(body))

const empties = JSON.stringify(Array(60_000).fill({}))
const answers = {}
for (const [name, type, payload, url = '/'] of [
  ['names', FORM, numbered(400_000, (key) => `_${key}`)],
  ['branches', FORM, numbered(7000, (key) => `meta.${key}${'.a'.repeat(50)}`)],
  ['elements', XML, `<a>${'<b/>'.repeat(400_000)}</a>`],
  ['long XML', XML, `<a>${'b'.repeat(2 ** 22)}`],
  ['empty rows', 'application/json', JSON.stringify({ rows: Array(300_000).fill({}) }), '/go'],
  ['null arrays', 'application/json', JSON.stringify({ grids: Array(200_000).fill(null) }), '/go'],
  ['readOnly arrays', 'application/json', empties, '/vectors'],
  ['readOnly structs', 'application/json', empties, '/nested'],
  ['defaults', 'application/json', empties, '/defaults'],
  ['TypeBox defaults', 'application/json', empties, '/boxed'],
  ['time defaults', 'application/json', empties, '/times'],
  ['long defaults', 'application/json', empties, '/texts'],
  ['empty bytes', 'application/json', empties, '/bytes'],
  ['null items', 'application/json', `{"items":[${Array(1_100_000).fill('null')}]}`, '/items'],
]) {
  const response = await app.inject({ method: 'POST', url, headers: { 'content-type': type }, payload })
  answers[name] = [response.statusCode, response.json().message]
}
const sendHeld = async () =>
  (await app.inject({ method: 'POST', url: '/held', payload: Array(149_000).fill({}) })).statusCode
answers['held at once'] = await Promise.all(Array.from({ length: 7 }, sendHeld))
console.log(JSON.stringify(answers))
