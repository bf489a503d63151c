import { dto } from 'fastify-struct-tags'
import { Payment } from '../models.js'
import { announcePayment } from '../webhooks.js'
import { CustomerPath, type Routes } from './routes.js'

const Pay = dto({
  _: { auth: 'billing,admin' },
  ...CustomerPath.fields,
  payment: { type: Payment, body: 'structured' },
})

export const paymentRoutes: Routes = async (app, { store, deliver }) => {
  app.post('/customers/:customer_id/payments', {
    schema: {
      operationId: 'takePayment', tags: ['Payments'], summary: 'Take a payment',
      input: Pay, response: { 201: Payment }, errors: [404],
    },
  }, async (request, reply) => {
    const { customerId, payment } = request.input
    const customer = store.customers.get(customerId)
    // `kind` narrows the union. Of a card, only the last digits are kept.
    const { method } = payment
    const kept = method.kind === 'card' ? { kind: method.kind, last4: method.number.slice(-4) } : method
    const taken = store.payments.add({ ...payment, method: kept, customerId: customer.id })
    announcePayment(app, deliver, customer, taken)
    return reply.code(201).send(taken)
  })
}
