// Writes what a handler returns, or throws, through the DTO of its status.
import type { FastifyReply, preSerializationHookHandler } from 'fastify'
import { JSON_TYPE, matchMediaType } from '../http/body/body-format.js'
import { mediaTypeOf } from '../http/body/charset.js'
import type { Response } from '../http/response.js'
import type { ResponseFormat, RoutePlan, StatusPlan } from '../http/route-plan.js'
import type { App } from './app.js'
import { errorBody, refusalBody, type SentError } from './error-body.js'
import type { Serializer } from './fastify-internals.js'
import { inherited } from './inherited.js'
import { isValidationError } from './validation-error.js'

/** What Fastify sets when the handler has chosen no type. */
const UNCHOSEN = `${JSON_TYPE}; charset=utf-8`

function isPlainJson({ formats, slot }: StatusPlan): boolean {
  return formats.length === 1 && formats[0]?.mediaType === JSON_TYPE && slot.plainTypes.length === 0
}

export class ResponseWriter {
  /** A compiled serializer sees only the value. Headers and the choice of a media type take the reply too. */
  readonly needsReply: boolean = false
  readonly sendsFiles: boolean = false
  /** Replies on which the app has called `reply.serializer()`. */
  #withOwnSerializer: WeakSet<FastifyReply> | undefined
  /** Set only while a watched reply is inside its `send`. */
  #sending: FastifyReply | undefined

  constructor(
    readonly plan: RoutePlan,
    readonly app: App,
  ) {
    for (const status of plan.statuses.values()) {
      this.needsReply ||= !isPlainJson(status) || status.formats.some(({ response }) => response.headers)
      this.sendsFiles ||= status.formats.some(({ response }) => response.isFile)
    }
  }

  /** The function that Fastify keeps for one status and media type. It also gets the errors that no handler answered. */
  serializer(format: ResponseFormat | undefined, plain?: (value: unknown) => string): (value: unknown) => string {
    const write = (format?.response.write ?? plain ?? JSON.stringify) as (value: unknown) => string
    return (value) => {
      if (!(value instanceof Error)) return write(value)
      if (isValidationError(value)) return refusalBody(value, this.app, this.#sending, plain)
      return plain ? plain(value) : errorBody(value as SentError, format, this.#sending)
    }
  }

  /** A serializer on the reply outranks every other, so no setting of the app can send the value unfiltered. */
  hook(ofScope: Serializer | undefined): preSerializationHookHandler {
    return (_request, reply, value, done) => {
      this.#serializeOnce(reply, ofScope)
      done(null, value)
    }
  }

  /** What `reply.serializer()` installs: the app's function, given the value as it would travel. */
  behind(reply: FastifyReply, own: Serializer): Serializer {
    ;(this.#withOwnSerializer ??= new WeakSet()).add(reply)
    return (value) => {
      const response = typeof value === 'string' ? undefined : this.responseFor(reply)
      return response ? write(response, value, reply, own) : own(value)
    }
  }

  /** Lends the reply to the serializer of an error, and has a file written although its type is not JSON. */
  watch(reply: FastifyReply): void {
    const { send } = reply
    reply.send = (value?: unknown): FastifyReply => {
      const isFields = typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
      if (isFields && reply.hasHeader('content-type') && this.responseFor(reply)?.isFile) this.#serializeOnce(reply)
      const outer = this.#sending
      this.#sending = reply
      try {
        return send.call(reply, value)
      } finally {
        this.#sending = outer
      }
    }
  }

  hasOwnSerializer(reply: FastifyReply): boolean {
    return this.#withOwnSerializer?.has(reply) === true
  }

  #serializeOnce(reply: FastifyReply, ofScope?: Serializer): void {
    const response = this.responseFor(reply)
    if (!response || this.hasOwnSerializer(reply)) return
    const install = inherited(reply, 'serializer').bind(reply)
    install((value) => {
      // Should this fail, the error handler's answer must not come back here.
      install(null as never)
      return write(response, value, reply, ofScope) as string
    })
  }

  responseFor(reply: FastifyReply): Response | undefined {
    const status = this.plan.statusFor(reply.statusCode)
    if (!status) return undefined
    const { formats, slot } = status
    const [first] = formats as [ResponseFormat]
    if (isPlainJson(status)) return first.response

    const contentType = String(reply.getHeader('content-type') ?? UNCHOSEN)
    if (slot.plainTypes.includes(mediaTypeOf(contentType))) return undefined
    const format = matchMediaType(formats, contentType)
    if (format && !(format.response.isFile && contentType === UNCHOSEN)) return format.response

    // No declared type was chosen. The first is used, as without a DTO private fields would go out.
    const isSendable = !first.mediaType.includes('*') && (first.response.isFile || first.mediaType.includes('json'))
    if (contentType === UNCHOSEN && isSendable) reply.type(first.mediaType)
    return first.response
  }
}

function write(response: Response, value: unknown, reply: FastifyReply, own: Serializer | undefined): unknown {
  const payload = response.write(value, reply)
  if (payload === undefined) reply.removeHeader('content-type')
  return own && typeof payload === 'string' ? own(JSON.parse(payload), reply.statusCode) : payload
}
