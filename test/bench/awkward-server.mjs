// The server for awkward.mjs. It reports its port, and then its CPU time whenever it is asked.
import Fastify from 'fastify'
import structTags, { dto, either, map, slice } from '../../dist/index.mjs'
import { pathOf, ROWS } from './awkward-zeros.mjs'

const Row = dto('Row', { id: { type: 'int' }, on: { type: 'bool' }, tags: { type: '[]string' } })
const Tree = dto('Tree', {
  text: { type: 'string' },
  kids: { type: slice(() => Tree), validate: 'unique' },
  next: { type: () => Tree, validate: 'omitempty' },
})
const Value = either('Value', ['string', 'float64', 'bool', () => slice(Value), () => map(Value)])
const Term = either('Term', [
  dto('Leaf', { n: { type: 'int', validate: 'required' } }),
  dto('Not', { not: { type: () => Term, validate: 'required' } }),
  dto('All', { all: { type: slice(() => Term), validate: 'required' } }),
])
const shared = {
  text: { type: 'string' },
  n: { type: '[]int' },
  s: { type: '[]string' },
  rows: { type: slice(Row) },
}
const Form = dto('Form', {
  ...shared,
  list: { type: '[]int', schema: 'list,explode=false' },
  m: { type: 'map[string]string', schema: 'm,style=deepObject' },
  mm: { type: 'map[string]map[string]string', schema: 'mm,style=deepObject' },
  meta: { type: 'map[string]any' },
  pairs: { type: 'map[string]string', schema: 'pairs,explode=false' },
})
const Upload = dto('Upload', { ...shared, files: { type: '[]file' } })
const Xml = dto('Xml', {
  ...shared,
  id: { type: 'string', xml: 'id,attr' },
  any: { type: 'any' },
  m: { type: 'map[string]string' },
  links: { type: '[]string', xml: 'urn:links link' },
})
const Document = dto('Document', {
  ...shared,
  any: { type: 'any' },
  m: { type: 'map[string]int' },
  maps: { type: '[]map[string]int' },
  trees: { type: slice(Tree) },
  either: { type: '[]string', validate: 'dive,json|url|timezone|alpha' },
  shorter: { type: '[]string', validate: 'dive,nefield=text,ltcsfield=text' },
  apart: { type: 'string', validate: 'omitempty,fieldexcludes=text' },
  quoted: { type: 'string', json: 'quoted,string' },
  values: { type: slice(Value) },
  terms: { type: slice(Term) },
  steps: { type: '[]float64', validate: 'dive,multipleOf=0.01' },
})

const app = Fastify({ bodyLimit: Number(process.argv[2]) })
await app.register(structTags, { docs: false })
const content = {
  'application/json': { schema: Document },
  'application/x-www-form-urlencoded': { schema: Form },
  'application/xml': { schema: Xml },
  'multipart/form-data': { schema: Upload },
}
app.post('/', { schema: { body: { content } } }, async () => 'ok')
const consumes = ['application/json', 'application/x-www-form-urlencoded', 'application/xml']
for (const [name, row] of Object.entries(ROWS)) {
  app.post(pathOf(name), { schema: { body: dto({ rows: { type: slice(row) } }), consumes } }, async () => 'ok')
}
app.post('/bare', async () => 'ok')
await app.listen({ port: 0, host: '127.0.0.1' })

process.send(app.server.address().port)
process.on('message', () => process.send(process.cpuUsage())).on('disconnect', () => process.exit())
