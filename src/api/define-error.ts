// Errors whose response is their `body`.
import { Descriptor, type AnyDescriptor } from '../descriptor/descriptors.js'
import { withDefaults } from './error-defaults.js'
import type { ErrorBody, Output } from './infer/value.js'

const TYPE = Symbol('fastify-struct-tags.error')

/** An error whose response is its `body`. */
export interface DefinedError<D> extends Error {
  readonly statusCode: number
  readonly body: Output<D>
}

/** What a route's `errors` needs of a class from `defineError`. */
export interface AnyErrorClass {
  new (body: never): Error
  readonly statusCode: number
  readonly type: AnyDescriptor
}

/** A class from `defineError`. */
export interface ErrorClass<D extends AnyDescriptor> {
  new (body: ErrorBody<D>, options?: { cause?: unknown }): DefinedError<D>
  readonly statusCode: number
  readonly type: D
}

/**
 * Defines an error that is answered with its body, written through a DTO. List it in a route's `errors`.
 * The constructor fills in the DTO's defaults.
 *
 * @example
 * const Taken = defineError(409, dto('Taken', { existingId: { type: 'int', json: 'existing_id' } }))
 * throw new Taken({ existingId: 7 })
 */
export function defineError<D extends AnyDescriptor>(status: number, type: D): ErrorClass<D> {
  if (!isErrorStatus(status)) throw new TypeError(`defineError: the status must be from 400 to 599, not ${status}`)
  if (!(type instanceof Descriptor)) throw new TypeError('defineError: after the status, it takes a DTO')
  const name = (type as { name?: string }).name ?? 'HttpError'

  const Class = class extends Error {
    static readonly statusCode = status
    static readonly type = type
    readonly statusCode = status
    declare readonly body: Output<D>

    constructor(body: ErrorBody<D>, options?: { cause?: unknown }) {
      super(`${name} (${status})`, options)
      // Not enumerable, so that a logger or a spread does not show its private fields.
      Object.defineProperty(this, 'body', { value: withDefaults(type as D & Descriptor, body) })
    }
  }
  Object.defineProperties(Class.prototype, { name: { value: name, writable: true }, [TYPE]: { value: type } })
  return Object.defineProperty(Class, 'name', { value: name })
}

export const isErrorStatus = (status: unknown): status is number =>
  Number.isInteger(status) && (status as number) >= 400 && (status as number) <= 599

/** The DTO of an error from `defineError`. */
export function typeOfError(error: unknown): Descriptor | undefined {
  return (error as { [TYPE]?: Descriptor } | undefined)?.[TYPE]
}

export const isErrorClass = (value: unknown): value is AnyErrorClass =>
  typeof value === 'function' && typeOfError(value.prototype) !== undefined
