// The one way out. Fastify hands every answer to `reply.send`: from handlers, hooks and error handlers alike.
import type { FastifyInstance, FastifyReply } from 'fastify'
import { typeOfError } from '../../api/define-error.js'
import { isAsyncIterable } from '../../util/iterables.js'
import { isError } from '../../util/records.js'
import { routeStateOf, type App, type RouteState } from '../app.js'
import type { Serializer } from '../fastify-internals.js'
import { asOwnRefusal } from '../request/refusal.js'
import { asError, errorAnswer, isOursToAnswer } from './error-body.js'
import type { ItemStream } from './item-stream.js'
import {
  JSON_CONTENT_TYPE,
  allowRaw,
  isFetchResponse,
  isRawBody,
  contentTypeOf,
  payloadOf,
  skipsSerializer,
} from './payload.js'
import { streamOf } from './stream.js'

/** What one reply has been through. Most have nothing to note, and so never get one. */
interface Progress {
  /** What the app gave to `reply.serializer`. */
  serializer?: Serializer
  /** What `reply.serialize` last gave, and for which status. It has been through that status's DTO. */
  serialized?: { readonly text: unknown; readonly status: number }
  /** The last error from `defineError`. */
  thrown?: { readonly body?: unknown }
  /** A stream that has begun, and the error handler that was next in line then. */
  running?: { readonly stream: ItemStream; readonly nextHandler: unknown }
}

const PROGRESS = Symbol('fastify-struct-tags.reply')
type Reply = FastifyReply & { [PROGRESS]?: Progress }

export const progressOf = (reply: Reply): Progress => (reply[PROGRESS] ??= {})

/** The app's serializer for a reply: its own, or else that of its scope. */
export const serializerOf = (reply: Reply, { internals }: App): Serializer | undefined =>
  reply[PROGRESS]?.serializer ?? internals.serializerOfScope(reply.request)

/** The status that a value sent now gets: the route's one success status, unless the app has set any. */
export function statusOf(reply: Reply, { plan, app }: RouteState): number {
  const { statusCode } = reply
  const isOpen = statusCode === 200 && plan.defaultStatus !== 200 && app.internals.isUntouched(reply)
  return isOpen ? plan.defaultStatus : statusCode
}

export function takeOverSend(scope: FastifyInstance, app: App): void {
  const { internals } = app
  scope.decorateReply('send', function (this: Reply, value?: unknown): FastifyReply {
    const route = routeStateOf(this.request, internals)
    if (route && !this.sent) send(this, value, arguments.length === 0, route)
    else if (typeOfError(value) && internals.isLastErrorHandler(this)) answerError(this, value, undefined, app)
    else internals.replyMethods.send.call(this, value)
    return this
  } as FastifyReply['send'])
}

/** `isBare` is true of a `send()` with no argument. */
function send(reply: Reply, given: unknown, isBare: boolean, route: RouteState): void {
  const { app } = route
  const progress = reply[PROGRESS]
  if (progress?.running && isKeptByStream(reply, given, isBare, app)) return
  // A handler that sends the `body` of an error from `defineError` means that error, and not its private fields.
  const value = progress?.thrown?.body && given === progress.thrown.body ? progress.thrown : given

  if (app.internals.isLastErrorHandler(reply)) return answerError(reply, value, route, app)
  if (isError(value) || app.internals.isFailing(reply)) {
    if (typeOfError(value)) progressOf(reply).thrown = value as object
    return handOver(reply, asOwnRefusal(value, reply.request, route), app)
  }
  if (route.plan.statuses.size === 0) return handOver(reply, value, app, progress?.serializer)
  const isWrittenNow = skipsSerializer(value)
  reply.raw.statusCode = isWrittenNow && isFetchResponse(value) ? value.status : statusOf(reply, route)
  if (value === undefined) return handOver(reply, value, app)
  const serialized = progress?.serialized
  if (serialized?.text === value && serialized.status === reply.statusCode && !contentTypeOf(reply)) {
    reply.type(JSON_CONTENT_TYPE)
  }
  if (isWrittenNow && isRawBody(value) && allowRaw(reply, route.plan, value)) {
    return handOver(reply, value, app, progress?.serializer)
  }
  sendValue(reply, value, isWrittenNow, route)
}

/** Fastify calls `serializer` after the preSerialization hooks, which may change the value and the status. */
function handOver(reply: Reply, payload: unknown, { internals }: App, serializer?: Serializer): void {
  internals.replyMethods.serializer.call(reply, (serializer ?? null) as () => string)
  internals.replyMethods.send.call(reply, payload)
}

/** `isWrittenNow`: Fastify would call no serializer for the value. */
function sendValue(reply: Reply, value: unknown, isWrittenNow: boolean, route: RouteState): void {
  const { app } = route
  const given = contentTypeOf(reply)
  const hasHooks = !isWrittenNow && app.internals.hasPreSerialization(reply.request)
  function write(final: unknown): unknown {
    const now = hasHooks ? contentTypeOf(reply) : given
    // The type that is set below for the hooks is no choice of the app's.
    const chosen = given === undefined && now === JSON_CONTENT_TYPE ? undefined : now
    try {
      return payloadOf(reply, final, route, chosen, serializerOf(reply, app))
    } catch (error) {
      // An error handler that sets no status must not answer with a 201.
      reply.code(500)
      throw asError(error)
    }
  }

  let payload: unknown
  try {
    const mayStream = isAsyncIterable(value) || route.plan.statusFor(reply.statusCode)?.mayHoldSource
    const stream = mayStream && streamOf(reply, value, route, handOver)
    if (stream) {
      progressOf(reply).running = { stream, nextHandler: app.internals.nextErrorHandler(reply) }
      return stream.start()
    }
    if (isWrittenNow) payload = write(value)
  } catch (error) {
    return void reply.code(500).send(asError(error))
  }
  if (isWrittenNow) return handOver(reply, payload, app)
  // As Fastify does, for the preSerialization hooks and the scope's serializer. Otherwise `write` sets the type.
  const needsType = hasHooks || app.internals.serializerOfScope(reply.request)
  if (needsType && given === undefined && !reply[PROGRESS]?.serializer) reply.type(JSON_CONTENT_TYPE)
  handOver(reply, value, app, write)
}

/** Whether the reply's stream goes on, or fails, in place of this answer. */
function isKeptByStream(reply: Reply, value: unknown, isBare: boolean, { internals }: App): boolean {
  const progress = progressOf(reply)
  const { stream, nextHandler } = progress.running as Required<Progress>['running']
  // Otherwise the reply has failed since, perhaps in an onSend hook that holds the stream.
  if (nextHandler === internals.nextErrorHandler(reply)) {
    // Fastify sends `undefined` for an async handler that has called `reply.send`, as it sees no response yet.
    if (value === undefined && !isBare && !internals.isFailing(reply)) return true
    if (stream.isOpen) {
      stream.fail(isError(value) ? value : new Error('reply.send was called after the first item of a stream'))
      return true
    }
  }
  stream.destroy()
  progress.running = undefined
  return false
}

/** No error handler has answered. Fastify's own has set the status, and logged the error. */
function answerError(reply: Reply, thrown: unknown, route: RouteState | undefined, app: App): void {
  function textFor(error: unknown): string | undefined {
    const { status, type, text } = errorAnswer(error, { status: reply.statusCode, reply, sink: reply, route, app })
    reply.code(status)
    if (type) reply.type(type)
    return type && text
  }

  // An onSend hook may fail on this answer too. It would fail on the next, so that one goes out directly.
  app.internals.setLastResort(reply, (error) => {
    if (reply.raw.headersSent) return void reply.raw.destroy()
    const text = textFor(asError(error))
    reply.raw.writeHead(reply.statusCode, { 'content-type': contentTypeOf(reply) ?? JSON_CONTENT_TYPE }).end(text ?? '')
  })
  if (!route) return handOver(reply, textFor(thrown), app)

  // An error from a preSerialization or onSend hook reaches the error handlers without passing `send`.
  const error = asOwnRefusal(thrown, reply.request, route)
  if (error !== thrown && isError(error)) reply.code((error as { statusCode?: number }).statusCode ?? reply.statusCode)
  if (isOursToAnswer(error, reply.statusCode, route)) handOver(reply, textFor(error), app)
  else handOver(reply, error, app, reply[PROGRESS]?.serializer)
}
