// What the API keeps. Handlers use the keys; the names in `json` are what travels.
import { defineType, dto, enumOf, goTags, ptr, union } from 'fastify-struct-tags/core'

export const Plan = enumOf('Plan', ['free', 'team', 'enterprise'])

// "12.5%" travels, and handlers hold 125 thousandths. With 0.185, 18.5% off 4900 would round to 3993.
const Percentage = defineType('Percentage', {
  type: 'string',
  validate: 'pattern=^[0-9]{1,2}(\\.[0-9])?%$',
  openapi: 'examples=12.5%',
  decode: (text) => Math.round(parseFloat(text) * 10),
  encode: (thousandths) => `${thousandths / 10}%`,
})

const Stored = dto({
  id:        { type: 'int', validate: 'required', openapi: 'readOnly,examples=1' },
  createdAt: { type: 'time.Time', json: 'created_at', validate: 'required', openapi: 'readOnly' },
})

// These tags were pasted from a Go struct.
const Address = dto('Address', {
  street:  { type: 'string', ...goTags('json:"street" validate:"required,max=100" openapi:"examples=1 Example Street"') },
  city:    { type: 'string', ...goTags('json:"city" validate:"required,max=100" openapi:"examples=Lisbon"') },
  country: { type: 'string', ...goTags('json:"country" validate:"required,iso3166_1_alpha2" openapi:"examples=PT"') },
})

export const Customer = dto('Customer', {
  _: { openapi: 'additionalProperties=false,description=A business that we bill', auth: 'sales,admin' },
  ...Stored.fields,
  name:          { type: 'string', validate: 'required,max=100', openapi: 'examples=Example Coffee Roasters' },
  email:         { type: 'string', mod: 'trim,lcase', validate: 'required,email', openapi: 'examples=accounts@example.com' },
  // With a default, `required` asks nothing of a request, and promises the field in a response.
  plan:          { type: Plan, validate: 'required', default: 'free' },
  renewsOn:      { type: 'civil.Date', json: 'renews_on', validate: 'min=2000-01-01' },
  // Sales can neither see nor set this price.
  setupFee:      { type: 'decimal.Decimal', json: 'setup_fee', validate: 'min=0,multipleOf=0.01', only: 'billing,admin', openapi: 'examples=149.50' },
  discount:      { type: ptr(Percentage), json: ',omitempty', doc: 'Taken off each invoice. Send null to clear it' },
  labels:        { type: '[]string', validate: 'required,max=10,unique,dive,min=1,max=20', default: '[]', openapi: 'examples=["retail"]' },
  address:       { type: Address },
  webhookSecret: { type: 'string', json: 'webhook_secret', validate: 'min=16', openapi: 'writeOnly,examples=not-a-real-secret' },
})

const Card = dto('Card', {
  _:      { openapi: 'additionalProperties=false,description=Of a card\\, only the last digits are kept' },
  kind:   { type: 'string' },
  number: { type: 'string', validate: 'required,credit_card', openapi: 'writeOnly,examples=4242424242424242' },
  expiry: { type: 'string', validate: 'required,datetime=01/06,unexpired', openapi: 'writeOnly,description=MM/YY,examples=12/34' },
  cvv:    { type: 'string', validate: 'required,len=3,number', openapi: 'writeOnly,examples=123' },
  last4:  { type: 'string', validate: 'required', openapi: 'readOnly,examples=4242' },
})

const Transfer = dto('Transfer', {
  _:         { openapi: 'additionalProperties=false' },
  kind:      { type: 'string' },
  reference: { type: 'string', validate: 'required,max=35', openapi: 'examples=INV-1001' },
})

export const Payment = dto('Payment', {
  // Otherwise a misspelt `currency` would be dropped, and the payment taken in euros.
  _: { openapi: 'additionalProperties=false' },
  ...Stored.fields,
  amountCents: { type: 'int', json: 'amount_cents', validate: 'required,gt=0', openapi: 'examples=4900' },
  currency:    { type: 'string', validate: 'required,iso4217', default: 'EUR' },
  method:      { type: union('PaymentMethod', 'kind', { card: Card, transfer: Transfer }), validate: 'required' },
})

export const Attachment = dto('Attachment', {
  ...Stored.fields,
  kind:     { type: 'string', validate: 'required,oneof=contract receipt other', default: 'other' },
  fileName: { type: 'string', json: 'file_name', validate: 'required', openapi: 'examples=contract.pdf' },
  size:     { type: 'int', validate: 'required', openapi: 'description=In bytes,examples=48213' },
  content:  { type: '[]byte', json: '-' },
})
