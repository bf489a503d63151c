// One streamed response, from the wait for its first item to the closing of its source.
import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FastifyReply } from 'fastify'
import { Mismatch } from '../../codec/encode/mismatch.js'
import { isChunk, type Framing, type ItemSource } from '../../http/streams/framing.js'
import { cut, isClosed, onceClosed } from '../connection.js'

const FIRST_EVENT_WAIT = 1000
const IDLE_INTERVAL = 15_000
/** Items that come without a pause are sent together, up to this many characters. */
const CHUNK_SIZE = 32_768

/** What a stream needs until its headers are sent. */
export interface Opening {
  /** Set if the route has events. Tells whether the reply has chosen them. */
  readonly isLive: (() => boolean) | undefined
  /** Asked at the first item, as a generator may have chosen the status just before it. */
  framingFor(first: unknown, isEmpty: boolean): Framing | 'raw'
  /** Sets the headers, and hands the stream to Fastify. */
  open(framing: Framing | 'raw'): void
  /** Answers with an error. */
  fail(error: unknown): void
}

export class ItemStream extends Readable {
  #framing: Framing | 'raw' | undefined
  /** Dropped once the stream is open, as thousands may be. */
  #opening: Opening | undefined
  #isStopped = false
  /** Text that waits for the items which follow it at once. */
  #text = ''
  #flushing: NodeJS.Immediate | undefined
  #timer: NodeJS.Timeout | undefined
  #isWanted = false
  readonly #waiting: (() => void)[] = []

  constructor(
    readonly reply: FastifyReply,
    readonly source: ItemSource,
    opening: Opening,
    /** The data of the event that tells of an error. */
    readonly lastEvent: (error: unknown) => string,
  ) {
    super()
    this.#opening = opening
  }

  get isOpen(): boolean {
    return this.#opening === undefined
  }

  start(): void {
    const { reply } = this
    if (isClosed(reply)) return void this.destroy()
    onceClosed(reply, () => this.destroy())
    if (reply.request.method === 'HEAD') return this.finish()
    const isLive = this.#opening?.isLive
    if (isLive) this.#timer = setTimeout(() => isLive() && this.#guarded(() => this.#keepAlive()), FIRST_EVENT_WAIT)
    this.#pump().catch((error) => this.fail(error))
  }

  /** Ends the response in good order, whatever the source still holds. */
  finish(): void {
    if (this.#isStopped) return
    this.#guarded(() => {
      this.#open()
      this.#end('')
    })
  }

  override _read(): void {
    this.#isWanted = true
    this.#wake()
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#stop()
    this.#wake()
    done(error)
  }

  async #pump(): Promise<void> {
    const { source } = this
    for (let index = 0; ; index++) {
      const step = source.next()
      const { done, value } = 'then' in step ? await step : step
      if (this.#isStopped) return
      const framing = (this.#framing ??= (this.#opening as Opening).framingFor(value, done === true))
      const chunk = done
        ? framing === 'raw'
          ? ''
          : framing.end(index)
        : chunkOf(framing, value, index, this.reply.request)
      this.#open()
      if (done) return this.#end(chunk as string)

      if (framing === 'raw') this.#send(chunk)
      else if ((this.#text += chunk).length >= CHUNK_SIZE || framing.live) this.#flush()
      else {
        this.#flushing ??= setImmediate(() => this.#flush())
        if (this.#isWanted) continue
      }
      await this.#room()
      if (this.#isStopped) return
    }
  }

  /** Waits for the client. The turn lets out what was written, and lets other requests in. */
  async #room(): Promise<void> {
    if (!this.#isWanted && !this.destroyed) await new Promise<void>((resolve) => this.#waiting.push(resolve))
    await nextTurn()
  }

  #wake(): void {
    for (const resolve of this.#waiting.splice(0)) resolve()
  }

  #open(): void {
    if (!this.#opening) return
    this.#opening.open((this.#framing ??= this.#opening.framingFor(undefined, true)))
    this.#opening = undefined
    clearTimeout(this.#timer)
    if (this.#live && !this.#isStopped) this.#timer = setInterval(() => this.#keepAlive(), IDLE_INTERVAL).unref()
  }

  get #live(): Framing['live'] {
    return this.#framing === 'raw' ? undefined : this.#framing?.live
  }

  #keepAlive(): void {
    this.#open()
    if (this.#live && this.readableLength === 0) this.#send(this.#live.idle)
  }

  #send(chunk: string | Uint8Array): void {
    if (chunk.length === 0 || this.destroyed) return
    this.#isWanted = false
    this.#timer?.refresh()
    this.push(chunk)
  }

  #flush(): void {
    clearImmediate(this.#flushing)
    const text = this.#text
    this.#flushing = undefined
    this.#text = ''
    this.#send(text)
  }

  #end(last: string): void {
    this.#text += last
    this.#flush()
    this.#stop()
    this.push(null)
  }

  #guarded(act: () => void): void {
    try {
      act()
    } catch (error) {
      this.fail(error)
    }
  }

  fail(error: unknown): void {
    // A source that was closed, or whose work was cancelled, ends in an error of no interest.
    if (this.#isStopped) return
    const { reply } = this
    if (this.#opening) {
      this.destroy()
      return this.#opening.fail(error)
    }
    reply.log.error({ err: error }, 'a streamed response has failed after its headers were sent')
    if (this.#live) return this.#end(this.#live.failure(this.lastEvent(error)))
    this.#flush()
    this.#stop()
    void this.#room().then(() => cut(reply))
  }

  #stop(): void {
    if (this.#isStopped) return
    this.#isStopped = true
    clearTimeout(this.#timer)
    this.#timer = undefined
    const { source, reply } = this
    new Promise((resolve) => resolve(source.close())).catch((err: Error) => {
      if (err?.name !== 'AbortError') reply.log.error({ err }, 'the source of a streamed response has failed to close')
    })
  }
}

function chunkOf(framing: Framing | 'raw', value: unknown, index: number, request: unknown): string | Uint8Array {
  if (framing === 'raw') {
    if (isChunk(value)) return value
    throw new TypeError('a stream that begins with bytes or text cannot go on with other values')
  }
  try {
    return framing.item(value, index, request)
  } catch (thrown) {
    throw Mismatch.under(thrown, index)
  }
}
