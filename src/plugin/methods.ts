// The methods of request and reply that ask for a route's serializer or validator, and must find its DTOs.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { Descriptor } from '../descriptor/descriptors.js'
import { mediaTypeOf } from '../http/body/body-format.js'
import { routeStateOf, type App } from './app.js'
import { inherited, type Serializer } from './fastify-internals.js'
import { validatorOf } from './request/check-request.js'
import { JSON_CONTENT_TYPE, formatFor, contentTypeOf, plainSerializer } from './response/payload.js'
import { progressOf, serializerOf, statusOf } from './response/send.js'

export function teachMethods(scope: FastifyInstance, app: App): void {
  teachReply(scope, app)
  teachRequest(scope, app)
}

function teachReply(scope: FastifyInstance, app: App): void {
  const { internals } = app
  const fastify = internals.replyMethods

  /** For a descriptor, or for a status that has one. */
  function writerFor({ request }: FastifyReply, subject: unknown, contentType?: unknown): Serializer | undefined {
    const route = routeStateOf(request, internals)
    const isStatus = typeof subject === 'string' || typeof subject === 'number'
    const { formats = [] } = (isStatus && route?.plan.statuses.get(String(subject))) || {}
    const format = formats.find(
      ({ mediaType }) => typeof contentType !== 'string' || mediaType === mediaTypeOf(contentType),
    )
    const response = subject instanceof Descriptor ? (route?.app ?? app).responseOf(subject) : format?.response
    return response && ((value) => response.write(value, undefined, request))
  }

  const methods: Record<string, (this: FastifyReply, ...given: never[]) => unknown> = {
    // Kept aside, so that it gets the value only once the DTO has been applied.
    serializer(own: Serializer) {
      if (!routeStateOf(this.request, internals)) return fastify.serializer.call(this, own as () => string)
      progressOf(this).serializer = own ?? undefined
      return this
    },
    serialize(value: unknown) {
      const route = routeStateOf(this.request, internals)
      if (!route) return fastify.serialize.call(this, value)
      const status = statusOf(this, route)
      const format = formatFor(route.plan, status, contentTypeOf(this))
      if (format) {
        const text = format.response.write(value, undefined, this.request)
        progressOf(this).serialized = { text, status }
        return text
      }
      const serializer = serializerOf(this, app) ?? plainSerializer(this, this.statusCode, JSON_CONTENT_TYPE, internals)
      return serializer ? serializer(value, this.statusCode) : JSON.stringify(value)
    },
    serializeInput(value: unknown, ...rest: unknown[]) {
      const write = writerFor(this, rest[0], rest[1])
      return write ? write(value) : Reflect.apply(fastify.serializeInput, this, [value, ...rest])
    },
    getSerializationFunction(...given: unknown[]) {
      return writerFor(this, given[0], given[1]) ?? Reflect.apply(fastify.getSerializationFunction, this, given)
    },
    compileSerializationSchema(...given: unknown[]) {
      return writerFor(this, given[0]) ?? Reflect.apply(fastify.compileSerializationSchema, this, given)
    },
  }
  for (const [name, method] of Object.entries(methods)) scope.decorateReply(name, method)
}

function teachRequest(scope: FastifyInstance, app: App): void {
  function getValidationFunction(this: FastifyRequest, part: unknown): unknown {
    const ours = validatorOf(part, this, routeStateOf(this, app.internals)?.plan, app)
    return ours ?? inherited(this, 'getValidationFunction').call(this, part as object)
  }

  function validateInput(this: FastifyRequest, data: unknown, schema: unknown, part?: unknown): unknown {
    const ours = validatorOf(
      typeof schema === 'string' ? schema : (part ?? schema),
      this,
      routeStateOf(this, app.internals)?.plan,
      app,
    )
    return ours ? ours(data) : Reflect.apply(inherited(this, 'validateInput'), this, [data, schema, part])
  }

  // As getters, since Fastify's own are read-only and so cannot be assigned over.
  for (const [name, method] of Object.entries({ getValidationFunction, validateInput })) {
    scope.decorateRequest(name, { getter: () => method })
  }
}
