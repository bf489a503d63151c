// Stands in for a database. Each app has its own.
import type { Output } from 'fastify-struct-tags'
import type { Attachment, Customer, Payment } from './models.js'

interface Stored {
  id: number
  createdAt: Date
}

class Table<Row extends Stored> {
  readonly #rows = new Map<number, Row>()

  constructor(readonly name: string) {}

  add(fields: Omit<Row, keyof Stored>): Row {
    const row = { ...fields, id: this.#rows.size + 1, createdAt: new Date() } as Row
    this.#rows.set(row.id, row)
    return row
  }

  get(id: number): Row {
    const row = this.#rows.get(id)
    if (!row) throw Object.assign(new Error(`there is no ${this.name} ${id}`), { statusCode: 404 })
    return row
  }

  save(row: Row): Row {
    this.#rows.set(row.id, row)
    return row
  }

  all(): Row[] {
    return [...this.#rows.values()]
  }
}

export class Store {
  readonly customers = new Table<Output<typeof Customer>>('customer')
  readonly payments = new Table<Output<typeof Payment> & { customerId: number }>('payment')
  readonly attachments = new Table<Output<typeof Attachment> & { customerId: number }>('attachment')
}

export function seededStore(): Store {
  const store = new Store()
  const address = { street: '12 Example Quay', city: 'Porto', country: 'PT' }
  store.customers.add({ name: 'Example Bakery', email: 'bakery@example.com', plan: 'team', labels: ['retail'], address })
  store.customers.add({ name: 'Example Freight', email: 'freight@example.com', plan: 'enterprise', labels: ['logistics'] })
  store.customers.add({ name: 'Example Books', email: 'books@example.com', plan: 'free', labels: ['retail', 'trial'] })
  return store
}
