import { routes } from '../routes.js'
import { announcePayment } from '../webhooks.js'
import type { Handlers } from './handlers.js'

export const paymentHandlers: Handlers = async (app, { store, deliver }) => {
  app.route({ ...routes.takePayment, handler: async (request, reply) => {
    const { customerId, payment } = request.input
    const customer = store.customers.get(customerId)
    // `kind` narrows the union. Of a card, only the last digits are kept.
    const { method } = payment
    const kept = method.kind === 'card' ? { kind: method.kind, last4: method.number.slice(-4) } : method
    const taken = store.payments.add({ ...payment, method: kept, customerId: customer.id })
    announcePayment(app, deliver, customer, taken)
    return reply.code(201).send(taken)
  } })
}
