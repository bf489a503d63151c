// The event streams of one app. They would never end by themselves, and so keep it from closing.
import type { FastifyReply } from 'fastify'
import { closeAfter, onceClosed } from '../connection.js'
import type { ItemStream } from './item-stream.js'

/** How long a client may take to read the end. */
const GRACE = 1000

export class EventStreams {
  readonly #open = new Set<ItemStream>()
  #isClosing = false

  add(stream: ItemStream): void {
    if (stream.destroyed || this.#open.has(stream)) return
    const { reply } = stream
    this.#open.add(stream)
    onceClosed(reply, () => this.#open.delete(stream))
    if (!this.#isClosing) return
    // The server has closed its idle connections, and will not look again.
    closeAfter(reply)
    // The stream may be in the middle of opening.
    queueMicrotask(() => void ended(stream))
  }

  /** Resolves once all have ended, so that their connections are idle when the server closes. */
  async endAll(): Promise<void> {
    this.#isClosing = true
    await Promise.all([...this.#open].map(ended))
  }
}

function ended(stream: ItemStream): Promise<void> {
  const { reply } = stream
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(void reply.raw.destroy()), GRACE)
    onceClosed(reply, () => resolve(clearTimeout(timer)))
    // Before Node 24, a server that closes waits for an idle HTTP/2 session.
    closeAfter(reply)
    stream.finish()
  })
}

/** Keeps caches, proxies and @fastify/compress from holding events back. */
export function forbidBuffering(reply: FastifyReply): void {
  if (!reply.hasHeader('cache-control')) reply.header('cache-control', 'no-cache, no-transform')
  reply.header('x-accel-buffering', 'no')
  reply.request.raw.headers['x-no-compression'] = 'events'
}
