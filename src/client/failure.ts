import type { ErrorEntry } from '../codec/decoding.js'
import { isRecord } from '../util/records.js'

const isEntry = (entry: unknown): entry is ErrorEntry =>
  isRecord(entry) && [entry.in, entry.path, entry.rule, entry.message].every((text) => typeof text === 'string')

/** The `errors` of a refusal's JSON. */
export function entriesIn(json: unknown): ErrorEntry[] | undefined {
  const errors = isRecord(json) && json.errors
  return Array.isArray(errors) && errors.length > 0 && errors.every(isEntry) ? errors : undefined
}

/** A failure that is none of the route's `defineError` classes, or a response that does not fit the route. */
export class ResponseError extends Error {
  override name = 'ResponseError'
  readonly status: number
  /** In field names where the status has a DTO that it fits. Else the JSON or the text, as it came. */
  declare readonly body: unknown
  /** What is wrong with a request that was refused. */
  readonly errors: ErrorEntry[] | undefined

  constructor(message: string, details: { status: number; body?: unknown; errors?: ErrorEntry[]; cause?: unknown }) {
    super(message, details)
    this.status = details.status
    this.errors = details.errors
    // Not enumerable, so that a logger does not show a body's private fields.
    Object.defineProperty(this, 'body', { value: details.body })
  }
}

/** A part of a response that its DTO does not describe. The message is the place and the reason. */
export class Misfit extends Error {}
