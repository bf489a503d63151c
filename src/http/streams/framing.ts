// How the items of a response become text, one at a time.
import type { Codec } from '../../codec/codec.js'
import { sendable } from '../../codec/encode/encoder.js'
import type { Encode } from '../../codec/encode/mismatch.js'
import type { Events } from '../../descriptor/descriptors.js'
import { Lines, type FieldType } from '../../descriptor/descriptors.js'
import { itemStreamOf, scalarOf } from '../../model/type.js'
import { extrasOf, type Node } from '../../tags/schema-extras.js'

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

export const itemNodeOf = (list: Node): Node => extrasOf(list).item as Node

function takerOf(list: Node): Framing['takes'] {
  const { type } = extrasOf(itemNodeOf(list))
  return (chunk) => (typeof chunk === 'string' ? scalarOf(type) !== undefined : type.kind === 'bytes')
}

export function arrayFraming(list: Node, writerOf: WriterOf): Framing {
  const write = writerOf(itemNodeOf(list))
  return {
    items: [[undefined, itemNodeOf(list)]],
    item: (value, index, request) => (index === 0 ? '[' : ',') + write(value, request),
    takes: takerOf(list),
    end: (count) => (count === 0 ? '[]' : ']'),
  }
}

export function linesFraming(list: Node, writerOf: WriterOf): Framing {
  const write = writerOf(itemNodeOf(list))
  return {
    items: [[undefined, itemNodeOf(list)]],
    item: (value, _index, request) => `${write(value, request)}\n`,
    takes: takerOf(list),
    end: () => '',
  }
}

/** The data of the event that ends a stream after a 5xx. The cause is for the log alone. */
export const FAILURE = { message: 'the stream has failed' }

const LIVE = { idle: ':\n\n', failure: (data: string): string => `event: error\ndata: ${data}\n\n` }

/** Data is JSON, which has no line break of its own, so it cannot start another field. */
export function eventsFraming(list: Node, writerOf: WriterOf, codec: Codec): Framing {
  const { of, isNamed } = itemStreamOf(extrasOf(list).type) as Events<Record<string, FieldType>>
  if (!isNamed) {
    const write = writerOf(itemNodeOf(list))
    return {
      items: [[undefined, itemNodeOf(list)]],
      item: (value, _index, request) => `data: ${write(value, request)}\n\n`,
      takes: takerOf(list),
      end: () => '',
      live: LIVE,
    }
  }
  const items = Object.entries(of).map(
    ([name, type]) => [name, itemNodeOf(sendable(codec.prepare(new Lines(type))))] as const,
  )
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
