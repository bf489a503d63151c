import type { Output } from 'fastify-struct-tags'
import { routes, type Preview } from '../routes.js'
import type { Handlers } from './handlers.js'
import { MONTHLY_CENTS } from './prices.js'

export const streamHandlers: Handlers = async (app, { store }) => {
  // A database cursor would do as well as this array.
  app.route({ ...routes.exportCustomers, handler: async () => store.customers.all() })

  app.route({ ...routes.previewInvoices, handler: async function* (): Output<typeof Preview> {
    let total = 0
    for (const { id, plan, discount } of store.customers.all()) {
      const amountCents = Math.round(MONTHLY_CENTS[plan] * (1000 - (discount ?? 0)) / 1000)
      total += amountCents
      if (amountCents > 0) yield { event: 'invoice', id, data: { customerId: id, amountCents } }
    }
    yield { event: 'total', data: { amountCents: total } }
  } })
}
