import './node/host.js'
import './node/types.js'

export * from './core.js'
export { structTags as default, structTags } from './plugin/plugin.js'
export type { MessageContext, RefusalOptions, StructTagsOptions } from './plugin/options.js'
export { ValidationError, isValidationError } from './plugin/request/refusal.js'
export type { FastifyPluginAsyncStructTags, RouteDtos, StructTagsTypeProvider } from './plugin/fastify-types.js'
