import type { FastifyPluginAsyncStructTags } from 'fastify-struct-tags'
import type { Store } from '../store.js'
import type { Deliver } from '../webhooks.js'

/** Gives a group of routes their handlers, which are typed by the routes' DTOs. */
export type Handlers = FastifyPluginAsyncStructTags<{ store: Store; deliver: Deliver }>
