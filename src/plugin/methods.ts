// The methods of request and reply that go round a route's serializer compiler, or ask for its validator.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { App } from './app.js'
import { validatorOf } from './check-request.js'
import { inherited, type Serializer } from './fastify-internals.js'
import { routeStateOf } from './route-state.js'

export function teachMethods(scope: FastifyInstance, app: App): void {
  scope.decorateReply('serialize', function (this: FastifyReply, value: unknown): unknown {
    const response = routeStateOf(this.request)?.writer.responseFor(this, value)
    return response ? response.write(value) : inherited(this, 'serialize').call(this, value)
  } as FastifyReply['serialize'])

  scope.decorateReply('serializer', function (this: FastifyReply, own: Serializer): FastifyReply {
    const guarded = (own && routeStateOf(this.request)?.writer.behind(this, own)) ?? own
    return inherited(this, 'serializer').call(this, guarded as () => string)
  })

  function getValidationFunction(this: FastifyRequest, part: unknown): unknown {
    const ours = validatorOf(part, this, routeStateOf(this)?.plan, app)
    return ours ?? inherited(this, 'getValidationFunction').call(this, part as object)
  }

  function validateInput(this: FastifyRequest, data: unknown, schema: unknown, part?: unknown): unknown {
    const ours = validatorOf(
      typeof schema === 'string' ? schema : (part ?? schema),
      this,
      routeStateOf(this)?.plan,
      app,
    )
    return ours ? ours(data) : Reflect.apply(inherited(this, 'validateInput'), this, [data, schema, part])
  }

  // As getters, since Fastify's own are read-only and so cannot be assigned over.
  for (const [name, method] of Object.entries({ getValidationFunction, validateInput })) {
    scope.decorateRequest(name, { getter: () => method })
  }
}
