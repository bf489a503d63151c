import Fastify, { type FastifyInstance } from 'fastify'
import structTags from 'fastify-struct-tags'
import { attachmentRoutes } from './routes/attachments.js'
import { customerRoutes } from './routes/customers.js'
import { paymentRoutes } from './routes/payments.js'
import { priceRoutes } from './routes/prices.js'
import { seededStore } from './store.js'
import { auth, checkRoles, demoRole } from './tags/auth.js'
import { cache, sendCacheControl } from './tags/cache.js'

// With this, a wrong name in any tag is a compile error.
declare module 'fastify-struct-tags' {
  interface StructTagsVocabulary { tags: 'auth' | 'cache'; rules: never }
}

const description = 'An example for fastify-struct-tags, with its data in memory. ' +
  'Anyone may read. To write, press **Authorize** and type `admin`: this demo takes your word for it.'

export async function buildApp(): Promise<FastifyInstance> {
  const app = Fastify({ logger: { level: 'warn' } })
  await app.register(structTags, {
    tagParsers: [auth, cache],
    openapi: { info: { title: 'Billing', version: '1.0.0', description }, components: { securitySchemes: { demoRole } } },
  })
  checkRoles(app)
  sendCacheControl(app)

  const store = seededStore()
  for (const routes of [customerRoutes, paymentRoutes, attachmentRoutes, priceRoutes]) await app.register(routes, { store })
  return app
}
