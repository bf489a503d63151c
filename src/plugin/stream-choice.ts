// Tells whether what a handler sends is a stream of items, and in which of the route's formats.
import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { JSON_KIND } from '../http/response-kinds.js'
import { isStreamed, type Response } from '../http/response.js'
import type { ResponseFormat, RoutePlan } from '../http/route-plan.js'
import { isAsyncIterable, isIterable, isNativeStream } from '../http/streams/item-source.js'
import { formatFor } from './reply-format.js'

export interface StreamChoice {
  /** Tells where the source is, within the value. */
  readonly first: ResponseFormat
  /** A generator may choose its status and media type up to its first item. Undefined if it has chosen no stream. */
  now(): ResponseFormat | undefined
}

const mayHoldItems = (value: unknown): boolean =>
  isAsyncIterable(value) && (value as Partial<Readable>).readableObjectMode !== false

/** Whether the value is to go out item by item. Under an array, only what cannot be written at once is. */
function isSource(response: Response, value: unknown): boolean {
  const body = response.framing && response.bodyIn(value)
  if (isStreamed(response)) return isAsyncIterable(body) || isIterable(body)
  return body === value ? mayHoldItems(body) : isAsyncIterable(body)
}

export class StreamChooser {
  readonly mayBeLive: boolean
  readonly #alwaysStreams: boolean
  readonly #successes: readonly ResponseFormat[]

  constructor(readonly plan: RoutePlan) {
    const all = [...plan.statuses.values()].flatMap(({ formats }) => formats)
    this.mayBeLive = all.some(({ response }) => response.framing?.live)
    this.#alwaysStreams = all.some(({ response }) => isStreamed(response))
    this.#successes = plan.successes.flatMap(([, { formats }]) => formats)
  }

  choose(reply: FastifyReply, value: unknown): StreamChoice | undefined {
    if (typeof value !== 'object' || value === null) return undefined
    if (Array.isArray(value) && !this.#alwaysStreams) return undefined
    const first = this.#formatNow(reply, value)
    if (first) return { first, now: () => this.#formatNow(reply, value) ?? first }
    // A generator has not run yet, and may still choose a status that streams.
    const mayChoose = reply.statusCode < 300 && isAsyncIterable(value) && !isNativeStream(value)
    const hoped = mayChoose ? this.#successes.find(({ response }) => isSource(response, value)) : undefined
    return hoped && { first: hoped, now: () => this.#formatNow(reply, value) }
  }

  warnIfUndeclared(reply: FastifyReply): void {
    const { statusCode, request } = reply
    if (!this.#isUndeclared(reply) || statusCode === 204 || request.method === 'HEAD') return
    const advice = `call reply.code(${this.plan.successes[0]?.[0]}), or declare that status in schema.response`
    this.plan.warn(`a stream went out under status ${statusCode}, which has no schema; ${advice}`)
  }

  #formatNow(reply: FastifyReply, value: unknown): ResponseFormat | undefined {
    const format = formatFor(this.plan, reply)
    if (format && isSource(format.response, value)) return format
    // Without a DTO, private fields would go out. So a success status that streams stands in.
    if (this.#isUndeclared(reply)) return this.#successes.find(({ response }) => isSource(response, value))
    if (format?.response.kind !== JSON_KIND || reply.hasHeader('content-type') || !mayHoldItems(value)) return undefined
    const { formats = [] } = this.plan.statusFor(reply.statusCode) ?? {}
    return formats.find(({ response }) => isStreamed(response) && isSource(response, value))
  }

  #isUndeclared({ statusCode }: FastifyReply): boolean {
    return this.plan.successes.length > 0 && statusCode < 300 && !this.plan.declares(statusCode)
  }
}
