import t from 'tap'
import { dto, omit, partial, pick, ptr, slice, union } from '../../src/index.js'
import { component } from '../support/document.js'
import { int, poster, respond, text } from '../support/server.js'

const Address = dto('Address', { city: text({ validate: 'required' }), country: text({ default: 'NL' }) })
const User = dto('User', {
  _: { openapi: 'additionalProperties=false' },
  name: text({ validate: 'required,min=2' }),
  plan: text({ default: 'free', openapi: 'required' }),
  card: text({ requires: 'card_code' }),
  code: text({ json: 'card_code', validate: 'required_if=plan pro' }),
  home: { type: ptr(Address) },
  past: { type: slice(Address) },
})

t.test('partial asks for nothing and fills nothing, but what is sent keeps its rules', async (t) => {
  const post = await poster(partial(User))
  t.strictSame((await post({ plan: 'pro', home: {} })).seen, { plan: 'pro', home: {} })
  t.strictSame((await post({ name: '', card: 'c', home: { city: null }, past: [{}] })).faults, [
    '/name required',
    '/home/city required',
    '/past/0/city required',
    '/card_code requires',
  ])

  const { required, properties } = await component(partial(User, 'Subject'))
  t.strictSame([required, properties.plan], [undefined, { type: 'string' }])
  t.strictSame(properties.home, {
    type: ['object', 'null'],
    properties: { city: { type: 'string', minLength: 1 }, country: { type: 'string' } },
  })
})

t.test('a partial stays one when it is embedded or picked from', async (t) => {
  const post = await poster({ ...pick(partial(User), ['name', 'plan']).fields, id: int({ validate: 'required' }) })
  t.strictSame((await post({ id: 1 })).seen, { id: 1 })
})

t.test('pick and omit keep _, and drop requires on what they drop', async (t) => {
  for (const derived of [pick(User, ['card']), omit(omit(User, ['code', 'name']), ['plan'])]) {
    const post = await poster(derived)
    t.strictSame((await post({ card: 'c' })).seen, { card: 'c' })
    t.strictSame((await post({ card_code: 'c' })).faults, ['/card_code additionalProperties'])
  }
  await t.rejects(poster(pick(User, ['code'])), { field: 'code', reason: /unknown field "plan"/ })
})

t.test('a union reports only the variant that its key picks', async (t) => {
  const Method = union('Method', 'type', {
    card: dto({
      kind: text({ json: 'type' }),
      number: text({ validate: 'required' }),
      cvv: text({ openapi: 'writeOnly' }),
    }),
    bank: dto({ type: text(), iban: text({ validate: 'required' }) }),
  })
  const post = await poster(slice(Method))
  t.strictSame((await post([{ type: 'card', number: '1', iban: 'i' }])).seen, [{ kind: 'card', number: '1' }])
  t.strictSame((await post([{ type: 'bank' }, { type: 'toString' }, {}, 5])).faults, [
    '/0/iban required',
    '/1/type oneof',
    '/2/type required',
    '/3 type',
  ])
  t.strictSame((await respond(Method, { kind: 'card', number: '1', cvv: '2' })).json(), { type: 'card', number: '1' })
  t.equal((await respond(Method, { kind: 'cash' })).statusCode, 500)
})

t.test('every descriptor is a Standard Schema, with the built-in tags', async (t) => {
  const { validate, version } = slice(dto({ ...Address.fields, zip: text() }))['~standard']
  t.strictSame([version, validate([{ city: 'c' }])], [1, { value: [{ city: 'c', country: 'NL' }] }])
  t.strictSame(validate([{}]), { issues: [{ message: 'is required', path: [0, 'city'] }] })
  t.throws(() => dto({ a: text({ validat: 'required' }) })['~standard'].validate({}), { name: 'TagError' })
})
