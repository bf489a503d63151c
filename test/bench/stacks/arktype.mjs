// arktype checks the request, and JSON.stringify writes the response. It is spared the renaming too.
import { type } from 'arktype'

export function setUp(app) {
  app.setValidatorCompiler(({ schema }) => (data) => {
    const value = schema(data)
    return value instanceof type.errors ? { error: new Error(value.summary) } : { value }
  })
}

export function orderRoute(id = '') {
  const Item = type({
    product_sku: /^[A-Z]{3}-\d+$/u,
    title: `1 <= string <= 8${id}0`,
    'unit_count?': '1 <= number.integer <= 1000',
    unit_price: 'number > 0',
    'gift_wrap?': 'boolean',
  })
  const Order = type({
    [`customer_email${id}`]: 'string.email',
    'currency?': "'EUR' | 'USD'",
    items: Item.array().atLeastLength(1),
  })
  // The handler fills the defaults, which is faster than arktype's own.
  async function handler({ body }) {
    body.currency ??= 'EUR'
    for (const item of body.items) {
      item.unit_count ??= 1
      item.gift_wrap ??= false
    }
    return body
  }
  return { schema: { body: Order }, handler }
}

export function searchRoute() {
  const whole = (bounds) => type('string.integer.parse').to(bounds)
  const Search = type({
    q: '1 <= string <= 50',
    'page_size?': whole('1 <= number <= 100'),
    'page?': whole('number >= 1'),
  })
  return {
    schema: { querystring: Search },
    handler: async ({ query: { q, page_size = 20, page = 1 } }) => ({ q, page_size, page }),
  }
}
