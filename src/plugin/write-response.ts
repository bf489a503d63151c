// Writes what a handler returns through the DTO of its status.
import type { FastifyInstance, FastifyReply, preSerializationHookHandler, preValidationHookHandler } from 'fastify'
import { JSON_TYPE, matchMediaType } from '../http/body/body-format.js'
import { mediaTypeOf } from '../http/body/charset.js'
import type { Response } from '../http/response.js'
import type { RoutePlan, StatusPlan } from '../http/route-plan.js'
import { isRecord } from '../tags/tag-value.js'
import { serializerFinder, type Serializer } from './fastify-settings.js'

/** What Fastify sets when the handler has chosen no type. */
const UNCHOSEN = `${JSON_TYPE}; charset=utf-8`

export class ResponseWriter {
  readonly #plan: RoutePlan
  readonly #scope: FastifyInstance
  /** Null for a status that is Fastify's. */
  readonly #byCode = new Map<number, StatusPlan | null>()
  // One for the route. V8 puts a closure that is assigned to a property in old space,
  // where one for each reply would keep its request alive.
  readonly #serialize: (this: FastifyReply, value: unknown) => string
  #serializerOf: ((reply: FastifyReply) => Serializer | undefined) | undefined

  constructor(plan: RoutePlan, scope: FastifyInstance) {
    this.#plan = plan
    this.#scope = scope
    const responseFor = this.#responseFor.bind(this)
    this.#serialize = function (value): string {
      const response = responseFor(this)
      if (!response) return Object.getPrototypeOf(this).serialize.call(this, value)
      return response.write(value, noHeaders) as string
    }
  }

  /** Fastify's own `reply.serialize` knows no DTO, and would let private fields through. */
  readonly preValidation: preValidationHookHandler = (_request, reply, done) => {
    reply.serialize = this.#serialize
    done()
  }

  /** A serializer on the reply outranks every other, so no setting of the app can send the value unfiltered. */
  readonly preSerialization: preSerializationHookHandler = (_request, reply, value, done) => {
    const response = this.#responseFor(reply)
    if (!response) return done(null, value)

    const appSerializer = (this.#serializerOf ??= serializerFinder(this.#scope, reply))(reply)
    reply.serializer((): string => {
      // Should this fail, the error handler's answer must not come back here.
      reply.serializer(null as never)
      const payload = this.#write(response, value, reply)
      return (
        appSerializer && typeof payload === 'string' ? appSerializer(JSON.parse(payload), reply.statusCode) : payload
      ) as string
    })
    done(null, value)
  }

  /** Fastify serializes nothing under a type that is not JSON, so a DTO that holds a file reaches onSend as it is. */
  unserialized(reply: FastifyReply, payload: unknown): unknown {
    if (
      !isRecord(payload) ||
      Object.getPrototypeOf(payload) !== Object.prototype ||
      typeof payload.pipe === 'function'
    ) {
      return payload
    }
    const response = this.#responseFor(reply)
    return response?.isFile ? (this.#write(response, payload, reply) ?? null) : payload
  }

  #write(response: Response, value: unknown, reply: FastifyReply): unknown {
    if (!response.headers) return response.write(value, noHeaders)
    const payload = response.write(value, (name, text) => reply.header(name, text))
    if (payload === undefined) reply.removeHeader('content-type')
    return payload
  }

  #responseFor(reply: FastifyReply): Response | undefined {
    const status = this.#statusFor(reply.statusCode)
    if (!status) return undefined
    const { formats, slot } = status
    const [first] = formats
    if (formats.length === 1 && first?.mediaType === JSON_TYPE && slot.plainTypes.length === 0) return first.response

    const contentType = String(reply.getHeader('content-type') ?? UNCHOSEN)
    if (slot.plainTypes.includes(mediaTypeOf(contentType))) return undefined
    const format = matchMediaType(formats, contentType)
    if (format && !(format.response.isFile && contentType === UNCHOSEN)) return format.response

    // No declared type was chosen. The first is used, as without a DTO private fields would go out.
    if (
      first &&
      contentType === UNCHOSEN &&
      !first.mediaType.includes('*') &&
      (first.response.isFile || first.mediaType.includes('json'))
    ) {
      reply.type(first.mediaType)
    }
    return first?.response
  }

  /** As Fastify picks a schema: the very code, else its class, else `default`. */
  #statusFor(code: number): StatusPlan | null {
    let status = this.#byCode.get(code)
    if (status === undefined) {
      const { statuses, split } = this.#plan
      const plain = Object.keys(split.plain.response ?? {}).map((key) => key.toLowerCase())
      const key = [String(code), `${Math.floor(code / 100)}xx`, 'default'].find(
        (each) => statuses.has(each) || plain.includes(each),
      )
      this.#byCode.set(code, (status = statuses.get(key ?? '') ?? null))
    }
    return status
  }
}

function noHeaders(): void {}
