import { ValidationError, defineError, dto, partial, slice } from 'fastify-struct-tags'
import { Customer, Plan } from '../models.js'
import { CustomerPath, type Routes } from './routes.js'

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

const EmailTaken = defineError(409, dto('EmailTaken', {
  _:          { openapi: 'description=Another customer has this email' },
  message:    { type: 'string', validate: 'required', openapi: 'examples=this email belongs to customer 1' },
  existingId: { type: 'int', json: 'existing_id', validate: 'required', openapi: 'examples=1' },
}))

const tags = ['Customers']

export const customerRoutes: Routes = async (app, { store }) => {
  function refuseTaken(email: string | undefined, ownId?: number): void {
    const owner = store.customers.all().find((other) => other.email === email && other.id !== ownId)
    if (owner) throw new EmailTaken({ message: `this email belongs to customer ${owner.id}`, existingId: owner.id })
  }

  // The Go way: one DTO for the whole request, read as `request.input`.
  app.get('/customers', {
    schema: {
      operationId: 'listCustomers', tags, summary: 'List customers',
      input: ListCustomers, response: { 200: CustomerPage },
    },
  }, async (request) => {
    const { search = '', plans, limit, offset } = request.input
    const matches = store.customers.all()
      .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
      .filter(({ plan }) => plans?.some((wanted) => wanted === plan) ?? true)
    return { total: matches.length, items: matches.slice(offset, offset + limit) }
  })

  // The Fastify way: a DTO for each part.
  app.post('/customers', {
    schema: {
      operationId: 'createCustomer', tags, summary: 'Create a customer',
      body: Customer, response: { 201: Customer }, errors: [EmailTaken],
    },
  }, async (request, reply) => {
    refuseTaken(request.body.email)
    return reply.code(201).send(store.customers.add(request.body))
  })

  app.get('/customers/:customer_id', {
    schema: {
      operationId: 'getCustomer', tags, summary: 'Read a customer',
      params: CustomerPath, response: { 200: Customer }, errors: [404],
    },
  }, async (request) => store.customers.get(request.params.customerId))

  app.patch('/customers/:customer_id', {
    schema: {
      operationId: 'updateCustomer', tags, summary: 'Change a customer',
      params: CustomerPath, body: CustomerPatch, response: { 200: Customer }, errors: [404, EmailTaken],
    },
  }, async (request) => {
    const customer = store.customers.get(request.params.customerId)
    const { value, errors } = app.structTags.patch(Customer, customer, request.body)
    if (errors) throw new ValidationError(errors)
    refuseTaken(value.email, customer.id)
    return store.customers.save(value)
  })
}
