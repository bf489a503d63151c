// Reads lines and events as they arrive.
import { createParser, type EventSourceMessage } from 'eventsource-parser'
import { Misfit } from './failure.js'

/** Cuts a body's text into raw items. */
export interface Splitter<Raw> {
  take(text: string): Raw[]
  /** False in the middle of an item. */
  isAtEnd(): boolean
}

/** A last line needs its line break, as `12` may be what is left of `123`. */
export function lineSplitter(): Splitter<string> {
  let rest = ''
  return {
    take(text) {
      const lines = text.split('\n')
      lines[0] = rest + lines[0]
      rest = lines.pop() as string
      return lines.filter((line) => line.trim() !== '')
    },
    isAtEnd: () => rest.trim() === '',
  }
}

export type RawEvent = EventSourceMessage & { retry?: number }

export function eventSplitter(): Splitter<RawEvent> {
  const events: RawEvent[] = []
  let retry: number | undefined
  const parser = createParser({
    onRetry: (milliseconds) => (retry = milliseconds),
    onEvent(event) {
      events.push({ ...event, retry })
      retry = undefined
    },
  })
  return {
    take(text) {
      parser.feed(text)
      return events.splice(0)
    },
    // This ends an event that has begun, and adds none otherwise.
    isAtEnd() {
      parser.feed('\n\ndata\n\n')
      return events.length === 1 && events[0]?.event === undefined
    },
  }
}

/** `failure` gives what the caller is to see of anything that is thrown. */
export function itemsOf<Raw>(
  body: ReadableStream<Uint8Array> | null,
  splitter: Splitter<Raw>,
  read: (raw: Raw, index: number) => unknown,
  failure: (thrown: unknown) => unknown,
): AsyncIterableIterator<unknown> {
  const reader = body?.getReader()
  let isLeft = false
  const close = (): unknown => reader?.cancel().catch(() => {})

  async function* items(): AsyncGenerator<unknown> {
    const decoder = new TextDecoder('utf-8', { fatal: true })
    try {
      for (let index = 0; reader;) {
        const { done, value } = await reader.read()
        if (isLeft) return
        for (const raw of splitter.take(decoder.decode(value, { stream: !done }))) yield read(raw, index++)
        if (done && !splitter.isAtEnd()) throw new Misfit(`the stream was cut off in item ${index}`)
        if (done) return
      }
    } catch (thrown) {
      throw failure(thrown)
    } finally {
      close()
    }
  }
  const iterator = items()
  return {
    [Symbol.asyncIterator]() {
      return this
    },
    next: () => iterator.next(),
    // A generator's own `return` waits behind a pending `next`, and runs no `finally` before the first.
    return() {
      isLeft = true
      close()
      return iterator.return(undefined)
    },
  }
}
