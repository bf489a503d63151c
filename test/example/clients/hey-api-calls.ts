// A client as a user would write it. generators.test.ts generates api/, type-checks this file beside it, and runs it.
import { createClient } from './api/client/index.js'
import * as api from './api/sdk.gen.js'
import * as schemas from './api/zod.gen.js'

const path = { customer_id: 1 }
const shop = { name: 'Example Cycles', email: 'cycles@example.com' }

/** Each answer also goes through its generated zod schema, which throws if it does not fit. */
export function billingClient(baseUrl: string) {
  const client = createClient({ baseUrl, auth: 'admin' })

  return {
    async create(email: string) {
      const body = { ...shop, email, renews_on: '2031-03-09', webhook_secret: 'sixteen-letters!' }
      const { data, error } = await api.createCustomer({ client, body })
      if (data) {
        schemas.zCreateCustomerResponse.parse(data)
        return { id: data.id satisfies number, plan: data.plan satisfies string }
      }
      if ('existing_id' in error) {
        schemas.zEmailTaken.parse(error)
        return { takenBy: error.existing_id satisfies number }
      }
      return schemas.zValidationError.parse(error).errors?.map(({ path, rule }) => `${path} ${rule}`)
    },

    async read(customer_id: number) {
      const { data, error } = await api.getCustomer({ client, path: { customer_id } })
      return data ? schemas.zGetCustomerResponse.parse(data).address?.city : schemas.zHttpError.parse(error).message
    },

    async payingCustomers() {
      const { data, response } = await api.listCustomers({ client, query: { plan: ['team', 'enterprise'], limit: 1 } })
      const names = schemas.zListCustomersResponse.parse(data).map(({ name }) => name)
      return { names, total: response.headers.get('X-Total-Count') }
    },

    async discount(discount: string | null) {
      const { data } = await api.updateCustomer({ client, path, body: { discount } })
      const customer = schemas.zUpdateCustomerResponse.parse(data)
      return [customer.name, customer.discount]
    },

    async pay() {
      const { data } = await api.takePayment({
        client,
        path,
        body: { amount_cents: 4900, method: { kind: 'card', number: '4242424242424242', expiry: '12/34', cvv: '123' } },
      })
      schemas.zTakePaymentResponse.parse(data)
      return data?.method.kind === 'card' ? data.method.last4 : data?.method.reference
    },

    async upload(file: File) {
      const { data } = await api.uploadAttachment({ client, path, body: { file } })
      schemas.zUploadAttachmentResponse.parse(data)
      return { name: data?.file_name, size: data?.size }
    },

    async teamPrice() {
      const { data } = await api.getPrices({ client })
      schemas.zGetPricesResponse.parse(data)
      return data?.monthly_cents.team
    },

    async exportedIds() {
      const { data = '' } = await api.exportCustomers({ client, parseAs: 'text' })
      const lines = data.trimEnd().split('\n')
      return lines.map((line) => Number(schemas.zCustomer.parse(JSON.parse(line)).id))
    },

    async invoiceAmounts() {
      const amounts: number[] = []
      const { stream } = await api.previewInvoices({
        client,
        onSseEvent({ event, data }) {
          const schema = event === 'invoice' ? schemas.zInvoice : schemas.zInvoiceTotal
          amounts.push(Number(schema.parse(data).amount_cents))
        },
      })
      while (!(await stream.next()).done);
      return amounts
    },

    /** Never called: each line must fail to compile. */
    async wrongUses() {
      // @ts-expect-error email is required
      await api.createCustomer({ body: { name: shop.name } })
      // @ts-expect-error no such plan
      await api.createCustomer({ body: { ...shop, plan: 'gold' } })
      // @ts-expect-error id is readOnly
      await api.createCustomer({ body: { ...shop, id: 1 } })
      // @ts-expect-error a card needs its number
      await api.takePayment({ path, body: { amount_cents: 1, method: { kind: 'card' } } })
      const { data } = await api.getCustomer({ path })
      // @ts-expect-error webhook_secret is writeOnly
      return data?.webhook_secret
    },
  }
}

export const readWebhook = (body: string) => schemas.zPaymentTaken.parse(JSON.parse(body)).payment.method
