// What HTTP/1 and HTTP/2 each have their own way to tell or do.
import type { Http2Stream } from 'node:http2'
import type { Socket } from 'node:net'
import type { FastifyReply } from 'fastify'

const http2StreamOf = ({ raw }: FastifyReply): Http2Stream | undefined => (raw as { stream?: Http2Stream }).stream

export function isClosed(reply: FastifyReply): boolean {
  return reply.raw.destroyed || (http2StreamOf(reply) ?? reply.request.raw.socket)?.destroyed === true
}

/** A pipelined response that waits for its turn is not told when the client leaves. */
const waiting = new WeakMap<Socket, Set<() => void>>()

function waitingOn(socket: Socket): Set<() => void> {
  const known = waiting.get(socket)
  if (known) return known
  const listeners = new Set<() => void>()
  waiting.set(socket, listeners)
  socket.once('close', () => listeners.forEach((listener) => listener()))
  return listeners
}

/** When the response is over, or its client has left. */
export function onceClosed({ raw, request }: FastifyReply, listener: () => void): void {
  // It closes only once, and `once` would take memory for each open stream.
  raw.on('close', listener)
  if (raw.socket !== null) return
  const listeners = waitingOn(request.raw.socket).add(listener)
  raw.once('socket', () => listeners.delete(listener))
}

/** An HTTP/2 response does not close while its request is still being sent. */
export function onceAnswered(reply: FastifyReply, listener: () => void): void {
  http2StreamOf(reply)?.once('finish', listener)
  reply.raw.once('close', listener)
}

/** Has the reply's connection close once its responses have ended. */
export function closeAfter(reply: FastifyReply): void {
  const stream = http2StreamOf(reply)
  if (stream) stream.session?.close()
  else if (!reply.raw.headersSent) reply.header('connection', 'close')
}

/** Ends a response so that its client sees an error. */
export function cut(reply: FastifyReply): void {
  const { raw, request } = reply
  // Without a cause, HTTP/2 would close the stream as if it were whole.
  if (http2StreamOf(reply)) return void raw.destroy(new Error('the response was cut off'))
  // In HTTP/1.0, which proxies speak, a closed connection is the ordinary end. Only plain TCP can be reset.
  if (request.raw.httpVersion === '1.0') {
    try {
      raw.socket?.resetAndDestroy()
    } catch {
      // Closing it is all that is left.
    }
  }
  raw.destroy()
}
