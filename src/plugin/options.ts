import type { FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import type { RegistryOptions } from '../api/registry.js'
import { DEFAULT_LIMITS, type Limits } from '../codec/decoding.js'
import type { ErrorEntry } from '../codec/error-entry.js'

export interface StructTagsOptions extends RegistryOptions {
  /** The document's own fields, for @fastify/swagger. `openapi: '3.0.3'` in it selects 3.0. */
  readonly openapi?: FastifyDynamicSwaggerOptions['openapi']
  /** Options for @fastify/swagger-ui, which is at `/docs` by default. `false` adds no UI and no routes. */
  readonly docs?: FastifySwaggerUiOptions | boolean
  /** Runs the rules on responses too; one that breaks a rule is a 500. */
  readonly validateResponses?: boolean
  /** Answers a refused request as RFC 9457 problem details. */
  readonly problemDetails?: boolean
  /** Rewords an entry of a 400. Undefined keeps its message. */
  readonly message?: (entry: ErrorEntry) => string | undefined
  /** The most entries in one 400. The default is 20. */
  readonly maxErrors?: number
  /** How deep arrays and objects may nest in a request. The default is 64, the most 1000. */
  readonly maxDepth?: number
  /** The most parts in a multipart body. The default is 10,000. */
  readonly maxParts?: number
}

export const DEFAULT_MAX_PARTS = 10_000

/** Decoding is recursive, and must stay well within the call stack. */
const DEEPEST = 1000

function refuse(reason: string): never {
  throw new TypeError(`fastify-struct-tags: ${reason}`)
}

/** Throws on an option that is wrong. */
export function checkedLimits(options: StructTagsOptions): Limits {
  const { maxErrors = DEFAULT_LIMITS.maxErrors, maxDepth = DEFAULT_LIMITS.maxDepth, message } = options
  if (!Number.isInteger(maxErrors) || maxErrors < 1) refuse('maxErrors must be an integer of 1 or more')
  if (!Number.isInteger(maxDepth) || maxDepth < 1 || maxDepth > DEEPEST) {
    refuse(`maxDepth must be an integer from 1 to ${DEEPEST}`)
  }
  const { maxParts = DEFAULT_MAX_PARTS } = options
  if (!Number.isInteger(maxParts) || maxParts < 1) refuse('maxParts must be an integer of 1 or more')
  if (message !== undefined && typeof message !== 'function') refuse('message must be a function')
  if (!/^3\.[01]\.\d+$/.test(options.openapi?.openapi ?? '3.1.0')) {
    refuse('openapi.openapi must be a version of 3.0 or 3.1, such as 3.0.3')
  }
  return { maxErrors, maxDepth }
}
