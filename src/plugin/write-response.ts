// Writes what a handler returns, or throws, through the DTO of its status.
import type { FastifyReply, preSerializationHookHandler } from 'fastify'
import { typeOfError } from '../api/define-error.js'
import { JSON_TYPE } from '../http/body/body-format.js'
import { isMeantFor, wireNameMistake } from '../http/mistakes/returned.js'
import { JSON_KIND } from '../http/response-kinds.js'
import type { Response } from '../http/response.js'
import type { ResponseFormat, RoutePlan, StatusPlan } from '../http/route-plan.js'
import { isRecord } from '../util/records.js'
import type { App } from './app.js'
import { definedErrorBody, errorBody, refusalBody, type Refusal, type SentError } from './error-body.js'
import { inherited, interceptSend, type Serializer } from './fastify-internals.js'
import { UNCHOSEN, contentTypeOf, formatFor, isPlainJson } from './reply-format.js'
import { StreamChooser } from './stream-choice.js'
import { StreamSender } from './stream-response.js'
import { isValidationError } from './validation-error.js'

/** A success status without a schema. A compiled serializer is not told which one it serves. */
export type Undeclared = '200' | '2xx'

export class ResponseWriter {
  /** A compiled serializer sees only the value. Headers and the choice of a media type take the reply too. */
  readonly needsReply: boolean = false
  /** Fastify asks no serializer about a stream, or about an object whose media type is not JSON. */
  readonly needsWatching: boolean = false
  /** Set when another success status has a DTO, so that a handler may have forgotten to choose it. */
  readonly undeclared: Undeclared[] = []
  readonly #streams: StreamSender | undefined
  #isFirst = true
  /** Replies on which the app has called `reply.serializer()`. */
  #withOwnSerializer: WeakSet<FastifyReply> | undefined
  /** Set only while a watched reply is inside its `send`. */
  #sending: FastifyReply | undefined
  /** What is being sent, read beforehand. Fastify makes an error a prototype, after which each read from it is slow. */
  #refusal: (Refusal & { readonly error: Error }) | undefined

  constructor(
    readonly plan: RoutePlan,
    readonly app: App,
  ) {
    for (const status of plan.statuses.values()) {
      this.needsReply ||= !isPlainJson(status) || status.formats.some(({ response }) => response.headers)
      this.needsWatching ||= status.formats.some(({ response }) => response.kind !== JSON_KIND || response.framing)
    }
    if (this.needsWatching) this.#streams = new StreamSender(new StreamChooser(plan), app.eventStreams)
    if (plan.successes.length > 0 && !plan.declares(299)) {
      this.undeclared = plan.declares(200) ? ['2xx'] : ['200', '2xx']
    }
  }

  /** The function that Fastify keeps for one status and media type. It also gets the errors that no handler answered. */
  serializer(format: ResponseFormat | undefined, plain?: (value: unknown) => string): (value: unknown) => string {
    const write = (format?.response.write ?? plain ?? JSON.stringify) as (value: unknown) => string
    return (value) => {
      const refusal = this.#refusal
      if (refusal && !plain && Object.getPrototypeOf(value ?? 0) === refusal.error) {
        return refusalBody(refusal, this.app, this.#sending, undefined)
      }
      if (!(value instanceof Error)) {
        if (this.#isFirst && format) this.#lookAtFirst(format.response, value)
        return write(value)
      }
      if (isValidationError(value)) return refusalBody(value, this.app, this.#sending, plain)
      const type = typeOfError(value)
      if (type) return definedErrorBody(value, type, this.plan, this.app, this.#sending)
      return plain ? plain(value) : errorBody(value as SentError, format, this.plan, this.app, this.#sending)
    }
  }

  undeclaredSerializer(status: Undeclared): (value: unknown) => string {
    const asItIs = this.serializer(undefined)
    return (value) => (this.#forgotten(status, value)?.write ?? asItIs)(value) as string
  }

  /** Without a DTO, private fields would go out. So a 200 goes through the route's one success DTO, if it is meant for it. */
  #forgotten(status: Undeclared, value: unknown): Response | undefined {
    if (typeof value !== 'object' || value === null || value instanceof Error) return undefined
    const [[declared, { formats }]] = this.plan.successes as readonly [[string, StatusPlan]]
    const { response } = formats[0] as ResponseFormat
    const isOnly = this.plan.successes.every(([, other]) => other.formats[0]?.response.root === response.root)
    const isMeant = status === '200' && isOnly && isMeantFor(response, value)
    this.plan.warn(
      `an object went out under ${status === '200' ? 'status 200' : 'a 2xx status'}, which has no schema; ` +
        `call reply.code(${declared}), or declare that status in schema.response`,
      isMeant ? `. It was written through the DTO of ${declared}` : '. Nothing was left out of it',
    )
    return isMeant ? response : undefined
  }

  /** Only once, so that it costs a sound route nothing. */
  #lookAtFirst(response: Response, value: unknown): void {
    this.#isFirst = false
    const mistake = wireNameMistake(response, value)
    if (mistake) this.plan.warn(mistake)
  }

  /** A serializer on the reply outranks every other, so no setting of the app can send the value unfiltered. */
  hook(ofScope: Serializer | undefined): preSerializationHookHandler {
    return (_request, reply, value, done) => {
      this.#serializeOnce(reply, value, ofScope)
      done(null, value)
    }
  }

  /** What `reply.serializer()` installs: the app's function, given the value as it would travel. */
  behind(reply: FastifyReply, own: Serializer): Serializer {
    ;(this.#withOwnSerializer ??= new WeakSet()).add(reply)
    return (value) => {
      const response = typeof value === 'string' ? undefined : this.responseFor(reply, value)
      return response ? write(response, value, reply, own) : own(value)
    }
  }

  /** Starts streams, has a file written although its type is not JSON, and lends the reply to the serializer of an error. */
  watch(reply: FastifyReply): void {
    // A reply is watched again when it has failed, perhaps in an onSend hook that holds its stream.
    this.#streams?.drop(reply)
    interceptSend(reply, (value, send, isBare) => {
      if (this.#streams?.takes(reply, value, isBare, send)) return
      const isFields = isRecord(value) && Object.getPrototypeOf(Object.getPrototypeOf(value) ?? {}) === null
      if (isFields && reply.hasHeader('content-type') && (this.#declaredFor(reply)?.kind ?? JSON_KIND) !== JSON_KIND) {
        this.#serializeOnce(reply, value)
      }
      const outer = this.#sending
      this.#sending = reply
      if (isValidationError(value)) {
        const { code, message, errors, statusCode } = value
        this.#refusal = { code, message, errors, statusCode, error: value }
      }
      try {
        send(value)
      } finally {
        this.#sending = outer
        this.#refusal = undefined
      }
    })
  }

  #isUndeclared({ statusCode }: FastifyReply): boolean {
    return this.undeclared.length > 0 && statusCode < 300 && !this.plan.declares(statusCode)
  }

  #serializeOnce(reply: FastifyReply, given: unknown, ofScope?: Serializer): void {
    if (this.#withOwnSerializer?.has(reply)) return
    const response = this.responseFor(reply, given)
    if (!response) return
    if (!ofScope) this.#warnOfOtherType(reply, response)
    const install = inherited(reply, 'serializer').bind(reply)
    install((value) => {
      // Should this fail, the error handler's answer must not come back here.
      install(null as never)
      return write(response, value, reply, ofScope) as string
    })
  }

  #warnOfOtherType(reply: FastifyReply, { kind, rest }: Response): void {
    const { formats = [] } = this.plan.statusFor(reply.statusCode) ?? {}
    if (kind !== JSON_KIND || rest?.members.length === 0 || formats.length === 0) return
    if (formats.some(({ mediaType }) => mediaType.includes('json') || mediaType.includes('*'))) return
    const types = formats.map(({ mediaType }) => mediaType).join(' and ')
    this.plan.warn(
      `an object went out as JSON, but the route documents only ${types}; add ${JSON_TYPE} to produces, or write that format with reply.serializer()`,
    )
  }

  responseFor(reply: FastifyReply, value: unknown): Response | undefined {
    const { statusCode } = reply
    const response = this.#declaredFor(reply)
    if (response && this.#isFirst) this.#lookAtFirst(response, value)
    return !response && this.#isUndeclared(reply)
      ? this.#forgotten(statusCode === 200 ? '200' : '2xx', value)
      : response
  }

  /** Also gives the reply its media type, if the handler has chosen none. */
  #declaredFor(reply: FastifyReply): Response | undefined {
    const format = formatFor(this.plan, reply)
    if (!format) return undefined
    const { mediaType, response } = format
    const isOther = response.kind !== JSON_KIND || (mediaType !== JSON_TYPE && mediaType.includes('json'))
    if (isOther && !mediaType.includes('*') && contentTypeOf(reply) === UNCHOSEN) reply.type(mediaType)
    return response
  }
}

function write(response: Response, value: unknown, reply: FastifyReply, own: Serializer | undefined): unknown {
  const payload = response.write(value, reply)
  if (payload === undefined) reply.removeHeader('content-type')
  return own && typeof payload === 'string' ? own(JSON.parse(payload), reply.statusCode) : payload
}
