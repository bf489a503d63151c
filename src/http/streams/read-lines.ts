// Reads a request's JSON Lines as they arrive.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { Allowance } from '../../codec/capacity.js'
import type { Decode, Decoding, Fault } from '../../codec/decoding.js'
import { toEntry, type ErrorEntry } from '../../codec/error-entry.js'
import { BodyError } from '../../text/body-error.js'
import type { ParseJson } from '../../text/json.js'
import { decodeBytes } from '../body/charset.js'

const LONGEST_LINE = 1_048_576
const LINE_FEED = 0x0a
/** Lines that have arrived are read with no wait, so nothing else would run until the last of them. */
const LINES_IN_A_TURN = 512

const TOO_LONG: Fault = {
  rule: 'maxLineSize',
  param: String(LONGEST_LINE),
  message: `must not be a line of more than ${LONGEST_LINE} bytes`,
}

export interface LineReader {
  readonly parseJson: ParseJson
  readonly decode: Decode
  /** The lines share one allowance, as a handler may keep them all. */
  newDecoding(allowance: Allowance): Decoding
  refuse(entries: ErrorEntry[]): Error
}

/** A line that is not whole yet. Its pieces are copied into one buffer, as a client may send each byte by itself. */
class Unfinished {
  #bytes = Buffer.alloc(0)
  size = 0

  add(piece: Buffer): void {
    const size = this.size + piece.length
    if (size > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * size)
    this.size += piece.copy(this.#bytes, this.size)
  }

  finish(piece: Buffer): Buffer {
    if (this.size === 0) return piece
    this.add(piece)
    const line = this.#bytes.subarray(0, this.size)
    this.size = 0
    return line
  }
}

const BLANK = Symbol('blank')

/** The checked values. An index counts items, and so leaves out blank lines. What is not bytes, the app has parsed. */
export async function* readLines(chunks: AsyncIterable<unknown>, reader: LineReader): AsyncGenerator<unknown, void> {
  const unfinished = new Unfinished()
  const allowance = new Allowance()
  let [index, lines, size] = [0, 0, 0]
  const refuse = (fault: Fault): Error => reader.refuse([toEntry('body', [index], fault)])

  function valueOf(line: Buffer): unknown {
    if (line.length - Number(line.at(-1) === 0x0d) > LONGEST_LINE) throw refuse(TOO_LONG)
    size += line.length + 1
    let sent: unknown
    try {
      const text = decodeBytes(line).replace(/^\uFEFF/, '')
      if (!/[^ \t\r]/.test(text)) return BLANK
      sent = reader.parseJson(text)
    } catch (error) {
      throw error instanceof BodyError ? refuse(error.fault) : error
    }
    return checked(sent, size)
  }

  function checked(sent: unknown, sizeSoFar?: number): unknown {
    const decoding = reader.newDecoding(allowance)
    const value = reader.decode(sent, decoding, 1)
    if (decoding.count > 0) {
      throw reader.refuse(decoding.issues.map(({ path, fault }) => toEntry('body', [index, ...path], fault)))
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
      const value = valueOf(unfinished.finish(chunk.subarray(start, end)))
      if (value !== BLANK) yield value
      if (++lines % LINES_IN_A_TURN === 0) await nextTurn()
    }
    if (unfinished.size + chunk.length - start > LONGEST_LINE + 1) throw refuse(TOO_LONG)
    unfinished.add(chunk.subarray(start))
  }
  const last = valueOf(unfinished.finish(Buffer.alloc(0)))
  if (last !== BLANK) yield last
}
