// Like the stock stack, it is spared the renaming.
import { jsonSchemaTransform, serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod'
import { z } from 'zod'
import { addSwagger } from './swagger.mjs'

export async function setUp(app, withDocs) {
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  if (withDocs) await addSwagger(app, jsonSchemaTransform)
}

export function orderRoute(id = '') {
  const Item = z.object({
    product_sku: z
      .string()
      .min(1)
      .regex(/^[A-Z]{3}-\d+$/u),
    title: z
      .string()
      .min(1)
      .max(Number(`8${id}0`)),
    unit_count: z.int().min(1).max(1000).default(1),
    unit_price: z.number().gt(0),
    gift_wrap: z.boolean().default(false),
  })
  const Order = z.object({
    [`customer_email${id}`]: z.email(),
    currency: z.enum(['EUR', 'USD']).default('EUR'),
    items: z.array(Item).min(1),
  })
  return { schema: { body: Order, response: { 200: Order } }, handler: async (request) => request.body }
}

export function searchRoute() {
  const fields = (number) => ({
    q: z.string().min(1).max(50),
    page_size: number().int().min(1).max(100).default(20),
    page: number().int().min(1).default(1),
  })
  return {
    schema: { querystring: z.object(fields(z.coerce.number)), response: { 200: z.object(fields(z.number)) } },
    handler: async (request) => request.query,
  }
}
