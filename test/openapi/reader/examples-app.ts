// Routes with DTOs of many kinds, whose examples the tests hold against the server.
import { Type } from '@sinclair/typebox'
import { defineError, defineType, dto, either, enumOf, goStruct, map, ptr, slice, union } from '../../../src/index.js'
import { int, text } from '../../support/server.js'

const required = { validate: 'required' }
const time = (time_format, tags = {}) => ({ type: 'time.Time', time_format, ...tags })

const Role = enumOf('Role', ['admin', 'user'])
const Sku = defineType('Sku', { type: 'string', validate: 'pattern=^[A-Z]{3}-[0-9]{4}$' })
const Rank = defineType('Rank', { type: 'int' })
const Address = dto('Address', {
  _: { openapi: 'additionalProperties=false' },
  id: int({ openapi: 'readOnly', validate: 'required,min=1' }),
  city: text({ validate: 'required,min=2' }),
  country: text({ validate: 'iso3166_1_alpha2', default: 'DE' }),
})
const User = dto('User', {
  id: { type: 'uuid.UUID', openapi: 'readOnly', ...required },
  email: text({ validate: 'required,email' }),
  phone: text({ validate: 'excluded_with=email,e164' }),
  password: text({ validate: 'required,min=12', openapi: 'writeOnly' }),
  again: text({ validate: 'eqfield=password', openapi: 'writeOnly' }),
  role: { type: Role, default: 'user' },
  rank: { type: Rank, validate: 'min=3' },
  age: { type: '*uint8', validate: 'omitempty,gte=18' },
  home: { type: Address, ...required },
  others: { type: slice(ptr(Address)), validate: 'max=3' },
  labels: { type: 'map[string]string', validate: 'min=2,dive,keys,alpha,endkeys,max=5' },
  balance: { type: 'int64', json: ',string', validate: 'min=10' },
  avatar: { type: '[]byte', validate: 'min=8' },
  point: { type: Type.Object({ x: Type.Number({ exclusiveMinimum: 5 }) }) },
  note: text({ openapi: 'hidden' }),
})

const Card = dto('Card', {
  kind: text(),
  number: text({ validate: 'required,credit_card', openapi: 'writeOnly' }),
  last4: text({ validate: 'required,len=4,number', openapi: 'readOnly' }),
})
const Bank = dto('Bank', {
  kind: text({ validate: 'required,oneof=sepa wire' }),
  iban: text({ validate: 'min=15' }),
  bic: text({ validate: 'required_if=kind wire,excluded_unless=kind wire' }),
})
const Cash = goStruct('Cash', { kind: text(), cents: int({ validate: 'min=1' }) })
const Voucher = dto('Voucher', { kind: text(), code: text(), until: time('2006-01-02') })
const Method = union('Method', 'kind', { card: Card, sepa: Bank, wire: Bank, cash: Cash, voucher: Voucher })
const Payment = dto('Payment', { method: { type: Method, ...required }, price: { type: 'decimal.Decimal' } })

const Part = dto('Part', { words: text(required) })
const Message = dto('Message', {
  content: { type: either('Content', ['string', slice(Part)]), ...required },
  source: { type: either([Part, dto('Link', { href: text({ validate: 'required,url' }) })]) },
  replies: { type: slice(() => Message) },
})

const Order = goStruct('Order', {
  id: int({ openapi: 'readOnly', validate: 'min=1' }),
  sku: { type: Sku, ...required },
  count: int({ validate: 'omitempty,min=5' }),
  site: text({ validate: 'omitempty,url', json: ',omitempty' }),
  tags: { type: '[]string', validate: 'min=2,unique' },
  wait: { type: 'time.Duration', validate: 'min=1s' },
  from: { type: 'net.IP' },
  parent: { type: ptr(() => Order) },
  coupon: text({ validate: 'excluded_with=sku' }),
})

export const Times = dto('Times', {
  day: time('2006-01-02'),
  german: time('02.01.06'),
  local: time('2006-01-02T15:04'),
  kitchen: time('3:04PM'),
  month: time('Jan 2006'),
  past: time('02/01/2006', { validate: 'lt' }),
  future: time('2006-01-02', { validate: 'gt' }),
  asText: text({ validate: 'datetime=2006/01/02 15:04' }),
  days: { type: '[]time.Time', time_format: '20060102' },
})

const Search = dto({
  tenant: text({ schema: 'X-Tenant,location=header', validate: 'required,uuid4' }),
  session: text({ schema: 'sid,location=cookie', validate: 'required,len=8' }),
  ids: { type: '[]int', validate: 'required,min=2,dive,min=1' },
  since: time('2006-01-02', required),
  wait: { type: 'time.Duration', validate: 'required,max=1h' },
  limit: int({ validate: 'min=1,max=50', default: '20' }),
})
const Filter = dto({
  range: { type: dto({ low: int(required) }), schema: 'range,style=deepObject', ...required },
  ids: { type: '[]int', schema: 'ids,style=pipeDelimited', validate: 'required,min=2' },
})
const Page = dto({
  total: int({ schema: 'X-Total,location=header', validate: 'required,min=1' }),
  users: { type: slice(User), body: 'structured' },
})
const Login = dto('Login', { name: text({ validate: 'required,min=3' }), stay: { type: 'bool' } })
const Upload = dto({ form: { type: dto({ file: { type: 'file', ...required } }), body: 'multipart' } })
const Taken = defineError(409, dto('Taken', { existingId: int({ json: 'existing_id', ...required }) }))

export function declareRoutes(app) {
  const add = (method, url, schema, options = {}) =>
    app.route({ method, url, schema, handler: async (_, reply) => reply.code(204).send(), ...options })
  const both = (type) => ({ body: type, response: { 200: type } })
  const params = dto({ id: int({ validate: 'min=10' }) })

  add('POST', '/users', { ...both(User), errors: [401, Taken] })
  add('PUT', '/users/:id', { ...both(User), params }, { bodyLimit: 5000 })
  add('DELETE', '/users/:id', { params })
  add('GET', '/users', { input: Search, response: { 200: Page } })
  add('GET', '/filtered', { querystring: Filter })
  add('GET', '/names/:name', { params: dto({ name: text({ validate: 'max=5' }) }) })
  add('GET', '/codes/:code(^\\d+)', {
    params: dto({ code: int({ validate: 'max=500' }) }),
    querystring: dto({ q: text() }),
  })
  add('GET', '/styles/:ids', {
    input: dto({
      ids: { type: '[]int', schema: 'ids,location=path,style=simple', validate: 'min=2' },
      tags: { type: '[]string', schema: 'X-Tags,location=header', validate: 'required,min=2' },
    }),
  })
  add('GET', '/anything', { querystring: dto({ q: text() }) })
  add('POST', '/payments', both(Payment))
  add('POST', '/methods', both(Method))
  add('POST', '/cards', both(Card))
  add('POST', '/messages', both(Message))
  add('POST', '/orders', both(Order))
  add('POST', '/batches', both(slice(Order)))
  add('POST', '/addresses', both(map(Address)))
  add('POST', '/times', both(Times))
  add('POST', '/form', { body: Login, consumes: ['application/x-www-form-urlencoded'] })
  add('POST', '/xml', { body: Login, consumes: ['application/xml', 'application/json'] })
  add('POST', '/uploads', { input: Upload }, { bodyLimit: 2000 })
  add('POST', '/raw', { input: dto({ bytes: { type: '[]byte', body: 'file', ...required } }) })
}
