// Puts a request's lines where the handler looks for its body.
import { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { Decoding } from '../codec/decoding.js'
import type { BodyFormat } from '../http/body/body-format.js'
import { itemNodeOf } from '../http/streams/framing.js'
import { isAsyncIterable } from '../http/streams/item-source.js'
import { readLines } from '../http/streams/read-lines.js'
import type { Parent } from '../model/memo.js'
import type { App } from './app.js'
import { onceAnswered } from './connection.js'
import { ValidationError } from './validation-error.js'

/**
 * `decoded` is the value of the part that has the body; in an `input`, `field` names the body's field.
 * If a hook or a parser has turned the lines into an array, it has been checked already.
 */
export function withLines(
  decoded: unknown,
  field: string | undefined,
  { node }: BodyFormat,
  reply: FastifyReply,
  app: App,
): unknown {
  const list = field === undefined ? decoded : (decoded as Parent)[field]
  if (!Array.isArray(list)) return decoded
  const { request } = reply
  const { body } = request
  if (body instanceof Readable) closeWithResponse(body, reply)
  const items = isAsyncIterable(body)
    ? readLines(body, {
        parseJson: app.parseJson,
        decode: app.codec.requests.node(itemNodeOf(node), 'json'),
        newDecoding: (allowance) => new Decoding(app.limits, request, true, allowance),
        refuse: (entries) => new ValidationError(entries),
      })
    : oneByOne(list)
  return field === undefined ? readOnce(items) : { ...(decoded as Parent), [field]: readOnce(items) }
}

/** An iterator that the handler has dropped halfway would stall the connection. */
function closeWithResponse(body: Readable, reply: FastifyReply): void {
  // The handler finds an error when it reads on.
  body.on('error', () => {})
  onceAnswered(reply, () => {
    const isLeftOver = reply.raw.writableEnded && !body.destroyed
    if (isLeftOver) body.destroy(new Error('the lines of a request cannot be read after its response has ended'))
  })
}

async function* oneByOne(list: readonly unknown[]): AsyncGenerator<unknown> {
  yield* list
}

/** A second loop would find no rows, and say nothing. */
function readOnce(items: AsyncGenerator<unknown>): AsyncIterable<unknown> {
  let isTaken = false
  return {
    [Symbol.asyncIterator]() {
      if (isTaken) throw new TypeError('the lines of a request can be read only once')
      isTaken = true
      return items
    },
  }
}
