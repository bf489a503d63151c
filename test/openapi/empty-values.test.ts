// A response's own component allows the empty value where the server sends it, and nowhere else.
import { Type } from '@sinclair/typebox'
import t from 'tap'
import { defineType, dto, enumOf, goStruct, ptr, slice } from '../../src/index.js'
import { judgeOf } from '../properties/judge.js'
import { VERSIONS, documentOf, inVersion } from '../support/document.js'
import { serve } from '../support/server.js'

const Role = enumOf('Role', { Admin: 'admin', User: 'user' })
const Slug = defineType('Slug', { type: 'string', validate: 'min=2,alpha' })
const Tags = defineType('Tags', { type: '[]string', validate: 'min=2' })
const Pair = defineType('Pair', { type: '[2]int', validate: 'dive,min=1' })

/** A type, its empty value, and rules that refuse it. */
const CASES = [
  ['string', '', ['min=1', 'len=3', 'email', 'uuid4', 'url', 'ipv4', 'hostname', 'base64', 'oneof=a b', 'eq=a']],
  ['string', '', ['datetime=2006-01-02', 'pattern=^a', 'eq=a|eq=b', 'email|url', 'len=2|len=3', 'notblank', 'ne=']],
  ['int', 0, ['min=1', 'min=5', 'gt=0', 'lt=0', 'max=-1', 'ne=0', 'noneof=0 1', 'oneof=1 2', 'eq=3', 'lt=0|gt=5']],
  ['uint16', 0, ['min=1']],
  ['float64', 0, ['gt=0', 'min=1', 'ne=0', 'eq=1.5']],
  ['bool', false, ['eq=true', 'ne=false']],
  ['time.Duration', 0, ['min=1s']],
  ['decimal.Decimal', '0', ['gt=0']],
  ['[]byte', Buffer.alloc(0), ['min=1', 'len=4']],
  ['[]string', [], ['min=1', 'min=2', 'len=2', 'ne=0']],
  ['[2]int', [0, 0], ['unique', 'dive,min=1', 'dive,oneof=1 2']],
  ['map[string]int', {}, ['min=1', 'min=2', 'ne=0']],
  ['uuid.UUID', '00000000-0000-0000-0000-000000000000', ['uuid4']],
  [Type.String(), '', ['min=2']],
  [Type.Array(Type.Integer()), [], ['min=2']],
  [Role, '', ['min=1']],
  [Slug, '', ['max=9', 'min=3']],
  [Tags, [], ['max=9']],
  [Pair, [0, 0], ['len=2']],
].flatMap(([type, empty, all]) => all.map((rules) => ({ type, empty, rules })))

/** How a field is declared, and what the handler gives for it. */
const USES = {
  'left out of a goStruct': ({ type, rules }) => [goStruct({ a: { type, validate: rules } }), undefined],
  'required in a goStruct': ({ type, rules }) => [goStruct({ a: { type, validate: `required,${rules}` } }), undefined],
  'under omitempty': ({ type, rules, empty }) => [dto({ a: { type, validate: `omitempty,${rules}` } }), empty],
  'under omitzero': ({ type, rules, empty }) => [dto({ a: { type: ptr(type), validate: `omitzero,${rules}` } }), empty],
  'as an item': ({ type, rules, empty }) => [
    dto({ a: { type: slice(type), validate: `dive,omitempty,${rules}` } }),
    [empty],
  ],
  'with no way round its rules': ({ type, rules, empty }) => [dto({ a: { type, validate: rules } }), empty],
}

for (const version of VERSIONS) {
  for (const [name, use] of Object.entries(USES)) {
    t.test(`${version}: an empty value ${name}`, async (t) => {
      const uses = CASES.map(use)
      const isFilledIn = name.includes('goStruct')
      const app = await serve(
        (app) =>
          uses.forEach(([type, a], at) =>
            app.get(`/${at}`, { schema: { response: { 200: type } } }, async () => ({ a })),
          ),
        { ...inVersion(version), components: 'split', validateResponses: !isFilledIn },
      )
      const document = await documentOf(app)
      const judgeFor = judgeOf(document)
      const faults = []
      for (const [at, { type, rules }] of CASES.entries()) {
        const { schema } = document.paths[`/${at}`].get.responses[200].content['application/json']
        const { statusCode, json } = await app.inject(`/${at}`)
        const [, a] = uses[at]
        const wire = JSON.parse(JSON.stringify({ a }, (_, value) => (value?.type === 'Buffer' ? '' : value)))
        const objection = judgeFor(schema).objection(statusCode === 200 ? json() : wire)
        const isUnstated = JSON.stringify(schema).includes('x-validate')
        if (statusCode === 200 ? objection : !objection && !isUnstated) {
          faults.push(
            `${type.name ?? type.type ?? type} ${rules}: ${statusCode}, ${JSON.stringify(schema.properties.a)}`,
          )
        }
      }
      t.strictSame(faults, [])
    })
  }
}

t.test('a header allows the zero that a goStruct sends, and is optional if that is nil', async (t) => {
  const Page = goStruct({
    total: { type: 'int', schema: 'X-Total,location=header', validate: 'min=5' },
    wait: { type: 'time.Duration', schema: 'X-Wait,location=header', validate: 'min=1s' },
    next: { type: '*string', schema: 'X-Next,location=header' },
    items: { type: '[]string', body: 'structured' },
  })
  const declare = (app) => app.get('/', { schema: { response: { 200: Page } } }, async () => ({ items: [] }))
  const app = await serve(declare, { components: 'split' })
  const document = await documentOf(app)
  const [sent, { headers }] = [(await app.inject('/')).headers, document.paths['/'].get.responses[200]]
  t.equal(judgeOf(document)(headers['X-Total'].schema).objection(Number(sent['x-total'])), undefined)
  t.equal(judgeOf(document)(headers['X-Wait'].schema).objection(sent['x-wait']), undefined)
  for (const [name, { required }] of Object.entries(headers)) t.equal(required, name.toLowerCase() in sent, name)
})
