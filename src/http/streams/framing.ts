// The items of a streamed response: how they are taken from what a handler gives, and how each becomes text.
import type { Readable } from 'node:stream'
import type { Codec } from '../../codec/codec.js'
import type { Encode } from '../../codec/encode/mismatch.js'
import { scalarOf } from '../../model/type.js'
import { extrasOf, itemNodeOf, type Node } from '../../tags/schema-extras.js'
import { hasMethod, isAsyncIterable } from '../../util/iterables.js'
import { isBytes } from '../../util/records.js'
import { itemNodesOf } from '../response-layout.js'

export interface Framing {
  /** The schema of an item; for named events, that of each name's data. */
  readonly items: readonly (readonly [name: string | undefined, node: Node])[]
  /** The text for one item, with what stands before it. Throws on a value that its DTO does not describe. */
  readonly item: (value: unknown, index: number, request?: unknown) => string
  /** Whether the items' type is one that takes this text, or these bytes. */
  readonly takes: (chunk: unknown) => boolean
  /** What follows the last of this many items. */
  readonly end: (count: number) => string
  /** Set when a client waits for each item: what keeps an idle stream open, and what ends one that has failed. */
  readonly live?: { readonly idle: string; failure(data: string): string }
}

export type WriterOf = (node: Node) => Encode

/** For items of one type. `frame` puts the JSON of one in its place. */
function framingOf(list: Node, writerOf: WriterOf, frame: (json: string, index: number) => string): Framing {
  const node = itemNodeOf(list)
  const { type } = extrasOf(node)
  const write = writerOf(node)
  return {
    items: [[undefined, node]],
    item: (value, index, request) => frame(write(value, request), index),
    takes: (chunk) => (typeof chunk === 'string' ? scalarOf(type) !== undefined : type.kind === 'bytes'),
    end: () => '',
  }
}

export const arrayFraming = (list: Node, writerOf: WriterOf): Framing => ({
  ...framingOf(list, writerOf, (json, index) => (index === 0 ? '[' : ',') + json),
  end: (count) => (count === 0 ? '[]' : ']'),
})

export const linesFraming = (list: Node, writerOf: WriterOf): Framing =>
  framingOf(list, writerOf, (json) => `${json}\n`)

/** The data of the event that ends a stream after a 5xx. The cause is for the log alone. */
export const FAILURE = { message: 'the stream has failed' }

const LIVE = { idle: ':\n\n', failure: (data: string): string => `event: error\ndata: ${data}\n\n` }

/** Data is JSON, which has no line break of its own, so it cannot start another field. */
export function eventsFraming(list: Node, writerOf: WriterOf, codec: Codec): Framing {
  const items = itemNodesOf(list, codec)
  if (items[0]?.[0] === undefined) return { ...framingOf(list, writerOf, (json) => `data: ${json}\n\n`), live: LIVE }
  const writers = new Map<unknown, Encode>(items.map(([name, node]) => [name, writerOf(node)]))
  function item(value: unknown, _index: number, request?: unknown): string {
    const { event, data, id, retry } = Object(value) as Record<string, unknown>
    const write = writers.get(event)
    if (!write) {
      throw new TypeError(`each item must be { event, data }, where event is ${[...writers.keys()].join(' or ')}`)
    }
    return `event: ${event}\n${idField(id)}${retryField(retry)}data: ${write(data, request)}\n\n`
  }
  return { items, item, takes: () => false, end: () => '', live: LIVE }
}

function idField(id: unknown): string {
  if (id === undefined) return ''
  if (Number.isFinite(id) || (typeof id === 'string' && !/[\r\n\0]/.test(id))) return `id: ${id}\n`
  throw new TypeError('the id of an event must be a number, or text with no line break and no NUL')
}

function retryField(retry: unknown): string {
  if (retry === undefined) return ''
  if (Number.isSafeInteger(retry) && (retry as number) >= 0) return `retry: ${retry}\n`
  throw new TypeError('the retry of an event must be a whole number of milliseconds')
}

export interface ItemSource {
  next(): IteratorResult<unknown> | Promise<IteratorResult<unknown>>
  close(): unknown
}

/** Whether Fastify would send it as a stream. */
export function isNativeStream(value: unknown): boolean {
  const { pipe, getReader } = (value ?? {}) as Partial<Readable & ReadableStream>
  return typeof pipe === 'function' || typeof getReader === 'function'
}

export const isChunk = (value: unknown): value is string | Uint8Array => typeof value === 'string' || isBytes(value)

/** A source that cannot be opened, such as a locked stream, fails at its first item. */
export function itemSourceOf(given: AsyncIterable<unknown> | Iterable<unknown>): ItemSource {
  try {
    return opened(given)
  } catch (error) {
    return { next: () => Promise.reject(error), close: () => undefined }
  }
}

/** An iterator's `return` waits behind a pending `next`, so streams are closed by their own means. */
function opened(given: AsyncIterable<unknown> | Iterable<unknown>): ItemSource {
  if (hasMethod(given, 'getReader')) {
    const reader = (given as ReadableStream<unknown>).getReader()
    return { next: () => reader.read() as Promise<IteratorResult<unknown>>, close: () => reader.cancel() }
  }
  const iterator = isAsyncIterable(given) ? given[Symbol.asyncIterator]() : given[Symbol.iterator]()
  // Its iterator reports an error, but listens for one only from its first step on.
  const stream =
    hasMethod(given, 'pipe') && hasMethod(given, 'destroy') ? (given as Readable).on('error', () => {}) : undefined
  return { next: () => iterator.next(), close: () => (stream ? void stream.destroy() : iterator.return?.()) }
}
