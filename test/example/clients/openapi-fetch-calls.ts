// A client as a user would write it. generators.test.ts generates api.ts, type-checks this file beside it, and runs it.
import createClient from 'openapi-fetch'
import type { components, paths } from './api.js'

const params = { path: { customer_id: 1 } }
// openapi-typescript wants each field that has a default, unless it is given --default-non-nullable=false.
const shop = { name: 'Example Cycles', email: 'cycles@example.com', plan: 'free' as const, labels: [] }

export function billingClient(baseUrl: string) {
  const api = createClient<paths>({ baseUrl, headers: { 'X-Demo-Role': 'admin' } })

  return {
    async create(email: string) {
      const { data, error } = await api.POST('/customers', {
        body: { ...shop, email, webhook_secret: 'sixteen-letters!' },
      })
      if (data) return { id: data.id satisfies number, plan: data.plan satisfies string }
      if ('existing_id' in error) return { takenBy: error.existing_id satisfies number }
      return 'errors' in error ? error.errors?.map(({ path, rule }) => `${path} ${rule}`) : error.message
    },

    async read(customer_id: number) {
      const { data, error } = await api.GET('/customers/{customer_id}', { params: { path: { customer_id } } })
      return data ? data.address?.city : error.message
    },

    async payingCustomers() {
      const { data, response } = await api.GET('/customers', {
        params: { query: { plan: ['team', 'enterprise'], limit: 1 } },
      })
      return { names: data?.map(({ name }) => name), total: response.headers.get('X-Total-Count') }
    },

    async discount(discount: string | null) {
      const { data } = await api.PATCH('/customers/{customer_id}', { params, body: { discount } })
      return [data?.name, data?.discount]
    },

    async pay() {
      const { data } = await api.POST('/customers/{customer_id}/payments', {
        params,
        body: {
          amount_cents: 4900,
          currency: 'EUR',
          method: { kind: 'card', number: '4242424242424242', expiry: '12/34', cvv: '123' },
        },
      })
      return data?.method.kind === 'card' ? data.method.last4 : data?.method.reference
    },

    async upload(file: File) {
      const { data } = await api.POST('/customers/{customer_id}/attachments', {
        params,
        // openapi-typescript types a file as a string, and openapi-fetch leaves building the form to its caller.
        body: { file: file.name, kind: 'other' },
        bodySerializer() {
          const form = new FormData()
          form.set('file', file)
          return form
        },
      })
      return { name: data?.file_name, size: data?.size }
    },

    async teamPrice() {
      const { data } = await api.GET('/prices')
      return data?.monthly_cents.team
    },

    // openapi-fetch leaves reading a stream to its caller.
    async exportedIds() {
      const { data = '' } = await api.GET('/exports/customers', { parseAs: 'text' })
      return data
        .trimEnd()
        .split('\n')
        .map((line) => (JSON.parse(line) as components['schemas']['Customer']).id)
    },

    async invoiceAmounts() {
      const { data = '' } = await api.GET('/invoices/preview', { parseAs: 'text' })
      const texts = data.split('\n').filter((line) => line.startsWith('data: '))
      return texts.map((line) => (JSON.parse(line.slice(6)) as components['schemas']['InvoiceTotal']).amount_cents)
    },

    /** Never called: each line must fail to compile. */
    async wrongUses() {
      // @ts-expect-error email is required
      await api.POST('/customers', { body: { name: shop.name, plan: 'free', labels: [] } })
      // @ts-expect-error no such plan
      await api.POST('/customers', { body: { ...shop, plan: 'gold' } })
      // @ts-expect-error id is readOnly
      void ({ ...shop, id: 1 } satisfies components['schemas']['CustomerInput'])
      // @ts-expect-error limit is a number
      await api.GET('/customers', { params: { query: { limit: 'ten' } } })
      // @ts-expect-error a client uses wire names
      await api.GET('/customers/{customer_id}', { params: { path: { customerId: 1 } } })
      await api.POST('/customers/{customer_id}/payments', {
        params,
        // @ts-expect-error a transfer needs its reference
        body: { amount_cents: 1, currency: 'EUR', method: { kind: 'transfer' } },
      })
      const { data } = await api.GET('/customers/{customer_id}', { params })
      // @ts-expect-error webhook_secret is writeOnly
      return data?.webhook_secret
    },
  }
}
