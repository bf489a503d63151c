import type { FastifyPluginAsync, RawServerDefault } from 'fastify'
import { dto, type StructTagsTypeProvider } from 'fastify-struct-tags'
import type { Store } from '../store.js'

/** A group of routes, whose handlers are typed by their DTOs. */
export type Routes = FastifyPluginAsync<{ store: Store }, RawServerDefault, StructTagsTypeProvider>

export const CustomerPath = dto({
  customerId: { type: 'int', schema: 'customer_id,location=path', validate: 'min=1', openapi: 'examples=1' },
})
