import Fastify, { type FastifyInstance } from 'fastify'
import structTags from 'fastify-struct-tags'
import { unexpired } from './cards.js'
import { attachmentHandlers } from './handlers/attachments.js'
import { customerHandlers } from './handlers/customers.js'
import { paymentHandlers } from './handlers/payments.js'
import { priceHandlers } from './handlers/prices.js'
import { streamHandlers } from './handlers/streams.js'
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
  for (const handlers of [customerHandlers, paymentHandlers, attachmentHandlers, priceHandlers, streamHandlers]) {
    await app.register(handlers, { store, deliver })
  }
  return app
}
