// Every route, without its handler. The server and its clients share this file, so it needs no Fastify.
import { defineError, dto, events, lines, partial, slice } from 'fastify-struct-tags/core'
import { Attachment, Customer, Payment, Plan } from './models.js'

const CustomerPath = dto({
  customerId: { type: 'int', schema: 'customer_id,location=path', validate: 'min=1', openapi: 'examples=1' },
})

const ListCustomers = dto({
  search: { type: 'string', schema: 'q', validate: 'max=100', doc: 'A part of the name' },
  plans:  { type: slice(Plan), schema: 'plan' },
  limit:  { type: 'int', validate: 'min=1,max=100', default: '20' },
  offset: { type: 'int', validate: 'min=0', default: '0' },
})

// A `body` tag makes the other fields of a response its headers.
const CustomerPage = dto({
  total: { type: 'int', schema: 'X-Total-Count,location=header', validate: 'required', openapi: 'description=Matches on all pages' },
  items: { type: slice(Customer), body: 'structured' },
})

const CustomerPatch = dto('CustomerPatch', {
  // `partial` keeps `_`, and with it the `auth` tag.
  ...partial(Customer).fields,
  // The UI's filled-in body must not take the email of the customer that it creates.
  email: { ...partial(Customer).fields.email, openapi: 'examples=billing@example.com' },
})

export const EmailTaken = defineError(409, dto('EmailTaken', {
  _:          { openapi: 'description=Another customer has this email' },
  message:    { type: 'string', validate: 'required', openapi: 'examples=this email belongs to customer 1' },
  existingId: { type: 'int', json: 'existing_id', validate: 'required', openapi: 'examples=1' },
}))

const Pay = dto({
  _: { auth: 'billing,admin' },
  ...CustomerPath.fields,
  payment: { type: Payment, body: 'structured' },
})

const UploadForm = dto({
  // On a file, `min` and `max` count bytes.
  file: { type: 'file', validate: 'required,min=1,max=500000,mimetype=application/pdf image/png image/jpeg text/plain' },
  kind: Attachment.fields.kind,
})

const Upload = dto({
  _: { auth: 'sales,billing,admin' },
  ...CustomerPath.fields,
  form: { type: UploadForm, body: 'multipart' },
})

const PriceList = dto('PriceList', {
  _:            { cache: 'ttl=3600', openapi: 'description=What each plan costs a month' },
  currency:     { type: 'string', validate: 'required', openapi: 'examples=EUR' },
  monthlyCents: { type: 'map[string]int', json: 'monthly_cents', validate: 'required', openapi: 'examples={"team":4900}' },
})

const Invoice = dto('Invoice', {
  customerId:  { type: 'int', json: 'customer_id', validate: 'required', openapi: 'examples=1' },
  amountCents: { type: 'int', json: 'amount_cents', validate: 'required', openapi: 'examples=4900' },
})

const InvoiceTotal = dto('InvoiceTotal', {
  amountCents: { type: 'int', json: 'amount_cents', validate: 'required', openapi: 'examples=54800' },
})

export const Preview = events({ invoice: Invoice, total: InvoiceTotal })

export const routes = {
  // The Go way: one DTO for the whole request, read as `request.input`.
  listCustomers: {
    method: 'GET', url: '/customers',
    schema: {
      operationId: 'listCustomers', tags: ['Customers'], summary: 'List customers',
      input: ListCustomers, response: { 200: CustomerPage },
    },
  },
  // The Fastify way: a DTO for each part.
  createCustomer: {
    method: 'POST', url: '/customers',
    schema: {
      operationId: 'createCustomer', tags: ['Customers'], summary: 'Create a customer',
      body: Customer, response: { 201: Customer }, errors: [EmailTaken],
    },
  },
  getCustomer: {
    method: 'GET', url: '/customers/:customer_id',
    schema: {
      operationId: 'getCustomer', tags: ['Customers'], summary: 'Read a customer',
      params: CustomerPath, response: { 200: Customer }, errors: [404],
    },
  },
  updateCustomer: {
    method: 'PATCH', url: '/customers/:customer_id',
    schema: {
      operationId: 'updateCustomer', tags: ['Customers'], summary: 'Change a customer',
      params: CustomerPath, body: CustomerPatch, response: { 200: Customer }, errors: [404, EmailTaken],
    },
  },
  takePayment: {
    method: 'POST', url: '/customers/:customer_id/payments',
    schema: {
      operationId: 'takePayment', tags: ['Payments'], summary: 'Take a payment',
      input: Pay, response: { 201: Payment }, errors: [404],
    },
  },
  uploadAttachment: {
    method: 'POST', url: '/customers/:customer_id/attachments',
    schema: {
      operationId: 'uploadAttachment', tags: ['Attachments'], summary: 'Upload a file',
      input: Upload, response: { 201: Attachment }, errors: [404],
    },
  },
  getPrices: {
    method: 'GET', url: '/prices',
    schema: { operationId: 'getPrices', tags: ['Prices'], summary: 'Read the price list', response: { 200: PriceList } },
  },
  exportCustomers: {
    method: 'GET', url: '/exports/customers',
    schema: {
      operationId: 'exportCustomers', tags: ['Streams'], summary: 'Export all customers, one on each line',
      response: { 200: lines(Customer) },
    },
  },
  previewInvoices: {
    method: 'GET', url: '/invoices/preview',
    schema: {
      operationId: 'previewInvoices', tags: ['Streams'], summary: "Work out this month's invoices, as server-sent events",
      response: { 200: Preview },
    },
  },
} as const
