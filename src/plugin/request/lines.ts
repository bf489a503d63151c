// A request's JSON Lines: read and checked as they arrive, and put where the handler looks for its body.
import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { Allowance } from '../../codec/allowance.js'
import { Decoding, toEntry, type Decode, type Issue } from '../../codec/decoding.js'
import type { BodyFormat } from '../../http/body/body-format.js'
import { Chunks } from '../../http/body/bytes.js'
import { decodeBytes } from '../../http/body/charset.js'
import type { Parent } from '../../model/zero.js'
import { itemNodeOf } from '../../tags/schema-extras.js'
import { BodyError } from '../../text/texts.js'
import { isAsyncIterable } from '../../util/iterables.js'
import type { App } from '../app.js'
import { onceAnswered } from '../connection.js'
import { ValidationError } from './refusal.js'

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
    ? readLines(body, app.codec.requests.node(itemNodeOf(node), 'json'), request, app)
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

const LONGEST_LINE = 1_048_576
const LINE_FEED = 0x0a
/** Lines that have arrived are read with no wait, so nothing else would run until the last of them. */
const LINES_IN_A_TURN = 512

const TOO_LONG: Issue = {
  rule: 'maxLineSize',
  param: String(LONGEST_LINE),
  message: `must not be a line of more than ${LONGEST_LINE} bytes`,
}

const BLANK = Symbol('blank')

/** The checked values. An index counts items, and so leaves out blank lines. What is not bytes, the app has parsed. */
async function* readLines(
  chunks: AsyncIterable<unknown>,
  decode: Decode,
  request: FastifyRequest,
  app: App,
): AsyncGenerator<unknown, void> {
  const unfinished = new Chunks()
  // The lines share one, as a handler may keep them all.
  const allowance = new Allowance()
  let [index, lines, size] = [0, 0, 0]
  const refuse = (issue: Issue): Error => new ValidationError([toEntry('body', [index], issue)])

  function valueOf(line: Buffer): unknown {
    if (line.length - Number(line.at(-1) === 0x0d) > LONGEST_LINE) throw refuse(TOO_LONG)
    size += line.length + 1
    let sent: unknown
    try {
      const text = decodeBytes(line).replace(/^\uFEFF/, '')
      if (!/[^ \t\r]/.test(text)) return BLANK
      sent = app.parseJson(text)
    } catch (error) {
      throw error instanceof BodyError ? refuse(error.issue) : error
    }
    return checked(sent, size)
  }

  function checked(sent: unknown, sizeSoFar?: number): unknown {
    const decoding = new Decoding(app.limits, request, true, allowance)
    const value = decode(sent, decoding, 1)
    if (decoding.count > 0) {
      throw new ValidationError(decoding.issues.map((issue) => toEntry('body', [index, ...issue.path], issue)))
    }
    allowance.settle(sizeSoFar)
    index++
    return value
  }

  for await (const chunk of chunks) {
    if (!Buffer.isBuffer(chunk)) {
      yield checked(chunk)
      if (++lines % LINES_IN_A_TURN === 0) await nextTurn()
      continue
    }
    let start = 0
    for (let end; (end = chunk.indexOf(LINE_FEED, start)) >= 0; start = end + 1) {
      unfinished.add(chunk.subarray(start, end))
      const value = valueOf(unfinished.take())
      if (value !== BLANK) yield value
      if (++lines % LINES_IN_A_TURN === 0) await nextTurn()
    }
    if (unfinished.size + chunk.length - start > LONGEST_LINE + 1) throw refuse(TOO_LONG)
    if (start < chunk.length) unfinished.add(chunk.subarray(start))
  }
  const last = valueOf(unfinished.take())
  if (last !== BLANK) yield last
}
