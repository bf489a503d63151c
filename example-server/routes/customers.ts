import { ValidationError, dto, partial, slice } from 'fastify-struct-tags'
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
  // An address is replaced whole, so it is taken as it stands.
  address: Customer.fields.address,
})

const tags = ['Customers']

export const customerRoutes: Routes = async (app, { store }) => {
  // A check that needs the database is answered as a broken rule is.
  function refuseTaken(email: string | undefined, ownId?: number): void {
    if (!store.customers.all().some((other) => other.email === email && other.id !== ownId)) return
    throw new ValidationError([{ in: 'body', path: '/email', rule: 'taken', message: 'belongs to another customer' }])
  }

  // The Go way: one DTO for the whole request, read as `request.input`.
  app.get('/customers', {
    schema: { tags, summary: 'List customers', input: ListCustomers, response: { 200: CustomerPage } },
  }, async (request) => {
    const { search = '', plans, limit, offset } = request.input
    const matches = store.customers.all()
      .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
      .filter(({ plan }) => plans?.some((wanted) => wanted === plan) ?? true)
    return { total: matches.length, items: matches.slice(offset, offset + limit) }
  })

  // The Fastify way: a DTO for each part.
  app.post('/customers', {
    schema: { tags, summary: 'Create a customer', body: Customer, response: { 201: Customer } },
  }, async (request, reply) => {
    refuseTaken(request.body.email)
    return reply.code(201).send(store.customers.add(request.body))
  })

  app.get('/customers/:customer_id', {
    schema: { tags, summary: 'Read a customer', params: CustomerPath, response: { 200: Customer } },
  }, async (request) => store.customers.get(request.params.customerId))

  app.patch('/customers/:customer_id', {
    schema: { tags, summary: 'Change a customer', params: CustomerPath, body: CustomerPatch, response: { 200: Customer } },
  }, async (request) => {
    const customer = store.customers.get(request.params.customerId)
    refuseTaken(request.body.email, customer.id)
    return Object.assign(customer, request.body)
  })
}
