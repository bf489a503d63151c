import { dto, events, lines, type Output } from 'fastify-struct-tags'
import { Customer } from '../models.js'
import { MONTHLY_CENTS } from './prices.js'
import type { Routes } from './routes.js'

const Invoice = dto('Invoice', {
  customerId:  { type: 'int', json: 'customer_id', validate: 'required', openapi: 'examples=1' },
  amountCents: { type: 'int', json: 'amount_cents', validate: 'required', openapi: 'examples=4900' },
})

const InvoiceTotal = dto('InvoiceTotal', {
  amountCents: { type: 'int', json: 'amount_cents', validate: 'required', openapi: 'examples=54800' },
})

const Preview = events({ invoice: Invoice, total: InvoiceTotal })

const tags = ['Streams']

export const streamRoutes: Routes = async (app, { store }) => {
  // A database cursor would do as well as this array.
  app.get('/exports/customers', {
    schema: {
      operationId: 'exportCustomers', tags, summary: 'Export all customers, one on each line',
      response: { 200: lines(Customer) },
    },
  }, async () => store.customers.all())

  app.get('/invoices/preview', {
    schema: {
      operationId: 'previewInvoices', tags, summary: "Work out this month's invoices, as server-sent events",
      response: { 200: Preview },
    },
  }, async function* (): Output<typeof Preview> {
    let total = 0
    for (const { id, plan, discount } of store.customers.all()) {
      const amountCents = Math.round(MONTHLY_CENTS[plan] * (1000 - (discount ?? 0)) / 1000)
      total += amountCents
      if (amountCents > 0) yield { event: 'invoice', id, data: { customerId: id, amountCents } }
    }
    yield { event: 'total', data: { amountCents: total } }
  })
}
