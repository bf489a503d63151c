import { dto, type FastifyPluginAsyncStructTags } from 'fastify-struct-tags'
import type { Store } from '../store.js'
import type { Deliver } from '../webhooks.js'

/** A group of routes, whose handlers are typed by their DTOs. */
export type Routes = FastifyPluginAsyncStructTags<{ store: Store; deliver: Deliver }>

export const CustomerPath = dto({
  customerId: { type: 'int', schema: 'customer_id,location=path', validate: 'min=1', openapi: 'examples=1' },
})
