import { ValidationError } from 'fastify-struct-tags'
import { Customer } from '../models.js'
import { EmailTaken, routes } from '../routes.js'
import type { Handlers } from './handlers.js'

export const customerHandlers: Handlers = async (app, { store }) => {
  function refuseTaken(email: string | undefined, ownId?: number): void {
    const owner = store.customers.all().find((other) => other.email === email && other.id !== ownId)
    if (owner) throw new EmailTaken({ message: `this email belongs to customer ${owner.id}`, existingId: owner.id })
  }

  app.route({ ...routes.listCustomers, handler: async (request) => {
    const { search = '', plans, limit, offset } = request.input
    const matches = store.customers.all()
      .filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()))
      .filter(({ plan }) => plans?.some((wanted) => wanted === plan) ?? true)
    return { total: matches.length, items: matches.slice(offset, offset + limit) }
  } })

  app.route({ ...routes.createCustomer, handler: async (request, reply) => {
    refuseTaken(request.body.email)
    return reply.code(201).send(store.customers.add(request.body))
  } })

  app.route({ ...routes.getCustomer, handler: async (request) => store.customers.get(request.params.customerId) })

  app.route({ ...routes.updateCustomer, handler: async (request) => {
    const customer = store.customers.get(request.params.customerId)
    const { value, errors } = app.structTags.patch(Customer, customer, request.body)
    if (errors) throw new ValidationError(errors)
    refuseTaken(value.email, customer.id)
    return store.customers.save(value)
  } })
}
