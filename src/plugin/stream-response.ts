// Starts the stream of one reply, and settles what else is sent while it runs.
import type { FastifyReply } from 'fastify'
import { JSON_TYPE } from '../http/body/body-format.js'
import { isStreamed } from '../http/response.js'
import type { ResponseFormat } from '../http/route-plan.js'
import type { Framing } from '../http/streams/framing.js'
import { isChunk, isNativeStream, itemSourceOf } from '../http/streams/item-source.js'
import { errorHere, isError } from '../util/realm.js'
import { withoutUndefined } from '../util/records.js'
import type { SentError } from './error-body.js'
import { forbidBuffering, type EventStreams } from './event-streams.js'
import { ItemStream } from './item-stream.js'
import { UNCHOSEN, contentTypeOf } from './reply-format.js'
import type { StreamChoice, StreamChooser } from './stream-choice.js'

type Send = (value: unknown) => void

/** The streamed responses of one route. */
export class StreamSender {
  readonly #running = new WeakMap<FastifyReply, ItemStream>()

  constructor(
    readonly chooser: StreamChooser,
    readonly eventStreams: EventStreams,
  ) {}

  /** False if the value is to be sent as any other. `isBare` is true of a `send()` with no argument. */
  takes(reply: FastifyReply, value: unknown, isBare: boolean, send: Send): boolean {
    if (value instanceof ItemStream) return false
    const running = this.#running.get(reply)
    if (running) {
      // Fastify sends `undefined` for an async handler that has called `reply.send`, as it sees no response yet.
      if (value === undefined && !isBare) return true
      if (running.isOpen) {
        // Of a response that has ended, Fastify logs it.
        if (reply.sent) send(value)
        else running.fail(isError(value) ? value : new Error('reply.send was called after the first item of a stream'))
        return true
      }
      this.drop(reply)
    }
    const choice = this.chooser.choose(reply, value)
    if (choice) this.#start(reply, value, choice, send)
    return choice !== undefined
  }

  /** Makes way for another answer. */
  drop(reply: FastifyReply): void {
    this.#running.get(reply)?.destroy()
    this.#running.delete(reply)
  }

  #start(reply: FastifyReply, value: unknown, { first, now }: StreamChoice, send: Send): void {
    let format = first
    const isLive = (): boolean => now()?.response.framing?.live !== undefined
    const source = itemSourceOf(first.response.bodyIn(value) as AsyncIterable<unknown>)
    const stream: ItemStream = new ItemStream(reply, source, {
      isLive: this.chooser.mayBeLive ? isLive : undefined,
      framingFor(item) {
        format = now() ?? (reply.request.method === 'HEAD' ? first : refuseStream(reply))
        // The handler has written that array itself.
        const isRaw = !isStreamed(format.response) && isNativeStream(value) && isChunk(item)
        return isRaw ? 'raw' : (format.response.framing as Framing)
      },
      open: (framing) => {
        format.response.headers?.write(value, reply)
        if (framing !== 'raw') {
          setType(reply, format)
          this.chooser.warnIfUndeclared(reply)
          if (framing.live) {
            forbidBuffering(reply)
            this.eventStreams.add(stream)
          }
        }
        send(stream)
      },
      // Fastify would take anything else for the response itself.
      fail: (error) => send(asError(error)),
    })
    this.#running.set(reply, stream)
    stream.start()
    if (this.chooser.mayBeLive && isLive()) this.eventStreams.add(stream)
  }
}

function refuseStream({ statusCode }: FastifyReply): never {
  throw new TypeError(`the response is a stream, but the schema of status ${statusCode} describes none`)
}

function setType(reply: FastifyReply, { response, mediaType }: ResponseFormat): void {
  const isChosen = isStreamed(response) ? contentTypeOf(reply) !== UNCHOSEN : reply.hasHeader('content-type')
  // A browser reads events under no other type.
  if (isChosen && !response.framing?.live) return
  const type = mediaType.includes('*') || (!isStreamed(response) && !mediaType.includes('json')) ? JSON_TYPE : mediaType
  reply.type(/;\s*charset=/i.test(type) ? type : `${type}; charset=utf-8`)
}

function asError(thrown: unknown): Error {
  if (isError(thrown)) return errorHere(thrown)
  const { message = String(thrown), statusCode, code } = Object(thrown) as Partial<SentError>
  return Object.assign(new Error(message, { cause: thrown }), withoutUndefined({ statusCode, code }))
}
