// Asks the `visible` of custom tags whether a response may hold a field.
import type { Parent } from '../../model/zero.js'
import type { Member } from '../../schema/struct-schema.js'
import type { CheckRequest } from '../../tags/parsed-dto.js'
import { extrasOf } from '../../tags/schema-extras.js'
import { isPromise } from '../../util/records.js'

/** In place of a request: every guarded field is hidden, and no tag is asked about a made-up example. */
export const NOBODY = Symbol('nobody')

/** What a `visible` threw is only the cause, as it may have a 4xx status or quote the field. */
export class VisibleFailed extends Error {
  readonly statusCode = 500
}

export type IsVisible = (parent: Parent, request: unknown) => boolean

/** Undefined for a field that no tag guards. With several tags, each must agree. */
export function visibilityOf({ field, node }: Member): IsVisible | undefined {
  return extrasOf(node)
    .guards?.map(([tag, meta]): IsVisible => (parent, request) => {
      if (request === NOBODY) return false
      let verdict: unknown
      try {
        verdict = tag.visible?.(meta, { field, parent, request: request as CheckRequest | undefined })
      } catch (cause) {
        throw new VisibleFailed(`tag "${tag.name}" could not tell whether field ${field.name} is visible`, { cause })
      }
      // An async `visible` that rejects would end the process.
      if (typeof verdict === 'object' && isPromise(verdict)) verdict.catch(() => {})
      return verdict === true
    })
    .reduce((first, next) => (parent, request) => first(parent, request) && next(parent, request))
}
