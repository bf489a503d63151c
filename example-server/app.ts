import Fastify, { type FastifyInstance } from 'fastify'
import structTags from 'fastify-struct-tags'
import { unexpired } from './cards.js'
import { attachmentRoutes } from './routes/attachments.js'
import { customerRoutes } from './routes/customers.js'
import { paymentRoutes } from './routes/payments.js'
import { priceRoutes } from './routes/prices.js'
import { streamRoutes } from './routes/streams.js'
import { seededStore } from './store.js'
import { auth, checkRoles, demoRole, only } from './tags/auth.js'
import { cache, sendCacheControl } from './tags/cache.js'
import { webhooks, type Deliver } from './webhooks.js'

// With this, a wrong name in any tag is a compile error.
declare module 'fastify-struct-tags' {
  interface StructTagsVocabulary { tags: 'auth' | 'only' | 'cache'; rules: 'unexpired' }
}

const description = 'An example for fastify-struct-tags, with its data in memory. ' +
  'Anyone may read. To write, press **Authorize** and type `admin`: this demo takes your word for it.'

const tags = [
  { name: 'Customers', description: 'The businesses that we bill' },
  { name: 'Payments', description: 'Money from a customer, by card or transfer' },
  { name: 'Attachments', description: "A customer's contracts and receipts" },
  { name: 'Prices', description: 'What the plans cost' },
  { name: 'Streams', description: 'Answers that arrive item by item' },
]

export async function buildApp(deliver: Deliver = () => {}): Promise<FastifyInstance> {
  const app = Fastify({ logger: { level: 'warn' } })
  await app.register(structTags, {
    tagParsers: [auth, only, cache],
    rules: [unexpired],
    openapi: {
      info: { title: 'Billing', version: '1.0.0', description, license: { name: 'MIT', identifier: 'MIT' } },
      servers: [{ url: '/' }],
      tags,
      webhooks,
      // Open, unless an operation says otherwise.
      security: [],
      components: { securitySchemes: { demoRole } },
    },
  })
  checkRoles(app)
  sendCacheControl(app)

  app.get('/', { schema: { hide: true } }, async (_request, reply) => reply.redirect('/docs'))

  const store = seededStore()
  for (const routes of [customerRoutes, paymentRoutes, attachmentRoutes, priceRoutes, streamRoutes]) {
    await app.register(routes, { store, deliver })
  }
  return app
}
