import t from 'tap'
import { dto, partial, ptr, slice, union } from '../../src/index.js'
import { VERSIONS, component, documentOf, inVersion } from '../support/document.js'
import { int, poster, text } from '../support/server.js'

const ref = (name) => ({ $ref: `#/components/schemas/${name}` })
const Box = dto('Box', { n: int() })
const Maybe = dto('Maybe', { _: { openapi: 'nullable=true' } })
const byte = { type: 'integer', format: 'int32', maximum: 255 }

/** A field, its schema in 3.1, and in 3.0 where that differs. */
const FIELDS = [
  [text({ validate: 'required,max=9,max=5,email' }), { type: 'string', minLength: 1, maxLength: 5, format: 'email' }],
  [text({ validate: 'pattern=a,pattern=b' }), { type: 'string', pattern: 'a', allOf: [{ pattern: 'b' }] }],
  [
    text({ validate: 'omitempty,credit_card,email|url' }),
    { type: 'string', 'x-validate': ['credit_card', 'email|url'] },
  ],
  [
    text({ validate: 'email', openapi: 'format=idn-email,x-team=a' }),
    { type: 'string', format: 'idn-email', 'x-team': 'a' },
  ],
  [
    text({ validate: 'eq=a', openapi: 'examples=a' }),
    { type: 'string', const: 'a', examples: ['a'] },
    { type: 'string', enum: ['a'], example: 'a' },
  ],
  [
    { type: 'uint8', validate: 'gt=1,lt=300' },
    { ...byte, exclusiveMinimum: 1, exclusiveMaximum: 300, examples: [2] },
    { ...byte, minimum: 1, exclusiveMinimum: true, example: 2 },
  ],
  [
    { type: 'int8', json: ',string' },
    { type: 'string', format: 'int8', pattern: '^-?[0-9]{1,19}$', 'x-validate': ['min=-128', 'max=127'] },
  ],
  [
    { type: 'int64', json: ',string', validate: 'min=1', default: '2' },
    { type: 'string', format: 'int64', pattern: '^-?[0-9]{1,19}$', default: '2', 'x-validate': ['min=1'] },
  ],
  [
    { type: '[]byte' },
    { type: 'string', format: 'byte', contentEncoding: 'base64' },
    { type: 'string', format: 'byte', example: 'dGV4dA==' },
  ],
  [
    { type: '*string', validate: 'oneof=a' },
    { type: ['string', 'null'], enum: ['a', null] },
    { type: 'string', nullable: true, enum: ['a', null] },
  ],
  [{ type: '*bool', validate: 'required' }, { type: 'boolean' }],
  [
    { type: '[2]string', validate: 'unique,oneof=a b' },
    { type: 'array', minItems: 2, maxItems: 2, uniqueItems: true, items: { type: 'string', enum: ['a', 'b'] } },
  ],
  [
    { type: 'map[string]bool', validate: 'dive,keys,len=1,endkeys' },
    {
      type: 'object',
      additionalProperties: { type: 'boolean' },
      propertyNames: { type: 'string', minLength: 1, maxLength: 1 },
    },
    {
      type: 'object',
      additionalProperties: { type: 'boolean' },
      'x-validate': ['propertyNames={"type":"string","minLength":1,"maxLength":1}'],
    },
  ],
  [
    { type: Box, openapi: 'readOnly' },
    { ...ref('Box'), readOnly: true },
    { allOf: [ref('Box')], readOnly: true },
  ],
  [
    { type: ptr(Box) },
    { anyOf: [ref('Box'), { type: 'null' }] },
    { anyOf: [ref('Box'), { type: 'object', nullable: true, enum: [null] }] },
  ],
  [{ type: Maybe }, ref('Maybe')],
  [
    { type: Maybe, validate: 'required' },
    { ...ref('Maybe'), type: 'object' },
    { allOf: [ref('Maybe')], type: 'object' },
  ],
]

for (const version of VERSIONS) {
  t.test(`${version}: each field has its schema`, async (t) => {
    const { properties } = await component(
      Object.fromEntries(FIELDS.map(([field], index) => [`f${index}`, field])),
      version,
      { components: 'shared' },
    )
    FIELDS.forEach(([, in31, in30 = in31], index) =>
      t.strictSame(properties[`f${index}`], version === '3.1.0' ? in31 : in30),
    )
  })

  t.test(`${version}: recursion without a name, and unions`, async (t) => {
    const Tree = dto('Tree', { left: { type: () => Tree }, all: { type: () => slice(Tree) } })
    const Method = union('Method', 'kind', { card: dto('Card', { kind: text() }), cash: dto({ kind: text() }) })
    const { app } = await poster({ patch: { type: partial(Tree) }, method: { type: Method } }, inVersion(version))
    const { schemas } = (await documentOf(app)).components
    t.strictSame(schemas.Inline.properties, { left: ref('Inline'), all: { type: 'array', items: ref('Tree') } })
    const mapping = { card: ref('Card').$ref, cash: ref('MethodCash').$ref }
    t.strictSame(schemas.Method, {
      oneOf: [ref('Card'), ref('MethodCash')],
      discriminator: { propertyName: 'kind', mapping },
    })
  })
}

t.test('required and requires are what a client must do', async (t) => {
  const fields = {
    a: text({ validate: 'required', requires: 'b,id,secret' }),
    b: text({ validate: 'required', default: 'b', requires: 'c' }),
    c: text({ openapi: 'required' }),
    d: text({ validate: 'required,nefield=secret', openapi: 'required=false' }),
    id: int({ openapi: 'readOnly' }),
    secret: text({ validate: 'required', openapi: 'hidden', requires: 'a' }),
  }
  const in31 = await component(fields)
  t.strictSame([in31.required, in31.dependentRequired], [['a', 'c'], { a: ['b'], b: ['c'] }])
  t.notMatch(JSON.stringify(in31), /secret/)
  t.has(await component(fields, '3.0.3'), {
    allOf: [
      { anyOf: [{ not: { required: ['a'] } }, { required: ['b'] }] },
      { anyOf: [{ not: { required: ['b'] } }, { required: ['c'] }] },
    ],
  })
})

t.test('the _ field describes the component', async (t) => {
  t.strictSame(await component({ _: { openapi: 'nullable=true,additionalProperties=false,title=T,x-id=1' } }), {
    type: ['object', 'null'],
    additionalProperties: false,
    title: 'T',
    'x-id': '1',
  })
})
