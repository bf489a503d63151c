// A DTO route's serializerCompiler, and the stand-ins through which Fastify asks it for each status.
import type { FastifyInstance, RouteOptions } from 'fastify'
import { Descriptor } from '../descriptor/descriptors.js'
import { JSON_TYPE } from '../http/body/body-format.js'
import { responseOf } from '../http/response.js'
import type { ResponseFormat } from '../http/route-plan.js'
import type { JsonSchema } from '../schema/json-schema.js'
import { mapValues, setOwn } from '../util/records.js'
import type { App } from './app.js'
import type { ResponseWriter, Undeclared } from './write-response.js'

type Compiler = NonNullable<RouteOptions['serializerCompiler']>

/** Stands in a route's response schemas for a DTO, or for no schema at all. */
class StandIn {
  constructor(
    readonly format?: ResponseFormat,
    readonly undeclared?: Undeclared,
  ) {}
}

const NO_SCHEMA = new StandIn()

/** Every status and media type leads to the compiler, as a refusal may go out under any. Gives the function that undoes this. */
export function withStandIns(schema: JsonSchema, { plan, undeclared }: ResponseWriter): () => void {
  const plain: JsonSchema | undefined = schema.response
  const served: JsonSchema = {}
  for (const [status, entry] of Object.entries(plain ?? {})) {
    setOwn(
      served,
      status.toLowerCase(),
      entry?.content ? { content: { '*/*': { schema: NO_SCHEMA }, ...entry.content } } : entry,
    )
  }
  for (const [status, { slot, formats }] of plan.statuses) {
    // Under a type that the route does not list, the first DTO keeps private fields in.
    const first = new StandIn(formats[0])
    if (slot.descriptors[0]?.[0] === undefined) {
      setOwn(served, status, first)
      continue
    }
    const byType = formats.map((format) => [format.mediaType, { schema: new StandIn(format) }])
    const plainTypes = slot.plainTypes.map((type) => [type, served[status]?.content?.[type] ?? { schema: first }])
    setOwn(served, status, { content: Object.fromEntries([['*/*', { schema: first }], ...byType, ...plainTypes]) })
  }
  for (const status of undeclared) served[status] = new StandIn(undefined, status)
  served.default ??= NO_SCHEMA
  schema.response = served

  return () => {
    // Fastify has unwrapped fluent schemas in place.
    if (plain) schema.response = mapValues(plain, (entry, key) => (entry.content ? entry : served[key.toLowerCase()]))
    else delete schema.response
  }
}

/** Plain schemas go to the route's own compiler, or else to that of its scope. */
export function serializerCompiler(
  writer: ResponseWriter,
  own: Compiler | undefined,
  scope: FastifyInstance,
  { codec, internals, responseLimits }: App,
): Compiler {
  return (place) => {
    const schema: unknown = place.schema
    if (schema instanceof StandIn) {
      return schema.undeclared ? writer.undeclaredSerializer(schema.undeclared) : writer.serializer(schema.format)
    }
    if (schema instanceof Descriptor) {
      const response = responseOf(codec.prepare(schema), codec, responseLimits)
      return writer.serializer({ mediaType: JSON_TYPE, response })
    }
    const plain = (own ?? internals.serializerCompiler(scope))(place)
    return /^[45d]/.test(place.httpStatus ?? '') ? writer.serializer(undefined, plain) : plain
  }
}
