import structTags, { dto, slice } from 'fastify-struct-tags'

export const setUp = (app, withDocs) => app.register(structTags, { docs: withDocs })

/** `id` makes the schemas of each route different. */
export function orderRoute(id = '', priceTags = {}) {
  const Item = dto(`Item${id}`, {
    productSku: { type: 'string', json: 'product_sku', validate: 'required,pattern=^[A-Z]{3}-\\d+$' },
    title: { type: 'string', validate: `required,max=8${id}0` },
    unitCount: { type: 'int', json: 'unit_count', validate: 'min=1,max=1000', default: '1' },
    unitPrice: { type: 'float64', json: 'unit_price', validate: 'required,gt=0', ...priceTags },
    giftWrap: { type: 'bool', json: 'gift_wrap', default: 'false' },
  })
  const Order = dto(`Order${id}`, {
    customerEmail: { type: 'string', json: `customer_email${id}`, validate: 'required,email' },
    currency: { type: 'string', validate: 'oneof=EUR USD', default: 'EUR' },
    items: { type: slice(Item), validate: 'required,min=1' },
  })
  return { schema: { body: Order, response: { 200: Order } }, handler: async (request) => request.body }
}

export function searchRoute() {
  const Search = dto({
    q: { type: 'string', validate: 'required,max=50' },
    pageSize: { type: 'int', json: 'page_size', validate: 'min=1,max=100', default: '20' },
    page: { type: 'int', validate: 'min=1', default: '1' },
  })
  return { schema: { querystring: Search, response: { 200: Search } }, handler: async (request) => request.query }
}
