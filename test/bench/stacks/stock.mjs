// Hand-written TypeBox in stock Fastify. Its handlers work in wire names, so it is spared the renaming.
import { Type } from '@sinclair/typebox'
import { addSwagger } from './swagger.mjs'

export const setUp = (app, withDocs) => withDocs && addSwagger(app)

export function orderRoute(id = '') {
  const Item = Type.Object({
    product_sku: Type.String({ minLength: 1, pattern: '^[A-Z]{3}-\\d+$' }),
    title: Type.String({ minLength: 1, maxLength: Number(`8${id}0`) }),
    unit_count: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, default: 1 })),
    unit_price: Type.Number({ exclusiveMinimum: 0 }),
    gift_wrap: Type.Optional(Type.Boolean({ default: false })),
  })
  const Order = Type.Object({
    [`customer_email${id}`]: Type.String({ format: 'email' }),
    currency: Type.Optional(Type.String({ enum: ['EUR', 'USD'], default: 'EUR' })),
    items: Type.Array(Item, { minItems: 1 }),
  })
  return { schema: { body: Order, response: { 200: Order } }, handler: async (request) => request.body }
}

export function searchRoute() {
  const Search = Type.Object({
    q: Type.String({ minLength: 1, maxLength: 50 }),
    page_size: Type.Optional(Type.Integer({ minimum: 1, maximum: 100, default: 20 })),
    page: Type.Optional(Type.Integer({ minimum: 1, default: 1 })),
  })
  return { schema: { querystring: Search, response: { 200: Search } }, handler: async (request) => request.query }
}
