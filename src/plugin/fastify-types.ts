import type {
  FastifyPluginAsync,
  FastifyPluginOptions,
  FastifyRequest,
  FastifyTypeProvider,
  RawServerDefault,
} from 'fastify'
import type { AnyErrorClass } from '../api/define-error.js'
import type { Input, Sendable } from '../api/infer/value.js'
import type { Registry } from '../api/registry.js'
import type { ErrorEntry } from '../codec/decoding.js'
import type { AnyDescriptor } from '../descriptor/descriptors.js'
import type { AnyTypeBox, StaticOf } from '../descriptor/typebox.js'

/**
 * Types a route's request and reply from its DTOs, and from plain TypeBox schemas beside them.
 *
 * @example
 * const app = Fastify().withTypeProvider<StructTagsTypeProvider>()
 */
export interface StructTagsTypeProvider extends FastifyTypeProvider {
  validator: Received<this['schema']>
  serializer: Returned<this['schema']>
}

/** The type of a plugin that declares routes with DTOs. */
export type FastifyPluginAsyncStructTags<Options extends FastifyPluginOptions = Record<never, never>> =
  FastifyPluginAsync<Options, RawServerDefault, StructTagsTypeProvider>

type Received<Schema> = Schema extends AnyDescriptor
  ? Input<Schema> | (Schema extends { descriptor: 'ptr' } ? undefined : never)
  : Schema extends AnyTypeBox
    ? StaticOf<Schema>
    : Schema extends { content: infer Content }
      ? Received<UnderContent<Content>>
      : unknown

type Returned<Schema> = Schema extends AnyDescriptor
  ? HasNoFields<Schema> extends true
    ? unknown
    : Sendable<Schema>
  : Schema extends AnyTypeBox
    ? StaticOf<Schema>
    : Schema extends { content: infer Content }
      ? Returned<UnderContent<Content>>
      : unknown

// Fastify allows `send()` only for `unknown` or `undefined`, and `undefined` would refuse `send({})`.
type HasNoFields<Schema> = Schema extends { descriptor: 'dto'; fields: infer Fields }
  ? keyof Fields extends '_'
    ? true
    : false
  : false

type UnderContent<Content> = Content[keyof Content] extends { schema: infer Schema } ? Schema : unknown

/** A route's DTOs by part. Under `content`, the first stands for all. */
export interface RouteDtos {
  readonly input?: AnyDescriptor
  readonly params?: AnyDescriptor
  readonly querystring?: AnyDescriptor
  readonly headers?: AnyDescriptor
  readonly body?: AnyDescriptor
  /** By status, as the route writes it. */
  readonly response?: Readonly<Record<string, AnyDescriptor>>
}

declare module 'fastify' {
  interface FastifyInstance {
    /** The registry that this app's routes use. */
    structTags: Registry
  }

  interface FastifySchema {
    /** One DTO for the whole request. The handler reads it as `request.input`. */
    input?: unknown
    /** How the route can fail: classes from `defineError`, and statuses that have the app's ordinary error body. */
    errors?: readonly (number | AnyErrorClass)[]
  }

  interface FastifyContextConfig {
    /** Set on a route that has DTOs. */
    dtos?: RouteDtos
  }

  interface FastifyError {
    /** Set when a DTO refused the request. */
    errors?: ErrorEntry[]
  }

  // The parameters must be named as in Fastify's own declaration for the two to merge.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  interface FastifyRequest<RouteGeneric, RawServer, RawRequest, SchemaCompiler> {
    /** The request as its `schema.input` describes it. */
    input: SchemaCompiler extends { input: infer Schema } ? Input<Schema> : unknown
  }
}

declare module '../tags/parsed-dto.js' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface CheckRequest extends FastifyRequest {}
}
