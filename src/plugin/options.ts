import type { FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import type { FastifyRequest } from 'fastify'
import type { Output } from '../api/infer/value.js'
import { REGISTRY_OPTIONS, refuseSlips, type RegistryOptions } from '../api/registry.js'
import { DEFAULT_LIMITS, type ErrorEntry, type Limits } from '../codec/decoding.js'
import { Descriptor, type AnyDescriptor } from '../descriptor/descriptors.js'
import { JSON_TYPE, PROBLEM_TYPE } from '../http/body/body-format.js'
import { planResponse, type Planner, type RefusalPlan } from '../http/route-plan.js'
import type { FieldMetadata } from '../tags/parsed-dto.js'
import { isRecord } from '../util/records.js'
import { unknownName } from '../util/suggest.js'

/**
 * How a refused request is answered. `status` may stand alone; `type` and `body` come together.
 *
 * @example
 * const refusal: RefusalOptions<typeof Problem> = { status: 422, type: Problem, body: (errors) => ({ … }) }
 */
export type RefusalOptions<D extends AnyDescriptor = AnyDescriptor> = { readonly status?: number } & (
  | { readonly type: D; readonly body: (errors: ErrorEntry[], request: FastifyRequest) => Output<D> }
  | { readonly type?: undefined; readonly body?: undefined }
)

export interface MessageContext {
  readonly request: FastifyRequest
  /** The field that the entry is about, where there is one. */
  readonly field: FieldMetadata | undefined
}

type SwaggersOptions = NonNullable<FastifyDynamicSwaggerOptions['openapi']>

/** As @fastify/swagger takes them, but a DTO may stand for a schema in `webhooks` and `components.schemas`. */
type OpenApiOptions =
  | SwaggersOptions
  | (Omit<SwaggersOptions, 'webhooks' | 'components'> & {
      readonly webhooks?: Readonly<Record<string, object>>
      readonly components?: Omit<NonNullable<SwaggersOptions['components']>, 'schemas'> & {
        readonly schemas?: Readonly<Record<string, object>>
      }
    })

export interface StructTagsOptions extends RegistryOptions {
  /** The document's own fields, for @fastify/swagger. `openapi: '3.0.3'` in it selects 3.0. */
  readonly openapi?: OpenApiOptions
  /** Options for @fastify/swagger-ui, which is at `/docs` by default. `false` adds no UI and no routes. */
  readonly docs?: FastifySwaggerUiOptions | boolean
  /** By default, a DTO whose requests and responses differ has a component for each. `'shared'` gives it one. */
  readonly components?: 'shared' | 'split'
  /** Puts what the UI shows into the document itself: rules in words, and examples that pass. */
  readonly annotate?: boolean
  /** The `decorator` of each @fastify/swagger that has another than `swagger`, so that its document gets the DTOs too. */
  readonly swaggerDecorators?: readonly string[]
  /** Runs the rules on responses too; one that breaks a rule is a 500. */
  readonly validateResponses?: boolean
  /** Answers a refused request as RFC 9457 problem details. `'all'` does so for every error that has no schema. */
  readonly problemDetails?: boolean | 'all'
  /** The status and format of a refusal, for the server and the document. */
  readonly refusal?: RefusalOptions
  /** Rewords an entry of a refusal. Undefined keeps its message. */
  readonly message?: (entry: ErrorEntry, context: MessageContext) => string | undefined
  /** The most entries in one 400. The default is 20. */
  readonly maxErrors?: number
  /** How deep arrays and objects may nest in a request. The default is 64, the most 1000. */
  readonly maxDepth?: number
  /** The most parts in a multipart body. The default is 10,000. */
  readonly maxParts?: number
}

const OPTIONS: Record<keyof StructTagsOptions, true> = {
  ...REGISTRY_OPTIONS,
  openapi: true,
  docs: true,
  annotate: true,
  swaggerDecorators: true,
  components: true,
  validateResponses: true,
  problemDetails: true,
  refusal: true,
  message: true,
  maxErrors: true,
  maxDepth: true,
  maxParts: true,
}

export const DEFAULT_MAX_PARTS = 10_000

/** Decoding is recursive, and must stay well within the call stack. */
const DEEPEST = 1000

function refuse(reason: string): never {
  throw new TypeError(`fastify-struct-tags: ${reason}`)
}

/** Throws on a `refusal` that is wrong. */
export function planRefusal({ refusal = {}, problemDetails: given }: StructTagsOptions, planner: Planner): RefusalPlan {
  const problemDetails = given === 'all' ? given : Boolean(given)
  if (!isRecord(refusal)) refuse('refusal must be an object, such as { status: 422 }')
  const { status = 400, type, body, ...others } = refusal
  for (const key of Object.keys(others)) refuse(`refusal has an ${unknownName('key', key, ['status', 'type', 'body'])}`)
  if (!Number.isInteger(status) || status < 400 || status > 499) refuse('refusal.status must be from 400 to 499')
  if (type === undefined && body === undefined) return { status, problemDetails }
  if (!(type instanceof Descriptor) || typeof body !== 'function') {
    refuse('refusal.type, a DTO, and refusal.body, the function that fills it, come together')
  }
  const [format] = planResponse([problemDetails ? PROBLEM_TYPE : JSON_TYPE, type], undefined, planner)
  if (format && format.response.kind !== 'json') refuse('refusal.type cannot be a file or a stream')
  return { status, problemDetails, format }
}

/** Throws on an option that is wrong. */
export function checkedLimits(options: StructTagsOptions): Limits {
  refuseSlips(options, OPTIONS)
  const { maxErrors = DEFAULT_LIMITS.maxErrors, maxDepth = DEFAULT_LIMITS.maxDepth, message } = options
  if (!Number.isInteger(maxErrors) || maxErrors < 1) refuse('maxErrors must be an integer of 1 or more')
  if (!Number.isInteger(maxDepth) || maxDepth < 1 || maxDepth > DEEPEST) {
    refuse(`maxDepth must be an integer from 1 to ${DEEPEST}`)
  }
  const { maxParts = DEFAULT_MAX_PARTS } = options
  if (!Number.isInteger(maxParts) || maxParts < 1) refuse('maxParts must be an integer of 1 or more')
  if (typeof options.components === 'string' && !['shared', 'split'].includes(options.components)) {
    refuse("components must be 'shared' or 'split'")
  }
  if (message !== undefined && typeof message !== 'function') refuse('message must be a function')
  if (!/^3\.[012]\.\d+$/.test(options.openapi?.openapi ?? '3.1.0')) {
    refuse('openapi.openapi must be a version of 3.0 or 3.1, such as 3.0.3, or of 3.2')
  }
  return { maxErrors, maxDepth }
}
